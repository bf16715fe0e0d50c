import { type Dict, isPlain, put } from "../../../core/_objects.ts";
import type { Node } from "../../document/_node.ts";
import {
  type ListPatch,
  type MapPatch,
  Moved,
  type Patch,
  type Remove,
  replace,
  rowsOf,
} from "../../document/_patch.ts";
import type { TomlNode } from "../_node.ts";
import { Carried } from "../_print.ts";

/** One entry of a collection that is being edited: an old one that stays or goes, or a new one. */
export type Row =
  | { fate: "stays"; node: TomlNode; key?: string; patch?: Patch }
  | { fate: "goes"; node: TomlNode }
  | { fate: "comes"; key?: string; data: unknown };

/** The patch that makes a table or an array of tables hold `data`, and keeps its headers. */
export function overwriting(node: TomlNode, data: Dict | unknown[]): MapPatch | ListPatch {
  if (Array.isArray(data)) {
    const from = (index: number): number | undefined =>
      index < node.entries!.length ? index : undefined;
    return {
      kind: "list",
      items: data.map((item, at) => ({ from: from(at), patch: replace(item) })),
    };
  }
  const edits: Record<string, Patch | Remove> = {};
  for (const key of Object.keys(node.children!)) put(edits, key, { kind: "remove" });
  for (const [key, child] of Object.entries(data)) put(edits, key, replace(child));
  return { kind: "map", edits };
}

/**
 * The entries of a collection in their new order. One that cannot take its new value where it
 * stands goes, and comes again right after. So only a value in one piece is left to be replaced.
 */
export function rowsIn(
  parent: TomlNode,
  patch: MapPatch | ListPatch | undefined,
  moved: Set<Node>,
): Row[] {
  if (!patch) return parent.entries!.map((node) => ({ fate: "stays", node, key: node.key }));
  const rows: Row[] = [];
  for (const row of rowsOf(parent, patch)) {
    const { key, patch } = row;
    const node = row.node as TomlNode | undefined;
    if (!node) rows.push({ fate: "comes", key, data: (patch as { data: unknown }).data });
    else if (patch?.kind === "remove") rows.push({ fate: "goes", node });
    else if (patch?.kind !== "replace") rows.push({ fate: "stays", node, key, patch });
    else if (moved.has(node) || !suits(node, patch.data)) {
      rows.push({ fate: "goes", node }, { fate: "comes", key, data: patch.data });
    } else {
      const edit = node.form === "value" ? patch : overwriting(node, patch.data as Dict);
      rows.push({ fate: "stays", node, key, patch: edit });
    }
  }
  return rows;
}

function suits(node: TomlNode, data: unknown): boolean {
  if (data instanceof Moved || data instanceof Carried) return false;
  if (node.form === "value") return true;
  return node.kind === "map" ? isPlain(data) : Array.isArray(data);
}

/** Where a key comes again, a duplicate that it hid goes, since that might now be the last. */
export function withoutHidden(rows: Row[]): Row[] {
  const coming = new Set(rows.flatMap((row) => row.fate === "comes" ? [row.key] : []));
  if (!coming.size) return rows;
  return rows.map((row) =>
    row.fate === "stays" && coming.has(row.key) ? { ...row, fate: "goes" } : row
  );
}
