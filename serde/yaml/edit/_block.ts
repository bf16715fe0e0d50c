// Edits collections in block style (`a: 1` or `- 1`, an entry to a line), and moves entries into
// them. An entry's old lines are reused wherever possible, so its comments and spelling stay.
import {
  commentLinesIn,
  commentsAround,
  commentsIn,
  type Range,
  Spacing,
} from "../../document/_comments.ts";
import { indentBefore, lineStop, nextLine, terminated } from "../../document/_lines.ts";
import { type MapPatch, type Moved, type Patch, rowsOf } from "../../document/_patch.ts";
import { columnOf, isPair, untagged, type YamlNode } from "../_node.ts";
import {
  Anchored,
  blockKey,
  collectionOf,
  hasMoved,
  innerColumn,
  needsLines,
  type Position,
  printAbove,
  printEntry,
  printInline,
  printKey,
  printValue,
} from "../_print.ts";
import { blockMark, shiftLines } from "../_print_scalars.ts";
import { applicablePatch, asWritten } from "./_copies.ts";
import { alignLaterLines, editInline } from "./_flow.ts";
import { bodyOf, isBlockCollection, keyRangeOf, type Source } from "./_source.ts";
import { keyNamer, rewordedScalar } from "./_spelling.ts";

const BLANK_LINES = /^(?:[ \t]*(?:\r\n?|\n))*/;

/** The lines of a block collection after `patch`. A reordered entry keeps the comments above it. */
export function editBlock(node: YamlNode, patch: Patch | undefined, source: Source): string {
  const { text, style } = source;
  const column = columnOf(text, node.content);
  const spacing = new Spacing();
  const named = keyNamer(node);
  let result = "";
  for (const row of rowsOf(node, patch as MapPatch | undefined)) {
    if (!row.node) {
      result += spacing.next("") +
        printEntry({ ...named(row), data: row.patch.data }, column, style);
      continue;
    }
    const { node: entry, index, patch } = row;
    const [start, end] = source.extentOf(entry);
    const lead = text.slice(start, Math.max(start, entry.entryStart - column));
    const [gap] = BLANK_LINES.exec(lead)!;
    const movedAway = source.moved.has(entry) &&
      (patch?.kind === "remove" || patch?.kind === "replace");
    const above = movedAway ? "" : lead.slice(gap.length);
    if (patch?.kind === "remove") {
      const left = movedAway
        ? ""
        : above + commentsLeftIn(entry, [entry.entryStart, entry.end], source) +
          commentsLeftBelow(entry, end, source);
      const comments = left && left.slice(0, nextLine(left, left.trimEnd().length));
      if (comments) result += spacing.next(gap, index) + comments;
      spacing.leave(comments ? left.slice(comments.length) : gap);
      continue;
    }
    let lines = editEntry(entry, patch, column, end, source);
    if (row.renamed) lines = withKey(lines, entry, printKey(named(row), style, false), source);
    const applicable = applicablePatch(entry, patch);
    const brought = applicable?.kind === "replace"
      ? printAbove(applicable.data, column, style)
      : "";
    result += spacing.next(gap, index) + above + brought + " ".repeat(column) + lines;
  }
  return result;
}

/** The comment lines in `range` that stay in the text when `node` is removed or replaced. */
export function commentsLeftIn(node: YamlNode, range: Range, source: Source): string {
  return commentLinesIn(source, node, range).map((line) => line + source.style.eol).join("");
}

/** The comment lines between `node` and `end` that stay when `node` is removed or replaced. */
export function commentsLeftBelow(node: YamlNode, end: number, source: Source): string {
  const { text, style, moved } = source;
  let start = nextLine(text, node.end);
  for (let last = node.entries?.at(-1); last; last = last.entries?.at(-1)) {
    if (moved.has(last)) start = Math.max(start, source.extentOf(last)[1]);
  }
  return terminated(text.slice(start, end), style.eol);
}

function withKey(lines: string, entry: YamlNode, name: string, { text, style }: Source): string {
  const [start, end] = keyRangeOf(entry).map((offset) => offset - entry.entryStart);
  const key = start ? name : blockKey(name, columnOf(text, entry.entryStart), style);
  return lines.slice(0, start) + key + lines.slice(end);
}

/** The `blockMark` to put after `node` if its last value is a `|` or `>` block. Otherwise `""`. */
export function markAfter(node: YamlNode): string {
  while (node.entries && !node.flow) node = node.entries.at(-1)!;
  return node.block ? blockMark(node.block.indent, node.block.keep) : "";
}

/** The text of an entry after the `planned` patch, from its key or dash up to the offset `end`. */
function editEntry(
  node: YamlNode,
  planned: Patch | undefined,
  column: number,
  end: number,
  source: Source,
): string {
  const { text, style: { eol } } = source;
  const linesIn = (start: number, end: number): string => terminated(text.slice(start, end), eol);
  const patch = applicablePatch(node, planned);
  const below = nextLine(text, node.end);
  if (!patch) return linesIn(node.entryStart, below) + markAfter(node) + linesIn(below, end);
  if (patch.kind === "replace") {
    const movedAway = patch === planned && source.moved.has(node);
    return movedAway
      ? headOf(node, column, source) +
        printValue(patch.data, { column, item: node.key === undefined }, source.style)
      : replaceValue(node, patch.data, column, source) + commentsLeftBelow(node, end, source);
  }
  if (!isBlockCollection(node)) {
    const head = text.slice(node.entryStart, node.content);
    return terminated(head + editInline(node, patch, source) + text.slice(node.end, end), eol);
  }
  const [start, stop] = bodyOf(text, node);
  const head = text.slice(node.entryStart, start);
  const lines = editBlock(untagged(node), patch, source) + linesIn(stop, end);
  if (indentBefore(text, node.content) !== undefined) return head + lines;
  // As in `- a: 1`, the collection starts on the line of the dash. Put its new first entry there.
  const inner = columnOf(text, node.content);
  return startsWithEntry(lines, inner) ? head + lines.slice(inner) : head.trimEnd() + eol + lines;
}

function startsWithEntry(lines: string, column: number): boolean {
  return lines.search(/[^ ]/) === column && /[^\s#]/.test(lines[column]);
}

/**
 * An entry's text up to and including its colon or dash. For a lone `? key`, this adds the colon.
 */
function headOf(node: YamlNode, column: number, { text, style }: Source): string {
  return node.indicator >= 0
    ? text.slice(node.entryStart, node.indicator)
    : text.slice(node.entryStart, keyRangeOf(node)[1]) + style.eol + " ".repeat(column) + ":";
}

function replaceValue(node: YamlNode, data: unknown, column: number, source: Source): string {
  const { text, style } = source;
  const { indicator, start, end } = node;
  const { block, flow, entries } = untagged(node);
  const reworded = rewordedScalar(node, data, text);
  const rest = text.slice(end, nextLine(text, end));
  if (reworded) return terminated(text.slice(node.entryStart, start) + reworded + rest, style.eol);
  const head = headOf(node, column, source);
  const isInline = indicator >= 0 && !block && !isBlockCollection(node);
  const staysFlow = flow && entries!.length && !node.isTag &&
    collectionOf(data instanceof Anchored ? data.data : data);
  if (isInline && end <= lineStop(text, indicator) && !hasMoved(data)) {
    if (staysFlow || !needsLines(data, style)) {
      const gap = text.slice(indicator, start) || " ";
      return terminated(head + gap + printInline(data, style, false) + rest, style.eol);
    }
  }
  const from = indicator < 0 ? end : indicator;
  const comment = trailingCommentsOf(node, from, source);
  const indent = block?.indent ?? indentPastComment(node, column, source);
  const place = { column, item: node.key === undefined, comment, indent };
  return head + printValue(data, place, style) + commentsLeftIn(node, [from, end], source);
}

/**
 * If an indented comment follows `node`, a deeper indentation for a block scalar that replaces
 * `node`. At the usual indentation, the comment would become part of the string.
 */
function indentPastComment(
  node: YamlNode,
  column: number,
  { text, style }: Source,
): number | undefined {
  const below = nextLine(text, node.end);
  const depth = text.slice(below, lineStop(text, below)).search(/(?<=^ *)#/);
  return depth >= column + style.step ? depth + style.step : undefined;
}

/** The trailing comments after an entry's key and after its value, with the spaces before them. */
function trailingCommentsOf(node: YamlNode, from: number, source: Source): string {
  const { text } = source;
  const [start, end] = bodyOf(text, node);
  const around: Range[] = [[from, start], [end, lineStop(text, node.end)]];
  return around.flatMap((range) => commentsIn(source, range))
    .filter(([hash]) => indentBefore(text, hash) === undefined)
    .map(([hash, stop]) => text.slice(text.slice(0, hash).trimEnd().length, stop))
    .join("");
}

/** `node`, or the custom tag around it, if that is an entry of a block collection. */
function blockEntryOf(node: YamlNode): YamlNode | undefined {
  const { parent } = node;
  if (parent?.isTag) return blockEntryOf(parent);
  return parent && isBlockCollection(parent) ? node : undefined;
}

/** The range of an entry with the comments above it, but without the comment lines below it. */
function upperExtentOf(node: YamlNode, source: Source): Range {
  const [start, end] = source.extentOf(node);
  return [start, blockEntryOf(node) === node ? lineStop(source.text, node.end) : end];
}

export function commentsAbove(moved: Moved, column: number, source: Source): string {
  const { text, style } = source;
  const { node } = moved;
  const patch = applicablePatch(node, moved.patch);
  const { above } = commentsAround(source, node, upperExtentOf(node, source), bodyOf(text, node));
  return above.map((comment) => " ".repeat(column) + comment + style.eol).join("") +
    (patch?.kind === "replace" ? printAbove(patch.data, column, style) : "");
}

/**
 * Prints `moved` at its new `place`, from after the colon or dash, by re-indenting its old lines.
 */
export function moveInBlock(moved: Moved, place: Position, source: Source): string {
  const { text, style } = source;
  const { node } = moved;
  const value = untagged(node);
  const body = bodyOf(text, node);
  const entry = blockEntryOf(node);
  const by = entry ? place.column - columnOf(text, entry.entryStart) : 0;
  const end = entry === node ? source.extentOf(node)[1] : 0;
  const { after } = commentsAround(source, node, upperExtentOf(node, source), body);
  const comment = [place.comment ?? "", ...after].join(" ");
  const patch = applicablePatch(node, moved.patch);
  if (patch?.kind === "replace" || isPair(node) || value.block && !entry) {
    const data = patch?.kind === "replace" ? patch.data : asWritten(node, moved.patch);
    const left = commentsLeftIn(node, [body[0], node.end], source) +
      commentsLeftBelow(node, end, source);
    return printValue(data, { ...place, comment }, style) + shiftLines(left, by);
  }

  const properties = (place.properties ?? "") + propertiesOf(node);
  const linesIn = (start: number, end: number): string =>
    shiftLines(terminated(text.slice(start, end), style.eol), by);
  if (isBlockCollection(node)) {
    const inner = innerColumn(value.kind, place, style);
    const shift = inner - columnOf(text, value.content);
    const lines = shiftLines(editBlock(value, patch, source), shift) + linesIn(body[1], end);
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
  const inline = alignLaterLines(editInline(node, patch, source), place.column + 2);
  return properties + (inline && " " + inline) + comment + style.eol + below;
}

function propertiesOf({ anchor, tag, isTag, entries }: YamlNode): string {
  if (isTag) tag = entries![0].key;
  return (anchor ? " &" + anchor : "") + (tag ? " " + tag : "");
}
