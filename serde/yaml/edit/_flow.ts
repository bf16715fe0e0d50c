// Edits collections in flow style, which are those in brackets: `[1, 2]` and `{a: 1}`.
import { editBrackets, type Layout, layoutShown, type Printed } from "../../document/_brackets.ts";
import {
  commentLinesIn,
  commentsAround,
  type MovedComments,
  unmovedCommentsIn,
} from "../../document/_comments.ts";
import { type Moved, type Patch, type Row, rowsOf } from "../../document/_patch.ts";
import { columnOf, isPair, untagged, type YamlNode } from "../_node.ts";
import { printFlowEntry, printInline, printKey, type Style } from "../_print.ts";
import { applicablePatch, asWritten } from "./_copies.ts";
import { bodyOf, isBlockCollection, keyRangeOf, type Source } from "./_source.ts";
import { keyNamer, rewordedScalar } from "./_spelling.ts";

/**
 * The text of a scalar or a collection in brackets after `patch`, without its anchor and tag. The
 * patch must have been through `applicablePatch`.
 */
export function editInline(
  node: YamlNode,
  patch: Patch | undefined,
  source: Source,
  outer?: Layout,
): string {
  const { text } = source;
  if (!patch || patch.kind === "replace") return text.slice(node.content, node.end);
  const value = untagged(node);
  const named = keyNamer(value);
  // Any line inside the brackets must be indented more than the block around them.
  const indent = outer?.indent ?? " ".repeat(columnOf(text, value.content) + 1);
  const shown = layoutShown(text, value);
  const layout = { multiline: false, indent, outdent: indent, space: " ", ...shown };
  const print = (row: Row<YamlNode>): Printed => printRow(row, named, layout, source);
  return editBrackets(source, value, rowsOf(value, patch), layout, print);
}

function printRow(
  row: Row<YamlNode>,
  named: ReturnType<typeof keyNamer>,
  layout: Layout,
  source: Source,
): Printed {
  const { text } = source;
  const { node, key } = row;
  const patch = node ? applicablePatch(node, row.patch as Patch | undefined) : row.patch;
  const movedComments: MovedComments = { above: [], after: [] };
  const style = flowStyleFor(movedComments, Object(patch).data, layout.indent, source);
  if (!node) {
    return {
      text: printFlowEntry({ ...named(row), data: row.patch.data }, style),
      ...movedComments,
    };
  }

  const [keyStart, keyEnd] = key === undefined ? [node.start, node.start] : keyRangeOf(node);
  const name = row.renamed ? printKey(named(row), style, true) : text.slice(keyStart, keyEnd);
  const head = text.slice(node.entryStart, keyStart) + name;
  let gap = text.slice(keyEnd, Math.max(keyEnd, node.start));
  // `{"a":1}` is valid, but with a bare key or a new value the colon may need a space after it.
  if (gap.endsWith(":") && (row.renamed || patch?.kind === "replace")) gap += " ";
  if (patch?.kind !== "replace") {
    const properties = text.slice(node.start, node.content);
    return { text: head + gap + properties + editInline(node, patch, source, layout) };
  }
  if (key !== undefined && (node.indicator < 0 || source.moved.has(node) && gap.includes("#"))) {
    gap = node.keyNode?.target ? " : " : ": ";
  }
  if (row.patch?.kind !== "replace" && !source.moved.has(node)) {
    movedComments.above.push(...commentsWithin(node, source));
  }
  const value = rewordedScalar(node, patch.data, text) ?? printInline(patch.data, style, true);
  return { text: head + gap + value, ...movedComments };
}

function commentsWithin(node: YamlNode, source: Source): string[] {
  return unmovedCommentsIn(source, node, bodyOf(source.text, node))
    .map((range) => source.text.slice(...range));
}

/**
 * The style for printing `data` inside brackets. Comments do not fit on that one line, so printing
 * a `Moved` entry adds its comments to `movedComments`, for the caller to print.
 */
export function flowStyleFor(
  movedComments: MovedComments,
  data: unknown,
  indent: string,
  source: Source,
): Style {
  const { text } = source;
  function inFlow(moved: Moved): string {
    const { node } = moved;
    const body = bodyOf(text, node);
    const { above, after } = commentsAround(source, node, source.extentOf(node), body);
    movedComments.above.push(...above);
    (moved === data ? movedComments.after : movedComments.above).push(...after);
    const patch = applicablePatch(node, moved.patch);
    if (moved.patch?.kind === "replace") {
      movedComments.above.push(
        ...commentLinesIn(source, node, body).map((line) => line.trimStart()),
      );
    } else if (patch?.kind !== "replace" && fitsInFlow(node)) {
      const inline = text.slice(node.start, node.content) + editInline(node, patch, source);
      return alignLaterLines(inline, indent.length + 1);
    } else movedComments.above.push(...commentsWithin(node, source));
    return printInline(asWritten(node, moved.patch), style, true);
  }
  const style: Style = { ...source.style, editor: { ...source.style.editor!, inFlow } };
  return style;

  function fitsInFlow(node: YamlNode): boolean {
    const value = untagged(node);
    if (isBlockCollection(node) || isPair(node) || value.block) return false;
    if (/[\r\n]/.test(text.slice(node.start, node.content))) return false;
    return value.kind !== "scalar" || !!value.quote || !/^$|[,[\]{}]|^[?:]/.test(value.text);
  }
}

/**
 * Shifts all lines of `inline` but the first, so that the least indented one starts at `column`.
 */
export function alignLaterLines(inline: string, column: number): string {
  const indents = [...inline.matchAll(/[\r\n]( *)(?=[ \t]*\S)/g)].map(([, { length }]) => length);
  const by = column - indents.reduce((least, indent) => Math.min(least, indent), Infinity);
  return inline.replace(
    /(?<=[\r\n]) *(?=[ \t]*\S)/g,
    ({ length }) => " ".repeat(length + by),
  );
}
