// Settings that are commented out, as in a template. A new key goes below its own.
import type { Range } from "./_comments.ts";
import { lineStart, nextLine } from "./_lines.ts";
import type { Node } from "./_node.ts";

const SETTING =
  /^([ \t]*)(?:#|\/\/) ?(?:(?:(".*?")|'(.*?)')[ \t]*[:=]|([^\s"'#].*?)(?::(?!\S)|[ \t]=)|([\w$][\w$./-]*)[:=])/gm;
const WORD = /^[\p{L}\p{N}_$][\p{L}\p{N}_$./-]*$/u;

export interface CommentedOut {
  key: string;
  /** Its key is more than a word, as in both `# font size: 14` and `# See also: man app`. */
  mayBeProse: boolean;
  indent: string;
  /** Where its line starts. */
  start: number;
}

export function commentedOutIn(text: string, [from, to]: Range): CommentedOut[] {
  const start = from === lineStart(text, from) ? from : nextLine(text, from);
  return [...text.slice(start, to).matchAll(SETTING)].map((match) => {
    const [, indent, double, single, beforeBlank, word] = match;
    const bare = beforeBlank ?? word;
    const key = double ? unquoted(double) : single?.replaceAll("''", "'") ?? bare.trimEnd();
    return { key, mayBeProse: !!bare && !WORD.test(key), indent, start: start + match.index };
  });
}

function unquoted(key: string): string {
  try {
    return JSON.parse(key);
  } catch {
    return key.slice(1, -1);
  }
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
