// Applies a patch to an array or an inline table. A comment cannot stand inside brackets that are
// on one line, so such comments are pushed to `comments`, and the caller prints them above.
import {
  type Bracketed,
  editBrackets,
  type Layout,
  layoutShown,
  type Printed,
} from "../../document/_brackets.ts";
import type { Range } from "../../document/_comments.ts";
import { indentOfLine, lineStop } from "../../document/_lines.ts";
import { Node } from "../../document/_node.ts";
import { REMOVE, replace, type Row, stays } from "../../document/_patch.ts";
import { collectionData, type Edit, type Editor, resolveMoved, rowsIn } from "./_rows.ts";
import { pairsOf, type TomlNode } from "../_node.ts";
import { MovedData, printNested, printValue, type Style } from "../_print.ts";

const TRAILING = /[ \t]*#[^\r\n]*/y;

/** An item or a pair between brackets. `{ a.b = 1, a.c = 2 }` has two, but only one key. */
type Entry = Row<TomlNode> & {
  /** The sort key: an old entry's index, or a fraction such as 1.75 to insert before pair 2. */
  index: number;
  /** The text before a pair's value, such as `"a.b = "`. An array's item has none. */
  head?: string;
  /** Whether the entry is removed because it moves elsewhere, and so takes its comments along. */
  moves?: boolean;
  /** The neighbouring item whose spelling a new item copies. */
  model?: TomlNode;
};

function itemsOf(editor: Editor, list: TomlNode, patch: Edit): Entry[] {
  let model = list.entries![0];
  return rowsIn(editor, list, patch).map((row) => {
    if (!row.node) return { index: -1, patch: row.patch, model };
    model = row.node;
    return { ...row, moves: !stays(row) && editor.source.moved.has(row.node) };
  });
}

function pairsIn(editor: Editor, inline: TomlNode, patch: Edit, style: Style): Entry[] {
  const { source } = editor;
  const entries: Entry[] = [];
  const indexes = new Map(inline.pairs!.map((pair, index) => [pair, index]));
  const equals = inline.pairs!.length ? source.equalsOf(inline.pairs![0]) : style.equals;

  function remove(node: TomlNode, moves: boolean): void {
    moves ||= source.moved.has(node);
    if (node.form === "dotted") node.entries!.forEach((entry) => remove(entry, moves));
    else entries.push({ index: indexes.get(node)!, node, patch: REMOVE, moves });
  }

  /** `prefix` is the dotted key of `table`, as in `"a.b."`. `isNew` says it has been renamed. */
  function visit(table: TomlNode, patch: Edit, prefix: string, isNew: boolean): void {
    const rows = rowsIn(editor, table, patch);
    const end = (indexes.get((table.pairs ?? pairsOf(table)).at(-1)!) ?? 0) + 0.25;
    if (prefix && !rows.some(stays)) {
      entries.push({ index: end, head: prefix.slice(0, -1) + equals, patch: replace({}) });
    }
    const waiting: Entry[] = [];
    let spellKey: ((key: string) => string) | undefined;
    for (const row of rows) {
      if (!row.node) {
        const head = prefix + (spellKey ??= source.keySpeller(table))(row.key!) + equals;
        waiting.push({ index: end, head, patch: row.patch });
        continue;
      }
      const { node } = row;
      for (const entry of waiting.splice(0)) {
        entries.push({ ...entry, index: indexes.get(pairsOf(node)[0])! - 0.25 });
      }
      if (!stays(row)) {
        remove(node, false);
        continue;
      }
      const renamed = row.key !== node.key;
      const key = prefix + (renamed ? source.respell(node, row.key!) : source.nameOf(node));
      if (node.form === "dotted") visit(node, row.patch as Edit, key + ".", isNew || renamed);
      else {
        const head = (isNew || renamed ? key : source.text.slice(node.pathStart, node.nameEnd)) +
          source.text.slice(node.nameEnd, node.start);
        entries.push({ index: indexes.get(node)!, node, head, patch: row.patch });
      }
    }
    for (const entry of waiting) entries.push(entry);
  }
  visit(inline, patch, "", false);
  return entries.sort((a, b) => a.index - b.index);
}

function layoutOf(text: string, written: Node, style: Style): Layout {
  const shown = layoutShown(text, written);
  const multiline = shown.multiline ?? text.slice(written.start, written.end).includes("\n");
  const outdent = multiline ? indentOfLine(text, written.start) : style.indent;
  const indent = multiline ? outdent + style.step : outdent;
  return { indent, outdent, space: " ", ...shown, multiline };
}

/** Prints an entry for brackets that are all on one line. */
function printInLine(editor: Editor, entry: Entry, style: Style, comments: string[]): Printed {
  const { node, patch, head = "", model = node } = entry;
  const value = patch?.kind === "replace"
    ? printNested({ data: resolveMoved(editor, patch.data), model }, style, comments)
    : editInline(editor, node!, patch as Edit, style, comments);
  return { text: head + value };
}

/** Prints an entry that has its own line, and so can have comments above and after it. */
function printOnOwnLine(editor: Editor, entry: Entry, style: Style): Printed {
  const { node, patch, head = "", model = node } = entry;
  const displaced: string[] = [];
  if (patch?.kind !== "replace") {
    return { ...printInLine(editor, entry, style, displaced), above: displaced };
  }
  const data = resolveMoved(editor, patch.data);
  const { above = [], after = "" } = data instanceof MovedData ? data : {};
  const text = head + printValue({ data, model }, style, displaced);
  return { text, above: above.concat(displaced), after: after ? [after.trim()] : [] };
}

/** The text of a scalar, an array or an inline table after `patch`. */
export function editInline(
  editor: Editor,
  node: TomlNode,
  patch: Edit,
  style: Style,
  comments: string[],
): string {
  const { source } = editor;
  const { text, eol } = source;
  if (!patch) return text.slice(node.start, node.end);
  if (node.end - node.start === 2) {
    // `[]` and `{}` have no layout to keep, so print them as a new value.
    return printValue({ data: collectionData(editor, node, patch).data }, style, comments);
  }
  const written = new Node(node.kind, node.start);
  written.entries = node.pairs ?? node.entries;
  written.end = node.end;
  const layout = layoutOf(text, written, style);
  const inner = { ...style, indent: layout.indent, oneLine: true };
  const entries = node.pairs ? pairsIn(editor, node, patch, style) : itemsOf(editor, node, patch);

  // Pass `editBrackets` only the comments that stay between the brackets.
  const kept = [...node.comments ?? []];
  for (const { node: old, patch, moves } of entries) {
    if (!old || moves || patch?.kind !== "remove" && patch?.kind !== "replace") continue;
    if (layout.multiline) source.commentsLeftBy(old).forEach((offset) => kept.push(offset));
    else source.commentsLeftInside(old).forEach((comment) => comments.push(comment));
  }
  const ranges = kept.sort((a, b) => a - b).map((start): Range => [start, lineStop(text, start)]);

  const bracketed: Bracketed = {
    text,
    eol,
    trailing: TRAILING,
    comments: () => ranges,
    moved: new Set(entries.flatMap((entry) => entry.moves ? [entry.node!] : [])),
    extentOf: ({ entryStart, end }) => [entryStart, end],
  };
  const print = layout.multiline
    ? (entry: Entry) => printOnOwnLine(editor, entry, inner)
    : (entry: Entry) => printInLine(editor, entry, inner, comments);
  return editBrackets(bracketed, written, entries, layout, print);
}
