// Prepares the nodes that a patch moves for the printer, so that each keeps its spelling and comments.
import { type Dict, isPlain, put } from "../../../core/_objects.ts";
import { startOfBlanks } from "../../document/_lines.ts";
import { childOf } from "../../document/_node.ts";
import { type ListPatch, type MapPatch, Moved } from "../../document/_patch.ts";
import type { TomlNode } from "../_node.ts";
import { MovedData, type Style } from "../_print.ts";
import { type Row, rowsIn } from "./_rows.ts";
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
  const rows = rowsIn(node, patch, source.moved)
    .map((row): Row =>
      row.change === "kept" && isHidden(row.node) ? { ...row, change: "removed" } : row
    );
  const data: Dict | unknown[] = node.kind === "list" ? [] : {};
  for (const row of rows) {
    if (row.change === "removed") continue;
    const child = resolveMoved(
      editor,
      row.change === "added" ? row.data : new Moved(row.node, row.patch),
    );
    if (Array.isArray(data)) data.push(child);
    else put(data, row.key!, child);
  }
  const left = rows.flatMap((row) =>
    row.change === "removed" ? source.commentsLeftBy(row.node) : []
  );
  return withComments(source, data, node, left.concat(node.comments ?? []));
}
