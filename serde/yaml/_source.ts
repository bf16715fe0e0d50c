import { indentBefore, lineEndOf, lineStart, lineStop, nextLine } from "../document/_lines.ts";
import type { Node } from "../document/_node.ts";
import type { Style } from "./_print.ts";

export function columnOf(text: string, offset: number): number {
  return offset - lineStart(text, offset);
}

/**
 * The offset after the last line of an entry at `column`. The comments below it that are indented
 * deeper are its own, as a key that was commented out is, so nothing may come between.
 */
export function endOfEntry(text: string, entry: Node, column: number): number {
  let end = nextLine(text, entry.end);
  for (let line = end; line < text.length; line = nextLine(text, line)) {
    const indent = text.slice(line, lineStop(text, line)).search(/\S/);
    if (indent < 0) continue;
    if (indent <= column || text[line + indent] !== "#") break;
    end = nextLine(text, line);
  }
  return end;
}

/** The offset after the last line of a block collection. */
export function endOfBlock(text: string, node: Node): number {
  return endOfEntry(text, node.entries!.at(-1)!, columnOf(text, node.content));
}

/** The style of the first nested mapping, nested list and quoted string in a text. */
export function styleOf(text: string, root: Node | undefined): Style {
  const found: Partial<Style> = {};
  (function look(node: Node | undefined): void {
    if (node?.quote === '"' || node?.quote === "'") found.quote ??= node.quote;
    for (const child of node?.entries ?? []) {
      const name = child.children ? "step" : "listStep";
      if (node!.children && !node!.flow && child.entries && !child.flow) {
        found[name] ??= columnOf(text, child.content) - columnOf(text, child.entryStart);
      }
      look(child);
    }
  })(root);
  const step = found.step ?? (found.listStep || 2);
  return { eol: lineEndOf(text), step, listStep: step, quote: '"', ...found };
}

/**
 * The comment lines in a range, each with its indentation. A line in one of the scalars of `node`
 * is no comment, whatever it starts with.
 */
export function commentsIn(text: string, start: number, end: number, node?: Node): string[] {
  const comments: string[] = [];
  let cursor = start;
  function scanTo(stop: number): void {
    for (; cursor < stop; cursor++) {
      const indent = text[cursor] === "#" ? indentBefore(text, cursor) : undefined;
      if (indent === undefined) continue;
      comments.push(indent + text.slice(cursor, cursor = lineStop(text, cursor)));
    }
  }
  (function skipScalars(node: Node | undefined): void {
    node?.entries?.forEach(skipScalars);
    if (!node?.quote) return;
    scanTo(node.content);
    cursor = Math.max(cursor, node.end);
  })(node);
  scanTo(end);
  return comments;
}

/**
 * A block scalar takes in the deeper comments and, with `|+`, the blank lines that an edit brings
 * up behind it. So its end is marked while the text is put together, with the one character that
 * YAML cannot hold, and `sealBlocks` then looks at what follows each mark.
 */
export function blockMark(indent: number, keep = false): string {
  return `\0${indent}${keep ? "+" : ""}\0`;
}

export function sealBlocks(text: string): string {
  return text.replace(/\0(\d+)(\+?)\0([ \t\r\n]*)(#?)/g, (_, indent, keep, gap: string, hash) => {
    const lastLine = lineStart(gap, gap.length);
    const tooDeep = new RegExp(`^ {${indent}}[ \\t]+$|^ *\\t[ \\t]*$`, "gm");
    const blanks = keep ? "" : gap.slice(0, lastLine).replace(tooDeep, "");
    const lead = gap.slice(lastLine);
    return blanks + (hash && lead.length >= indent ? "" : lead) + hash;
  });
}
