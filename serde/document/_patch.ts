import { get } from "../../core/_objects.ts";
import type { Node } from "./_node.ts";

/** What has to change in a node, in terms of plain data. It is itself plain data. */
export type Patch = Replace | MapPatch | ListPatch;

export interface Replace {
  kind: "replace";
  data: unknown;
}

export interface Remove {
  kind: "remove";
  /** What to write if the key cannot go, because a merged mapping would show through. */
  instead?: unknown;
}

export interface MapPatch {
  kind: "map";
  /** By key. Replacing a key that is not there adds it. */
  edits: Record<string, Patch | Remove>;
  /** The `<<` entry goes. */
  unmerge?: boolean;
}

export interface ListPatch {
  kind: "list";
  /** The new list. An item that is not `from` the old one has a `Replace`. */
  items: { from?: number; patch?: Patch }[];
}

export function replace(data: unknown): Replace {
  return { kind: "replace", data };
}

/** One entry of a collection that is being edited: an old one, or else a new one. */
export type Row =
  | { node: Node; index: number; patch?: Patch | Remove }
  | { node?: undefined; key?: string; patch: Replace };

/** The entries in their new order. Removed ones keep their place, for the sake of their comments. */
export function rowsOf(node: Node, patch: MapPatch | ListPatch): Row[] {
  const entries = node.entries!;
  const remove: Remove = { kind: "remove" };
  if (patch.kind === "map") {
    const rows: Row[] = entries.map((node, index) => ({
      node,
      index,
      patch: node.merge
        ? patch.unmerge ? remove : undefined
        : get(patch.edits, node.key!) as Patch | undefined,
    }));
    const written = new Set(entries.map((entry) => entry.merge ? undefined : entry.key));
    for (const [key, edit] of Object.entries(patch.edits)) {
      if (!written.has(key) && edit.kind === "replace") rows.push({ key, patch: edit });
    }
    return rows;
  }
  const kept = new Set(patch.items.map((item) => item.from));
  const rows: Row[] = [];
  function removeFrom(index: number): void {
    for (; index < entries.length && !kept.has(index); index++) {
      rows.push({ node: entries[index], index, patch: remove });
    }
  }
  removeFrom(0);
  for (const { from, patch: edit } of patch.items) {
    if (from === undefined) rows.push({ patch: edit as Replace });
    else {
      rows.push({ node: entries[from], index: from, patch: edit });
      removeFrom(from + 1);
    }
  }
  return rows;
}

export function stays(row: Row): boolean {
  return row.patch?.kind !== "remove";
}
