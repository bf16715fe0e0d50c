import { type Commented, commentsIn, type Range } from "./_comments.ts";
import type { Node } from "./_node.ts";

/** A text with collections in brackets. */
export interface Bracketed extends Commented {
  /** A sticky pattern for the comments that end a line. */
  trailing: RegExp;
}

/** Blank lines, each with the line end before it. */
const GAP = /^(?:[ \t]*(?:\r\n|\r(?!\n)|\n)(?=[ \t]*[\r\n]))*/;

export function gapOf(trivia: string): string {
  return GAP.exec(trivia)![0];
}

function afterTrailing({ text, trailing }: Bracketed, offset: number): number {
  trailing.lastIndex = offset;
  return offset + (trailing.exec(text)?.[0].length ?? 0);
}

/**
 * The end of what belongs to the opening bracket and not to the first entry: the comments on its
 * line, and those that a blank line sets apart.
 */
export function endOfOpening(source: Bracketed, node: Node): number {
  const [first] = node.entries!;
  if (!first) return node.content + 1;
  const start = afterTrailing(source, node.content + 1);
  const hasComments = /\S/.test(source.text.slice(start, first.entryStart));
  const comments = hasComments ? commentsIn(source, [start, first.entryStart]) : [];
  for (const from of [start, ...comments.map(([, end]) => end)].reverse()) {
    const gap = gapOf(source.text.slice(from, first.entryStart));
    if (gap) return from + gap.length;
  }
  return start;
}

/** The end of an entry's piece: itself, its comma, and the comments that end its line. */
export function endOfPiece(source: Bracketed, entry: Node): number {
  return afterTrailing(source, entry.comma < 0 ? entry.end : entry.comma + 1);
}

/** The piece of the entry at `index` in the brackets of `node`, with what leads up to it. */
export function pieceOf(source: Bracketed, node: Node, index: number): Range {
  const entries = node.entries!;
  const start = index ? endOfPiece(source, entries[index - 1]) : endOfOpening(source, node);
  return [start, endOfPiece(source, entries[index])];
}
