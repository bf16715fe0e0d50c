// An old entry in a new place in block style. Its own lines are used, at their new indentation.
import { type Range, remarksOf } from "../../document/_comments.ts";
import { lineStop, nextLine } from "../../document/_lines.ts";
import type { YamlNode } from "../_node.ts";
import type { Moved } from "../../document/_patch.ts";
import { shiftLines } from "../_block_scalars.ts";
import { asWritten } from "./_copies.ts";
import { untagged } from "../_data.ts";
import { columnOf } from "../_entry_lines.ts";
import { belowOf, editBlock, leftOf, markAfter, startsWithEntry } from "./_block.ts";
import { editInline, hangingAt } from "./_flow.ts";
import { innerColumn, type Position, printAbove, printValue } from "../_print.ts";
import { inShape } from "./_shape.ts";
import { bodyOf, isBlockCollection, isPair, type Source, terminated } from "./_source.ts";

/** The entry of a block collection that `node` is the value of, if there is one. */
function blockEntryOf(node: YamlNode): YamlNode | undefined {
  const { parent } = node;
  if (parent?.isTag) return blockEntryOf(parent);
  return parent && isBlockCollection(parent) ? node : undefined;
}

/** The extent of an entry but for the comment lines below it, which stay below it. */
function upperExtentOf(node: YamlNode, source: Source): Range {
  const [start, end] = source.extentOf(node);
  return [start, blockEntryOf(node) === node ? lineStop(source.text, node.end) : end];
}

export function commentsAbove(moved: Moved, column: number, source: Source): string {
  const { text, style } = source;
  const { node } = moved;
  const patch = inShape(node, moved.patch);
  const { above } = remarksOf(source, node, upperExtentOf(node, source), bodyOf(text, node));
  return above.map((comment) => " ".repeat(column) + comment + style.eol).join("") +
    (patch?.kind === "replace" ? printAbove(patch.data, column, style) : "");
}

/** What follows the colon or dash of `place`. */
export function moveInBlock(moved: Moved, place: Position, source: Source): string {
  const { text, style } = source;
  const { node } = moved;
  const value = untagged(node);
  const body = bodyOf(text, node);
  const entry = blockEntryOf(node);
  const by = entry ? place.column - columnOf(text, entry.entryStart) : 0;
  const end = entry === node ? source.extentOf(node)[1] : 0;
  const { after } = remarksOf(source, node, upperExtentOf(node, source), body);
  const comment = [place.comment ?? "", ...after].join(" ");
  const patch = inShape(node, moved.patch);
  if (patch?.kind === "replace" || isPair(node) || value.block && !entry) {
    const data = patch?.kind === "replace" ? patch.data : asWritten(node, moved.patch);
    const left = leftOf(node, [body[0], node.end], source) + belowOf(node, end, source);
    return printValue(data, { ...place, comment }, style) + shiftLines(left, by);
  }

  const properties = (place.properties ?? "") + propertiesOf(node);
  const linesIn = (start: number, end: number): string =>
    shiftLines(terminated(text.slice(start, end), style.eol), by);
  if (isBlockCollection(node)) {
    const inner = innerColumn(value.kind, place, style);
    const lines = shiftLines(
      editBlock(value, patch, source),
      inner - columnOf(text, value.content),
    ) + linesIn(body[1], end);
    return place.item && !properties && !comment && startsWithEntry(lines, inner)
      ? lines.slice(place.column + 1)
      : properties + comment + style.eol + lines;
  }
  const below = linesIn(nextLine(text, node.end), end);
  if (value.block) {
    const [header] = /^\S+/.exec(text.slice(value.content, body[0]))!;
    const lines = terminated(text.slice(body[0], nextLine(text, node.end)), style.eol);
    return `${properties} ${header}${comment}${style.eol}` +
      shiftLines(lines + markAfter(node), by) + below;
  }
  const inline = hangingAt(editInline(node, patch, source), place.column + 2);
  return properties + (inline && " " + inline) + comment + style.eol + below;
}

function propertiesOf({ anchor, tag, isTag, entries }: YamlNode): string {
  if (isTag) tag = entries![0].key;
  return (anchor ? " &" + anchor : "") + (tag ? " " + tag : "");
}
