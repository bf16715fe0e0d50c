// Moves each new entry below the comment that is its key, commented out.
import { type Addition, mappingOf, withSettings } from "../../document/_additions.ts";
import { commentedOutAmong, endOfCommentedOut } from "../../document/_commented_out.ts";
import { indentBefore, lineStart, nextLine } from "../../document/_lines.ts";
import type { YamlNode } from "../_node.ts";
import { type Splice, spliced } from "../../document/_splices.ts";
import { linesUnder } from "../_entry_lines.ts";
import type { YamlDocument } from "../_parse.ts";
import { skipTrivia } from "../_tree.ts";
import { markAfter } from "./_block.ts";
import { isBlockCollection } from "./_source.ts";

/** A further line of a value that is commented out. */
const REST = /^#( {2}| ?- )/;

function movesIn({ text, start }: YamlDocument, node: YamlNode, keys: string[]): Splice[] {
  const indent = indentBefore(text, node.entries!.at(-1)!.entryStart);
  const [from, to] = linesUnder(text, node) ?? [start, skipTrivia(text, node.end)];
  const settings = commentedOutAmong(text, node, [
    node.start < node.content ? node.start : from,
    to,
  ])
    .filter((setting) => setting.indent === indent);
  const places = new Map(withSettings(node, keys, settings));
  let previous: YamlNode | undefined;
  return node.entries!.flatMap((entry): Splice[] => {
    const setting = places.get(entry);
    if (!setting || entry.linked || indentBefore(text, entry.entryStart) === undefined) {
      previous = entry;
      return [];
    }
    const [top, end] = [lineStart(text, entry.entryStart), nextLine(text, entry.end)];
    const below = endOfCommentedOut(text, setting, REST);
    // What followed the entry may now come up behind a block scalar.
    const mark = previous && nextLine(text, previous.end) === top ? markAfter(previous) : "";
    return [[top, end, mark], [below, below, text.slice(top, end) + markAfter(entry)]];
  });
}

/** The text of an edited `document`, which ends in a line end. Its blocks are yet to be sealed. */
export function belowCommentedOut(document: YamlDocument, additions: Addition[]): string {
  const splices = additions.flatMap((addition) => {
    const node: YamlNode | undefined = mappingOf(document.root, addition);
    const isBlock = node?.children && !node.isTag && isBlockCollection(node);
    return isBlock ? movesIn(document, node, addition.keys) : [];
  });
  return spliced(document.text, splices);
}
