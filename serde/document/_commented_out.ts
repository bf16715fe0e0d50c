// Settings that are commented out, as in a template. A new key goes below its own.
import type { Range } from "./_comments.ts";
import { lineStart, nextLine } from "./_lines.ts";
import type { Node } from "./_node.ts";

const SETTING = /^([ \t]*)(?:#|\/\/) ?(?:"(.*?)"|'(.*?)'|([\w$][\w$./-]*))[ \t]*[:=]/gm;

export interface CommentedOut {
  key: string;
  indent: string;
  /** Where its line starts. */
  start: number;
}

export function commentedOutIn(text: string, [from, to]: Range): CommentedOut[] {
  const start = from === lineStart(text, from) ? from : nextLine(text, from);
  return [...text.slice(start, to).matchAll(SETTING)].map((match) => ({
    key: match[2] ?? match[3] ?? match[4],
    indent: match[1],
    start: start + match.index,
  }));
}

/** The settings that are commented out between the entries of a mapping, which has that range. */
export function commentedOutAmong(text: string, node: Node, [from, to]: Range): CommentedOut[] {
  const ends = [from, ...node.entries!.map((entry) => Math.max(entry.end, entry.comma))];
  return ends.flatMap((end, index) =>
    commentedOutIn(text, [end, node.entries![index]?.entryStart ?? to])
  );
}

/** Where the line after a setting starts, whose value may go on in more comments like `rest`. */
export function endOfCommentedOut(
  text: string,
  { indent, start }: CommentedOut,
  rest: RegExp,
): number {
  let end = nextLine(text, start);
  const continues = (line: string): boolean =>
    line.startsWith(indent) && rest.test(line.slice(indent.length));
  while (continues(text.slice(end, nextLine(text, end)))) end = nextLine(text, end);
  return end;
}
