// Turns a patch for one table or array into a list of its entries: kept, removed or added.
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
import { MovedData } from "../_print.ts";

/** One entry of a table or an array that is being edited. */
export type Row =
  | { change: "kept"; node: TomlNode; key?: string; patch?: Patch }
  | { change: "removed"; node: TomlNode }
  | { change: "added"; key?: string; data: unknown };

/** A patch that replaces the entries of `node` one by one, so that its header can stay. */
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
 * The entries of `parent` in their new order. An entry whose syntax cannot hold its new value, as
 * when `[a]` becomes `a = 1`, gives a removed row and then an added one. So a kept row has a
 * `replace` patch only if its node is a scalar or in brackets.
 */
export function rowsIn(
  parent: TomlNode,
  patch: MapPatch | ListPatch | undefined,
  moved: Set<Node>,
): Row[] {
  if (!patch) return parent.entries!.map((node) => ({ change: "kept", node, key: node.key }));
  const rows: Row[] = [];
  for (const row of rowsOf(parent, patch)) {
    const { key, patch } = row;
    const node = row.node as TomlNode | undefined;
    if (!node) rows.push({ change: "added", key, data: (patch as { data: unknown }).data });
    else if (patch?.kind === "remove") rows.push({ change: "removed", node });
    else if (patch?.kind !== "replace") rows.push({ change: "kept", node, key, patch });
    else if (moved.has(node) || !canHold(node, patch.data)) {
      rows.push({ change: "removed", node }, { change: "added", key, data: patch.data });
    } else {
      const edit = node.form === "value" ? patch : overwriting(node, patch.data as Dict);
      rows.push({ change: "kept", node, key, patch: edit });
    }
  }
  return rows;
}

function canHold(node: TomlNode, data: unknown): boolean {
  if (data instanceof Moved || data instanceof MovedData) return false;
  if (node.form === "value") return true;
  return node.kind === "map" ? isPlain(data) : Array.isArray(data);
}

/** When a key is added again, removes its earlier duplicates, which could otherwise override it. */
export function withoutDuplicates(rows: Row[]): Row[] {
  const addedKeys = new Set(rows.flatMap((row) => row.change === "added" ? [row.key] : []));
  if (!addedKeys.size) return rows;
  return rows.map((row) =>
    row.change === "kept" && addedKeys.has(row.key) ? { ...row, change: "removed" } : row
  );
}
