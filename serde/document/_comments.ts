// Decides which comments and blank lines stay, move or go when the entries around them are edited.
import { countBefore, indentBefore } from "./_lines.ts";
import type { Node } from "./_node.ts";

export type Range = [start: number, end: number];

/** What the functions here need to know of the text that is being edited. */
export interface Commented {
  text: string;
  /** Every comment in the text, in order. */
  comments(): Range[];
  /** The nodes that the patch moves. Their comments go with them. */
  moved: Set<Node>;
  /** The range of an entry, including the comments above it and at the end of its line. */
  extentOf(node: Node): Range;
}

export function commentsIn(source: Commented, [start, end]: Range): Range[] {
  const all = source.comments();
  const before = (offset: number): number =>
    countBefore(all.length, (index) => all[index][0] < offset);
  return all.slice(before(start), before(end));
}

/** The comments in a range of `node`, except those of entries that move out of `node`. */
export function unmovedCommentsIn(source: Commented, node: Node, [start, end]: Range): Range[] {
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

/** Whether a comment starts its line or spans several, unlike the one in `a: 1 # note`. */
function hasOwnLine(text: string, [start, end]: Range): boolean {
  return indentBefore(text, start) !== undefined || /[\r\n]/.test(text.slice(start, end));
}

/**
 * The comments to keep when a range of `node` is removed or replaced, each with its indentation.
 * Those are the comments on lines of their own. One that trails a value goes with that value.
 */
export function commentLinesIn(source: Commented, node: Node, range: Range): string[] {
  const { text } = source;
  const lines: string[] = [];
  let previous: number | undefined;
  for (const [start, end] of unmovedCommentsIn(source, node, range)) {
    const continues = previous !== undefined && !text.slice(previous, start).trim();
    if (!continues && !hasOwnLine(text, [start, end])) continue;
    lines.push((indentBefore(text, start) ?? "") + text.slice(start, end));
    previous = end;
  }
  return lines;
}

/** The comments that an entry brings to a new place, apart from those within its value. */
export interface MovedComments {
  /** The comments to write above the entry, each on its own line. */
  above: string[];
  /** The comments to write after the value, on its line. */
  after: string[];
}

/** The comments of an entry that are in `extent` but outside its `body`. */
export function commentsAround(
  source: Commented,
  node: Node,
  extent: Range,
  body: Range,
): MovedComments {
  const movedComments: MovedComments = { above: [], after: [] };
  const around: Range[] = [[extent[0], body[0]], [body[1], extent[1]]];
  for (const range of around.flatMap((part) => commentsIn(source, part))) {
    const above = range[0] < node.entryStart || hasOwnLine(source.text, range);
    (above ? movedComments.above : movedComments.after).push(source.text.slice(...range));
  }
  return movedComments;
}

/**
 * Places the blank lines ("gaps") between the entries of one collection after an edit. A gap moves
 * with the entry below it. Since gaps only separate entries, a removal never leaves two gaps in a
 * row, or one before the first entry.
 */
export class Spacing {
  /** The longest gap of the entries that were removed since the last call of `next`. */
  #removedGap = "";
  /** The gap taken from the entry that is now first. The entry that was first gets it instead. */
  #firstGap: string | undefined;

  /** Records the gap above an entry that is removed. */
  leave(gap: string): void {
    this.#removedGap = longer(this.#removedGap, gap);
  }

  /**
   * The gap to write above the next entry. `gap` and `index` are what that entry had in the old
   * text; a new entry has no `index`.
   */
  next(gap: string, index?: number): string {
    gap = longer(this.#removedGap, gap);
    this.#removedGap = "";
    if (this.#firstGap !== undefined) return index === 0 ? longer(gap, this.#firstGap) : gap;
    this.#firstGap = gap;
    return "";
  }
}

function longer(a: string, b: string): string {
  return a.length > b.length ? a : b;
}
