import { lineStart, nextLine } from "../../document/_lines.ts";
import type { TomlNode } from "../_node.ts";
import { printComments } from "../_print_value.ts";
import type { Source } from "./_source.ts";
import { GONE, type Splices } from "./_splices.ts";

/** Removes the line of a pair or a header, and leaves `rest` in its place. */
function eraseLine(source: Source, splices: Splices, node: TomlNode, rest: string): void {
  splices.replace(source.lineOf(node), nextLine(source.text, node.end), rest || GONE);
}

/** Removes every pair and header of a node, and its comments with them. */
function eraseWhole(source: Source, splices: Splices, node: TomlNode): void {
  const { text } = source;
  if (node.pathStart >= 0) eraseLine(source, splices, node, "");
  for (const offset of node.comments ?? []) {
    if (source.hasOwnLine(offset) && (offset < node.start || offset > node.end)) {
      splices.replace(lineStart(text, offset), nextLine(text, offset), GONE);
    }
  }
  if (node.form !== "value") node.entries!.forEach((entry) => eraseWhole(source, splices, entry));
}

/** Removes every pair and header of a node. Comments on their own lines stay, unless they move. */
export function erase(source: Source, splices: Splices, node: TomlNode): void {
  if (source.moved.has(node)) return eraseWhole(source, splices, node);
  if (node.pathStart >= 0) {
    const rest = printComments(source.leftInside(node), source.indentOf(node), source.eol);
    eraseLine(source, splices, node, rest);
  }
  if (node.form !== "value") node.entries!.forEach((entry) => erase(source, splices, entry));
}
