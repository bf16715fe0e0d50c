// Prepares the nodes that a patch moves for the printer, so that each keeps its spelling and comments.
import { type Dict, isPlain, put } from "../../../core/_objects.ts";
import { childOf } from "../../document/_node.ts";
import { type ListPatch, type MapPatch, Moved } from "../../document/_patch.ts";
import type { TomlNode } from "../_node.ts";
import { Carried, type Style } from "../_print.ts";
import { type Row, rowsIn } from "./_rows.ts";
import type { Source } from "./_source.ts";

export type Edit = MapPatch | ListPatch | undefined;

/** The text that is being edited, and the two ways to write a part of it for another place. */
export interface Editor {
  source: Source;
  spell(node: TomlNode, patch: Edit, style: Style, comments: string[]): string;
  /** `undefined` if the table's own header is not its first. */
  excerpt(table: TomlNode, patch: Edit): Carried["excerpt"];
}

export function carry(editor: Editor, data: unknown): unknown {
  if (data instanceof Moved) return carryMoved(editor, data);
  if (Array.isArray(data)) return data.map((item) => carry(editor, item));
  if (!isPlain(data)) return data;
  const table = {};
  for (const [key, child] of Object.entries(data)) put(table, key, carry(editor, child));
  return table;
}

/** As `carry`, for a place under a header, where an inline table has to be taken apart. */
export function carryAsTable(editor: Editor, data: unknown): unknown {
  const inline = data instanceof Moved && data.node.flow && data.node.kind === "map" &&
    data.patch?.kind !== "replace";
  return inline ? unfold(editor, data.node as TomlNode, data.patch as Edit) : carry(editor, data);
}

/** `data` with the comments at `offsets`, of which one may end the last line of `node`. */
function withComments(source: Source, data: unknown, node: TomlNode, offsets: number[]): Carried {
  const { text } = source;
  const trailing = offsets.find((offset) => offset >= node.end && !source.hasOwnLine(offset));
  const above = offsets.filter((offset) => offset !== trailing).sort((a, b) => a - b)
    .map((offset) => source.commentAt(offset));
  if (trailing === undefined) return new Carried(data, above, "");
  let start = trailing;
  while (text[start - 1] === " " || text[start - 1] === "\t") start--;
  return new Carried(data, above, text.slice(start, trailing) + source.commentAt(trailing));
}

function carryMoved(editor: Editor, moved: Moved): Carried {
  const { source } = editor;
  const { patch } = moved;
  const node = moved.node as TomlNode;
  const own = node.comments ?? [];
  if (patch?.kind === "replace") {
    const left = node.entries?.flatMap((entry) => source.leftBy(entry)) ?? [];
    const outer = withComments(source, carry(editor, patch.data), node, own.concat(left));
    const inner = outer.data;
    if (!(inner instanceof Carried)) return Object.assign(outer, { model: node });
    const after = inner.after + outer.after;
    const merged = new Carried(inner.data, outer.above.concat(inner.above), after);
    return Object.assign(merged, { spell: inner.spell });
  }
  if (node.form !== "value") {
    const carried = unfold(editor, node, patch);
    if (node.form === "header") carried.excerpt = editor.excerpt(node, patch);
    return carried;
  }
  const around = own.filter((offset) => offset < node.start || offset >= node.end);
  const carried = withComments(source, undefined, node, around);
  carried.spell = (style, comments) => editor.spell(node, patch, style, comments);
  return carried;
}

/** A collection as data, whose entries are each carried on their own. */
export function unfold(editor: Editor, node: TomlNode, patch: Edit): Carried {
  const { source } = editor;
  // Data has room for the last of a duplicate key alone.
  const isHidden = (entry: TomlNode): boolean =>
    !!node.children && childOf(node, entry.key!) !== entry;
  const rows = rowsIn(node, patch, source.moved)
    .map((row): Row => row.fate === "stays" && isHidden(row.node) ? { ...row, fate: "goes" } : row);
  const data: Dict | unknown[] = node.kind === "list" ? [] : {};
  for (const row of rows) {
    if (row.fate === "goes") continue;
    const child = carry(editor, row.fate === "comes" ? row.data : new Moved(row.node, row.patch));
    if (Array.isArray(data)) data.push(child);
    else put(data, row.key!, child);
  }
  const left = rows.flatMap((row) => row.fate === "goes" ? source.leftBy(row.node) : []);
  return withComments(source, data, node, left.concat(node.comments ?? []));
}
