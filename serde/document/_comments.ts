import { countBefore, indentBefore } from "./_lines.ts";
import type { Node } from "./_node.ts";

export type Range = [start: number, end: number];

/** A text that is being edited, as far as its comments go. */
export interface Commented {
  text: string;
  /** Every comment in the text, in order. */
  comments(): Range[];
  /** The nodes that the patch moves. Their comments go with them. */
  moved: Set<Node>;
  /** The range of an entry, with the comments that are its own. */
  extentOf(node: Node): Range;
}

export function commentsIn(source: Commented, [start, end]: Range): Range[] {
  const all = source.comments();
  const before = (offset: number): number =>
    countBefore(all.length, (index) => all[index][0] < offset);
  return all.slice(before(start), before(end));
}

/** The comments in a range of `node`, but for those that go with an entry moved out of it. */
export function unclaimedIn(source: Commented, node: Node, [start, end]: Range): Range[] {
  const parts: Range[] = [];
  function skipMoved(parent: Node): void {
    for (const entry of parent.entries ?? []) {
      if (source.moved.has(entry)) {
        const [from, to] = source.extentOf(entry);
        parts.push([start, Math.min(from, end)]);
        start = Math.max(start, to);
      } else skipMoved(entry);
    }
  }
  if (source.moved.size) skipMoved(node);
  return [...parts, [start, end] as Range].flatMap((part) => commentsIn(source, part));
}

/** Whether a comment is more than an aside on the line of a value. */
function standsApart(text: string, [start, end]: Range): boolean {
  return indentBefore(text, start) !== undefined || /[\r\n]/.test(text.slice(start, end));
}

/**
 * The comments that outlast a range of `node`, each with its indentation: those that have their
 * lines to themselves.
 */
export function commentLinesIn(source: Commented, node: Node, range: Range): string[] {
  const { text } = source;
  const lines: string[] = [];
  let previous: number | undefined;
  for (const [start, end] of unclaimedIn(source, node, range)) {
    const continues = previous !== undefined && !text.slice(previous, start).trim();
    if (!continues && !standsApart(text, [start, end])) continue;
    lines.push((indentBefore(text, start) ?? "") + text.slice(start, end));
    previous = end;
  }
  return lines;
}

/** The comments that an entry brings to a new place, apart from those within its value. */
export interface Remarks {
  /** Each needs a line of its own. */
  above: string[];
  /** They share the line of the value. */
  after: string[];
}

/** The comments of an entry that are in `extent` but outside its `body`. */
export function remarksOf(source: Commented, node: Node, extent: Range, body: Range): Remarks {
  const remarks: Remarks = { above: [], after: [] };
  const around: Range[] = [[extent[0], body[0]], [body[1], extent[1]]];
  for (const range of around.flatMap((part) => commentsIn(source, part))) {
    const above = range[0] < node.entryStart || standsApart(source.text, range);
    (above ? remarks.above : remarks.after).push(source.text.slice(...range));
  }
  return remarks;
}

/**
 * Deals out the blank lines between the entries of one collection. A gap goes with the entry below
 * it, but it is there to part two entries: none is doubled, and none comes first.
 */
export class Spacing {
  /** The gap of entries that are gone. */
  #vacant = "";
  /** The gap of the entry that is now first, for the one that was. */
  #spare: string | undefined;

  /** Takes note of blank lines that have lost their entry. */
  leave(gap: string): void {
    this.#vacant = longer(this.#vacant, gap);
  }

  /** The blank lines for the next entry, which had `gap` above it at `index`, if it is old. */
  next(gap: string, index?: number): string {
    gap = longer(this.#vacant, gap);
    this.#vacant = "";
    if (this.#spare !== undefined) return index === 0 ? longer(gap, this.#spare) : gap;
    this.#spare = gap;
    return "";
  }
}

function longer(a: string, b: string): string {
  return a.length > b.length ? a : b;
}
