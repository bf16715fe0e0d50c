import type { Context } from "../../core/_context.ts";
import { type BracketSyntax, editBrackets, layoutShown } from "../document/_brackets.ts";
import { indentBefore, isBreak, lineStart, lineStop, nextLine } from "../document/_lines.ts";
import type { Node } from "../document/_node.ts";
import { type Patch, replace, type Row, rowsOf, stays } from "../document/_patch.ts";
import { untangle } from "./_anchors.ts";
import type { YamlDocument } from "./_parse.ts";
import {
  needsLines,
  printDocument,
  printEntry,
  printFlowEntry,
  printInline,
  printValue,
  type Style,
} from "./_print.ts";
import {
  blockMark,
  columnOf,
  commentsIn,
  endOfBlock,
  endOfEntry,
  sealBlocks,
  styleOf,
} from "./_source.ts";

/** The text that is being edited. */
interface Source {
  text: string;
  style: Style;
}

export function editYaml(
  document: YamlDocument,
  patch: Patch,
  mayBeBlank: boolean,
  context: Context,
): string {
  const { text, root, end } = document;
  const source = { text, style: { ...styleOf(text, root), afterBlock: blockMark } };
  const { eol } = source.style;
  if (!root) {
    const content = printDocument(Object(patch).data, source.style);
    return sealBlocks(terminated(text.slice(0, end), eol) + content + text.slice(end));
  }
  patch = untangle(root, patch, context);
  const edited = editRoot(root, patch, mayBeBlank, source);
  const unterminated = !isBreak(text.at(-1)) && edited.endsWith(eol);
  return sealBlocks(unterminated ? edited.slice(0, -eol.length) : edited);
}

function terminated(text: string, eol: string): string {
  return !text || isBreak(text.at(-1)) ? text : text + eol;
}

/** The lines from `start` through the last one of `node`. */
function linesThrough(start: number, node: Node, { text, style }: Source): string {
  const lines = text.slice(start, nextLine(text, node.end));
  return isBreak(lines.at(-1)) ? lines : lines + style.eol;
}

function keptComments(start: number, node: Node, { text, style }: Source): string {
  return commentsIn(text, start, node.end, node).map((line) => line + style.eol).join("");
}

/** A collection that gets its first entries, or loses its last, is better written anew. */
function simplify(node: Node, patch: Patch): Patch {
  if (patch.kind === "replace" || node.flow && node.entries!.length) return patch;
  const rows = rowsOf(node, patch).filter(stays);
  if (rows.length && !node.flow) return patch;
  const entries = rows.map((row) => [Object(row).key, Object(row.patch).data]);
  return replace(node.children ? Object.fromEntries(entries) : entries.map(([, data]) => data));
}

function editRoot(root: Node, planned: Patch, mayBeBlank: boolean, source: Source): string {
  const { text, style } = source;
  const patch = mayBeBlank && root.children && !root.flow && root.start === root.content
    ? planned
    : simplify(root, planned);
  if (patch.kind === "replace") {
    const head = text.slice(0, root.start);
    const rest = text.slice(root.end, lineStop(text, root.end));
    const after = text.slice(nextLine(text, root.end));
    const comments = keptComments(root.start, root, source);
    const content = printDocument(patch.data, style);
    const before = indentBefore(text, root.start) === undefined
      ? head.trimEnd() + style.eol
      : text.slice(0, lineStart(text, root.start));
    const trailing = rest.trim() && rest.trim() + style.eol;
    return needsLines(patch.data) || !trailing
      ? before + comments + trailing + content + after
      : before + comments + content.trimEnd() + rest + style.eol + after;
  }
  if (root.flow) {
    return text.slice(0, root.content) + editBrackets(root, patch, flowSyntax(source)) +
      text.slice(root.end);
  }
  const start = lineStart(text, root.content);
  return text.slice(0, start) + editBlock(root, rowsOf(root, patch), start, source) +
    text.slice(endOfBlock(text, root));
}

/** The new lines of a block collection, from `start`. An entry moves with the comments above it. */
function editBlock(node: Node, rows: Row[], start: number, source: Source): string {
  const { text, style } = source;
  const column = columnOf(text, node.content);
  let result = "";
  for (const row of rows) {
    if (!row.node) {
      result += printEntry(row.key, row.patch.data, column, style);
      continue;
    }
    const { node: entry, index, patch } = row;
    const above = index ? endOfEntry(text, node.entries![index - 1], column) : start;
    result += text.slice(above, entry.entryStart - column);
    let below = nextLine(text, entry.end);
    if (patch?.kind === "remove") result += keptComments(entry.entryStart, entry, source);
    else {
      const edit = patch && simplify(entry, patch);
      if (edit && edit.kind !== "replace" && !entry.flow) below = endOfBlock(text, entry);
      result += " ".repeat(column) + editEntry(entry, edit, column, source);
    }
    result += terminated(text.slice(below, endOfEntry(text, entry, column)), style.eol);
  }
  return result;
}

/** The new lines of an entry, from its key or dash. */
function editEntry(node: Node, patch: Patch | undefined, column: number, source: Source): string {
  const { text } = source;
  if (!patch) {
    let last = node;
    while (last.entries && !last.flow) last = last.entries.at(-1)!;
    const mark = last.block ? blockMark(last.block.indent, last.block.keep) : "";
    return linesThrough(node.entryStart, node, source) + mark;
  }
  if (patch.kind === "replace") return replaceValue(node, patch.data, column, source);
  if (node.flow) {
    return text.slice(node.entryStart, node.content) +
      editBrackets(node, patch, flowSyntax(source)) + linesThrough(node.end, node, source);
  }
  const rows = rowsOf(node, patch);
  if (indentBefore(text, node.content) !== undefined) {
    // Its anchor and tag may be on a line of their own, which must stay above every entry.
    const start = node.start < node.content
      ? lineStart(text, node.content)
      : nextLine(text, node.indicator);
    return text.slice(node.entryStart, start) + editBlock(node, rows, start, source);
  }
  // The collection starts on the line of its dash, and so must whatever entry is now its first.
  const head = text.slice(node.entryStart, node.content);
  const inner = columnOf(text, node.content);
  const lines = editBlock(node, rows, node.content, source);
  return lines.search(/[^ ]/) === inner && /[^\s#]/.test(lines[inner])
    ? head + lines.slice(inner)
    : head.trimEnd() + source.style.eol + lines;
}

function replaceValue(node: Node, data: unknown, column: number, source: Source): string {
  const { text, style } = source;
  const { indicator, start, content, end } = node;
  if (indicator < 0) {
    return printEntry(node.key, data, column, style).slice(column) +
      keptComments(node.entryStart, node, source);
  }
  const head = text.slice(node.entryStart, indicator);
  const anchor = node.anchor ? " &" + node.anchor : "";
  const keyLineStop = lineStop(text, indicator);
  const isInline = !node.block && (node.flow || !node.entries);
  const wasFlow = node.flow && node.entries!.length && typeof data === "object";
  if (isInline && end <= keyLineStop && (wasFlow || !needsLines(data))) {
    const gap = text.slice(indicator, start) || " ";
    const value = printInline(data, style, false, node.quote);
    return head + gap + (anchor + " " + value).trimStart() + linesThrough(end, node, source);
  }
  const from = content > keyLineStop ? indicator : node.block ? content : end;
  const comment = /[ \t]+#.*/s.exec(text.slice(from, lineStop(text, from)))?.[0];
  const place = {
    column,
    item: node.key === undefined,
    anchor,
    comment,
    indent: node.block?.indent,
  };
  return head + printValue(data, place, style) + keptComments(indicator, node, source);
}

function flowSyntax({ text, style }: Source): BracketSyntax {
  return {
    text,
    eol: style.eol,
    trailing: /[ \t]+#[^\r\n]*/y,
    commentsIn: (start, end, node) => commentsIn(text, start, end, node),
    layoutOf(node, _, outer) {
      // Any line inside the brackets must be indented more than the block around them.
      const indent = outer?.indent ?? " ".repeat(columnOf(text, node.content) + 1);
      return { multiline: false, indent, outdent: indent, space: " ", ...layoutShown(text, node) };
    },
    print(row, data) {
      if (!row.node) return printFlowEntry(row.key, data, style);
      const { key, indicator, entryStart, start, anchor, quote } = row.node;
      if (key !== undefined && indicator < 0) return printFlowEntry(key, data, style);
      const value = printInline(data, style, true, quote) || "null";
      const head = text.slice(entryStart, start) + (start === indicator ? " " : "");
      return head + (anchor ? `&${anchor} ` : "") + value;
    },
  };
}
