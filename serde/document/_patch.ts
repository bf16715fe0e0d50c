// A `Patch` describes the changes to a parsed text without knowing its format. The planner makes
// one, and each format's editor applies it.
import { get, getOrAdd, isPlain, mapValues } from "../../core/_objects.ts";
import { Node } from "./_node.ts";

/**
 * What has to change in a node. A patch ignores that YAML can share text: its path may lead through
 * an alias or a merged key. The YAML editor then makes sure that only the value at that path
 * changes.
 */
export type Patch = Replace | MapPatch | ListPatch;

export interface Replace {
  kind: "replace";
  /** The new value as plain data. It may be a `Moved`, or contain some at any depth. */
  data: unknown;
}

export interface Remove {
  kind: "remove";
  /**
   * The value to write if the key cannot be removed, because a YAML merge (`<<: *base`) would then
   * supply another value for it.
   */
  instead?: unknown;
  /**
   * Set if the key is removed only because its value is the default again: the patch that gives the
   * same value and keeps the key.
   */
  inPlace?: Patch;
}

export interface MapPatch {
  kind: "map";
  /**
   * The change to each entry, by the key that it has after `renames`. A `Replace` for a missing key
   * adds that key.
   */
  edits: Record<string, Patch | Remove>;
  /**
   * The new key for each old key that is renamed. The entry stays in place with all its text. All
   * renames happen at once, so swaps and chains work. Renaming `a` to `b` removes the old `b`,
   * unless that is renamed too.
   */
  renames?: Record<string, string>;
  /**
   * Where added keys go: `{ x: "b" }` puts the new `x` above the existing `b` and its comments. `b`
   * is the key after `renames`. Keys that are not listed go last. Keys for one place keep the order
   * of `edits`.
   */
  before?: Record<string, string>;
  /** If the mapping loses all its entries, YAML may write `key:` instead of `key: {}`. */
  mayBeBare?: boolean;
  /**
   * Edits that a format adds for entries which `edits` cannot name: YAML merge keys, and all but
   * the last of a duplicate key.
   */
  unnamed?: Map<Node, Patch | Remove | undefined>;
}

export interface ListPatch {
  kind: "list";
  /**
   * The items of the new list. `from` is the item's index in the old list, and no two items have
   * the same. A new item has no `from`, and its patch is a `Replace`.
   */
  items: { from?: number; patch?: Patch }[];
}

/**
 * Stands in new data for the value of `node`, from elsewhere in the same text, with `patch`
 * applied. The value keeps its spelling, its undeclared keys, and the comments above, after and
 * inside it. Its key does not move, so a list item may become a mapping's value. The old place
 * changes only if the patch says so. If that place is removed or replaced, the comments go along
 * and are not also left there. A node that stays too, or is moved twice, is copied.
 */
export class Moved {
  constructor(readonly node: Node, readonly patch?: Patch) {}
}

/**
 * Tells an editor how the type reads one position in the edited text. YAML needs this when editing
 * an anchor would also change its aliases, to learn whether the type notices the change there.
 */
export interface View {
  /**
   * The view of the child under a key or an index, whether or not the text has that entry. It is
   * `undefined` if the type would not read such an entry, which may then hold anything.
   */
  at(key: string | number): View | undefined;
  /**
   * Data that reads as the new value here, or `undefined` if only a missing entry reads as that
   * value.
   */
  written(): unknown;
  /** Whether `node`, if it stood here, would certainly read as the new value. */
  reads(node: Node): boolean;
  /** Whether `key:` with no value reads the same here as `key: {}`. */
  takesNothing(): boolean;
  /** Whether a read would reject an undeclared key in this mapping. */
  strict: boolean;
}

/**
 * The cautious view, for when the type tells nothing: it assumes that every change to the text
 * changes the value.
 */
export const CAUTIOUS_VIEW: View = {
  at: () => CAUTIOUS_VIEW,
  written: () => undefined,
  reads: () => false,
  takesNothing: () => false,
  strict: true,
};

export function replace(data: unknown): Replace {
  return { kind: "replace", data };
}

/** A copy of `patch`, in which `change` has replaced each scalar and each `Moved` of the new data. */
export function mapData<P extends Patch | Remove | undefined>(
  patch: P,
  change: (data: unknown) => unknown,
): P {
  function inData(data: unknown): unknown {
    if (data instanceof Moved) return change(new Moved(data.node, mapData(data.patch, change)));
    if (Array.isArray(data)) return data.map(inData);
    return isPlain(data) ? mapValues(data, inData) : change(data);
  }
  switch (patch?.kind) {
    case undefined:
      return patch;
    case "replace":
      return { ...patch, data: inData(patch.data) };
    case "remove":
      return { ...patch, instead: inData(patch.instead), inPlace: mapData(patch.inPlace, change) };
    case "map":
      return { ...patch, edits: mapValues(patch.edits, (edit) => mapData(edit, change)) };
    case "list":
      return {
        ...patch,
        items: patch.items.map((item) => ({ ...item, patch: mapData(item.patch, change) })),
      };
  }
}

/** The nodes that `patch` moves or copies, at any depth. */
export function movedIn(patch: Patch): Set<Node> {
  const nodes = new Set<Node>();
  function inData(data: unknown): void {
    if (data instanceof Moved) {
      nodes.add(data.node);
      inPatch(data.patch);
    } else if (typeof data === "object" && data && !(data instanceof Node)) {
      Object.values(data).forEach(inData);
    }
  }
  function inPatch(patch: Patch | Remove | undefined): void {
    if (patch?.kind === "replace") inData(patch.data);
    else if (patch?.kind === "list") patch.items.forEach((item) => inPatch(item.patch));
    else if (patch?.kind === "map") {
      Object.values(patch.edits).forEach(inPatch);
      patch.unnamed?.forEach(inPatch);
    }
  }
  inPatch(patch);
  return nodes;
}

/**
 * One entry of a collection that is being edited. An existing entry has a `node`, and a new one has
 * none. `key` is its key after the edit; list items have none.
 */
export type Row<N extends Node = Node> =
  | { node: N; index: number; key?: string; renamed?: boolean; patch?: Patch | Remove }
  | { node?: undefined; key?: string; patch: Replace };

export const REMOVE: Remove = { kind: "remove" };

/** The entries in their new order. Removed ones keep their place, for the sake of their comments. */
export function rowsOf<N extends Node>(node: N, patch: MapPatch | ListPatch | undefined): Row<N>[] {
  const entries = node.entries as N[];
  if (!patch) return entries.map((node, index) => ({ node, index, key: node.key }));
  return (patch.kind === "map" ? rowsOfMap(node, patch) : rowsOfList(entries, patch)) as Row<N>[];
}

function rowsOfMap(node: Node, { edits, renames = {}, before = {}, unnamed }: MapPatch): Row[] {
  const takenOver = new Set(Object.values(renames));
  for (const key of Object.keys(renames)) takenOver.delete(key);
  const written = new Set<string>();
  function editOf(entry: Node, key: string): Patch | Remove | undefined {
    if (takenOver.has(entry.key!)) return REMOVE;
    written.add(key);
    const edit = get(edits, key) as Patch | Remove | undefined;
    if (node.children![entry.key!] === entry) return edit;
    // Only the last of a duplicate key is read. The earlier ones are removed only if that last one
    // is removed or replaced whole.
    const goes = edit?.kind === "remove" || edit?.kind === "replace";
    return goes ? REMOVE : unnamed?.get(entry);
  }
  const olds = node.entries!.map((entry, index): Row => {
    if (entry.merge) return { node: entry, index, key: entry.key, patch: unnamed?.get(entry) };
    const key = get(renames, entry.key!) as string | undefined ?? entry.key!;
    const renamed = Object.hasOwn(renames, entry.key!);
    return { node: entry, index, key, renamed, patch: editOf(entry, key) };
  });

  const added = new Map<string | undefined, Row[]>();
  for (const [key, edit] of Object.entries(edits)) {
    if (written.has(key) || edit.kind !== "replace") continue;
    const next = get(before, key) as string;
    const place = written.has(next) ? next : undefined;
    getOrAdd(added, place, () => []).push({ key, patch: edit });
  }
  if (!added.size) return olds;
  const rows = olds.flatMap((row) => {
    const oldKey = row.node!.key!;
    const counts = node.children![oldKey] === row.node && !takenOver.has(oldKey);
    return counts ? [...added.get(row.key) ?? [], row] : row;
  });
  return rows.concat(added.get(undefined) ?? []);
}

function rowsOfList(entries: Node[], { items }: ListPatch): Row[] {
  const kept = new Set(items.map((item) => item.from));
  const rows: Row[] = [];
  function removeFrom(index: number): void {
    for (; index < entries.length && !kept.has(index); index++) {
      rows.push({ node: entries[index], index, patch: REMOVE });
    }
  }
  removeFrom(0);
  for (const { from, patch } of items) {
    if (from === undefined) rows.push({ patch: patch as Replace });
    else {
      rows.push({ node: entries[from], index: from, patch });
      removeFrom(from + 1);
    }
  }
  return rows;
}

export function stays<R extends Row>(row: R): row is R & { patch?: Patch } {
  return row.patch?.kind !== "remove";
}
