import { get } from "../../core/_objects.ts";
import { Node } from "./_node.ts";

/**
 * What has to change in a node. A patch treats each place as if it had its own text: it may reach
 * through an alias or into a merged key, and the format sees to it that only that place changes.
 */
export type Patch = Replace | MapPatch | ListPatch;

export interface Replace {
  kind: "replace";
  /** Plain data. A `Moved` may stand as it, or anywhere inside it. */
  data: unknown;
}

export interface Remove {
  kind: "remove";
  /** What to write if the key cannot go, because a merged mapping would show through. */
  instead?: unknown;
  /** For a key that goes as it is back at its default: the edit that would let it stay. */
  inPlace?: Patch;
}

export interface MapPatch {
  kind: "map";
  /** By the key that an entry has after `renames`. Replacing a key that is not there adds it. */
  edits: Record<string, Patch | Remove>;
  /**
   * New keys by old key. Such an entry stays in place with all its text, and only its key changes.
   * All happen at once, so swaps and chains work. An entry whose key is taken over, and that is not
   * itself renamed, is removed.
   */
  renames?: Record<string, string>;
  /**
   * For a key that is added, the old entry that it goes before, above that one's comments, by its
   * key after `renames`. Any other goes last. Keys for one place come in the order of `edits`.
   */
  before?: Record<string, string>;
  /** Where no entry is left, the key of a YAML block may stand with nothing after it. */
  mayBeBare?: boolean;
  /** A format's own edits of the entries that no key leads to: merges and hidden duplicates. */
  unnamed?: Map<Node, Patch | Remove | undefined>;
}

export interface ListPatch {
  kind: "list";
  /** The new list. An item that is not `from` the old one has a `Replace`. No `from` repeats. */
  items: { from?: number; patch?: Patch }[];
}

/**
 * An entry from anywhere else in the same text, after `patch`. It brings its spelling, its
 * undeclared keys and its comments: those above it, after it and inside it. It does not bring its
 * key, so a list's item may become a mapping's value, and back.
 *
 * This says nothing of its old place. Where the same patch removes or replaces that, or something
 * around it, the comments do not also stay behind. A node that stays as well, or that is moved
 * twice, is copied.
 */
export class Moved {
  constructor(readonly node: Node, readonly patch?: Patch) {}
}

/**
 * What the type makes of one place in the edited text. A format whose places can share their text
 * asks this where a change would spread to a place that the patch does not name.
 */
export interface View {
  /**
   * The place under a key or an index of the edited text, whether or not an entry is there.
   * `undefined` where the type would not read such an entry, so that it may hold anything.
   */
  at(key: string | number): View | undefined;
  /** Data that reads as this place's new value, or `undefined` if only a missing entry does. */
  written(): unknown;
  /** Whether `node`, in this place, is sure to read as its new value. */
  reads(node: Node): boolean;
  /** Whether a key with nothing after it, in this place, reads as an empty mapping does. */
  takesNothing(): boolean;
  /** A key that the type does not declare is an error here, to a reader with no options. */
  strict: boolean;
}

/** The view that is never wrong: everything is read, and nothing stands for a missing entry. */
export const WHOLE_VIEW: View = {
  at: () => WHOLE_VIEW,
  written: () => undefined,
  reads: () => false,
  takesNothing: () => false,
  strict: true,
};

export function replace(data: unknown): Replace {
  return { kind: "replace", data };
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
 * One entry of a collection that is being edited: an old one, or else a new one. `key` is the one
 * that it is to have, and a list has none.
 */
export type Row =
  | { node: Node; index: number; key?: string; renamed?: boolean; patch?: Patch | Remove }
  | { node?: undefined; key?: string; patch: Replace };

export const REMOVE: Remove = { kind: "remove" };

/** The entries in their new order. Removed ones keep their place, for the sake of their comments. */
export function rowsOf(node: Node, patch: MapPatch | ListPatch): Row[] {
  return patch.kind === "map" ? rowsOfMap(node, patch) : rowsOfList(node.entries!, patch);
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
    // Of a duplicate key the last counts. The others go only where its whole value does.
    const goes = edit?.kind === "remove" || edit?.kind === "replace";
    return goes ? REMOVE : unnamed?.get(entry);
  }
  const olds = node.entries!.map((entry, index): Row => {
    if (entry.merge) {
      return { node: entry, index, key: entry.key, patch: unnamed?.get(entry) };
    }
    const key = get(renames, entry.key!) as string | undefined ?? entry.key!;
    const renamed = Object.hasOwn(renames, entry.key!);
    return { node: entry, index, key, renamed, patch: editOf(entry, key) };
  });

  const added = new Map<string | undefined, Row[]>();
  for (const [key, edit] of Object.entries(edits)) {
    if (written.has(key) || edit.kind !== "replace") continue;
    const next = get(before, key) as string;
    const place = written.has(next) ? next : undefined;
    if (!added.has(place)) added.set(place, []);
    added.get(place)!.push({ key, patch: edit });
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

export function stays(row: Row): boolean {
  return row.patch?.kind !== "remove";
}
