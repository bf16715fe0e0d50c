// Prepares a patch for TOML's syntax: lists the entries of a table or an array after it, and turns
// the nodes that it moves into data for the printer, so that each keeps its spelling and comments.
import { type Dict, isPlain, put } from "../../../core/_objects.ts";
import { startOfBlanks } from "../../document/_lines.ts";
import { childOf } from "../../document/_node.ts";
import {
  type ListPatch,
  type MapPatch,
  Moved,
  type Patch,
  REMOVE,
  type Remove,
  replace,
  type Row,
  rowsOf,
  stays,
} from "../../document/_patch.ts";
import type { TomlNode } from "../_node.ts";
import { MovedData, type Style } from "../_print.ts";
import type { Source } from "./_source.ts";

export type Edit = MapPatch | ListPatch | undefined;

/** The text being edited, and callbacks that print one of its nodes for a new position. */
export interface Editor {
  source: Source;
  /** Prints a scalar, an array or an inline table after `patch`. */
  spell(node: TomlNode, patch: Edit, style: Style, comments: string[]): string;
  /** A printer for a table's sections, or `undefined` if `[a.b]` comes before `[a]` in the text. */
  excerpt(table: TomlNode, patch: Edit): MovedData["excerpt"];
}

/** One entry of a table or an array that is being edited. */
export type TomlRow = Row<TomlNode>;

/** A patch that replaces the entries of `node` one by one, so that its header can stay. */
export function overwriting(node: TomlNode, data: Dict | unknown[]): MapPatch | ListPatch {
  if (Array.isArray(data)) {
    const items = data.map((item, at) => ({
      from: node.entries![at]?.index,
      patch: replace(item),
    }));
    return { kind: "list", items };
  }
  const edits: Record<string, Patch | Remove> = {};
  for (const key of Object.keys(node.children!)) put(edits, key, REMOVE);
  for (const [key, child] of Object.entries(data)) put(edits, key, replace(child));
  return { kind: "map", edits };
}

/**
 * The entries of `parent` in their new order. An entry whose syntax cannot hold its new value, as
 * when `[a]` becomes `a = 1`, gives a removed row and then an added one. So an old entry has a
 * `replace` patch only if its node is a scalar or in brackets.
 */
export function rowsIn({ source }: Editor, parent: TomlNode, edit: Edit): TomlRow[] {
  return rowsOf(parent, edit).flatMap((row): TomlRow | TomlRow[] => {
    const { node, key, patch } = row;
    if (!node || patch?.kind !== "replace") return row;
    const fits = !source.moved.has(node) && canHold(node, patch.data);
    if (!fits) return [removed(row), { key, patch }];
    return node.form === "value" ? row : { ...row, patch: overwriting(node, patch.data as Dict) };
  });
}

/** The row that removes the old entry of `row`. */
export function removed(row: TomlRow): TomlRow {
  return { ...row, patch: REMOVE } as TomlRow;
}

function canHold(node: TomlNode, data: unknown): boolean {
  if (data instanceof Moved || data instanceof MovedData) return false;
  if (node.form === "value") return true;
  return node.kind === "map" ? isPlain(data) : Array.isArray(data);
}

/** Copies the data of a patch, with each `Moved` node turned into data that the printer accepts. */
export function resolveMoved(editor: Editor, data: unknown): unknown {
  if (data instanceof Moved) return resolveMovedNode(editor, data);
  if (Array.isArray(data)) return data.map((item) => resolveMoved(editor, item));
  if (!isPlain(data)) return data;
  const table = {};
  for (const [key, child] of Object.entries(data)) put(table, key, resolveMoved(editor, child));
  return table;
}

/** As `resolveMoved`, for data that gets a header: a moved `{ a = 1 }` is split into its pairs. */
export function resolveMovedAsTable(editor: Editor, data: unknown): unknown {
  const inline = data instanceof Moved && data.node.flow && data.node.kind === "map" &&
    data.patch?.kind !== "replace";
  return inline
    ? collectionData(editor, data.node as TomlNode, data.patch as Edit)
    : resolveMoved(editor, data);
}

/** Attaches the comments at `offsets` to `data`. One after `node` on its line stays trailing. */
function withComments(source: Source, data: unknown, node: TomlNode, offsets: number[]): MovedData {
  const { text } = source;
  const trailing = offsets.find((offset) => offset >= node.end && !source.hasOwnLine(offset));
  const above = offsets.filter((offset) => offset !== trailing).sort((a, b) => a - b)
    .map((offset) => source.commentAt(offset));
  if (trailing === undefined) return new MovedData(data, above, "");
  const blanks = text.slice(startOfBlanks(text, trailing), trailing);
  return new MovedData(data, above, blanks + source.commentAt(trailing));
}

function resolveMovedNode(editor: Editor, moved: Moved): MovedData {
  const { source } = editor;
  const { patch } = moved;
  const node = moved.node as TomlNode;
  const own = node.comments ?? [];
  if (patch?.kind === "replace") {
    const left = node.entries?.flatMap((entry) => source.commentsLeftBy(entry)) ?? [];
    const outer = withComments(source, resolveMoved(editor, patch.data), node, own.concat(left));
    const inner = outer.data;
    if (!(inner instanceof MovedData)) return Object.assign(outer, { model: node });
    const after = inner.after + outer.after;
    const merged = new MovedData(inner.data, outer.above.concat(inner.above), after);
    return Object.assign(merged, { spell: inner.spell });
  }
  if (node.form !== "value") {
    const resolved = collectionData(editor, node, patch);
    if (node.form === "header") resolved.excerpt = editor.excerpt(node, patch);
    return resolved;
  }
  const around = own.filter((offset) => offset < node.start || offset >= node.end);
  const resolved = withComments(source, undefined, node, around);
  resolved.spell = (style, comments) => editor.spell(node, patch, style, comments);
  return resolved;
}

/** The table or array `node` after `patch`, as data. Each entry keeps its spelling and comments. */
export function collectionData(editor: Editor, node: TomlNode, patch: Edit): MovedData {
  const { source } = editor;
  // An object holds a key once, so keep only the last of duplicate keys.
  const isHidden = (entry: TomlNode): boolean =>
    !!node.children && childOf(node, entry.key!) !== entry;
  const data: Dict | unknown[] = node.kind === "list" ? [] : {};
  const left: number[][] = [];
  for (const row of rowsIn(editor, node, patch)) {
    if (row.node && (!stays(row) || isHidden(row.node))) {
      left.push(source.commentsLeftBy(row.node));
      continue;
    }
    const value = row.node ? new Moved(row.node, row.patch as Patch | undefined) : row.patch.data;
    if (Array.isArray(data)) data.push(resolveMoved(editor, value));
    else put(data, row.key!, resolveMoved(editor, value));
  }
  return withComments(source, data, node, left.flat().concat(node.comments ?? []));
}
