// Moves each new entry below the comment that is its key, commented out.
import { type Addition, mappingOf, withSettings } from "../document/_additions.ts";
import { commentedOutAmong, endOfCommentedOut } from "../document/_commented_out.ts";
import { indentBefore, lineEndOf, lineStart, lineStop, nextLine } from "../document/_lines.ts";
import type { Node } from "../document/_node.ts";
import { countBefore } from "../document/_search.ts";
import { type Splice, spliced } from "../document/_splices.ts";
import type { JsoncDocument } from "./_parse.ts";

/** A further line of a value that is commented out. */
const REST = /^\/\/( {2}|\t| ?[\]}])/;

function hasOwnLines(text: string, { entryStart, end }: Node): boolean {
  return indentBefore(text, entryStart) !== undefined &&
    /^,?$/.test(text.slice(end, lineStop(text, end)));
}

function movesIn({ text, comments }: JsoncDocument, node: Node, keys: string[]): Splice[] {
  const entries = node.entries!;
  const settings = commentedOutAmong(text, node, [node.start + 1, node.end - 1])
    .filter(({ mayBeProse }) => !mayBeProse);
  // A line that starts with `//` may be inside a block comment.
  function isApart(line: number): boolean {
    const before = countBefore(comments.length, (index) => comments[index][0] < line);
    return !before || comments[before - 1][1] <= line;
  }
  const places = new Map(
    withSettings(node, keys, settings)
      .filter(([entry, setting]) => hasOwnLines(text, entry) && isApart(setting.start))
      .map(([entry, setting]) => [entry, endOfCommentedOut(text, setting, REST)]),
  );
  if (!places.size) return [];
  const offsetOf = (entry: Node): number => places.get(entry) ?? entry.entryStart + 0.5;
  const last = entries.reduce((a, b) => offsetOf(b) > offsetOf(a) ? b : a);
  // Where all was commented out, the last comment shows whether a comma may trail.
  const end = endOfCommentedOut(text, settings.at(-1)!, REST);
  const trails = keys.length < entries.length
    ? entries.at(-1)!.comma >= 0
    : text.slice(0, end).trimEnd().endsWith(",");
  return entries.flatMap((entry): Splice[] => {
    const comma = entry !== last || trails ? "," : "";
    const place = places.get(entry);
    if (place === undefined) {
      return [
        entry.comma < 0 ? [entry.end, entry.end, comma] : [entry.comma, entry.comma + 1, comma],
      ];
    }
    const top = lineStart(text, entry.entryStart);
    const lines = text.slice(top, entry.end) + comma + lineEndOf(text);
    return [[top, nextLine(text, entry.end), ""], [place, place, lines]];
  });
}

export function belowCommentedOut(document: JsoncDocument, additions: Addition[]): string {
  const splices = additions.flatMap((addition) => {
    const node = mappingOf(document.root, addition);
    return node?.children ? movesIn(document, node, addition.keys) : [];
  });
  return spliced(document.text, splices);
}
