// Edits a mapping that has a merge key (`<<: *base`). Where the merged values are not the planned
// ones, the mapping overrides them with keys of its own, or else loses the merge key.
import { type Dict, get, put } from "../../../core/_objects.ts";
import { childOf, ownEntry } from "../../document/_node.ts";
import {
  type MapPatch,
  Moved,
  movedIn,
  type Patch,
  REMOVE,
  type Remove,
  replace,
  type View,
} from "../../document/_patch.ts";
import { mergeSources, type YamlNode } from "../_node.ts";
import { Anchored, Collection, collectionOf, type Entry, Scalar } from "../_print.ts";
import type { Findings, Walk } from "./_aliases.ts";
import {
  asWritten,
  copyOf,
  entriesAfter,
  mappingsIn,
  mergedFrom,
  resolveAliases,
} from "./_copies.ts";

type Edit = Patch | Remove | undefined;

/**
 * From this cost to its aliases and merges, an edit of an anchored mapping is made outside the
 * anchor. Writing out a collection costs 1, and losing a `<<` costs this much.
 */
const TOO_COSTLY = 2;

/**
 * The `<<` value of `node` that an entry is written in, as `a` is in `<<: { a: 1 }`. `undefined` if
 * that value has an anchor, since other mappings may then merge it too.
 */
function inlineMergeOf(node: YamlNode, { parent }: YamlNode): YamlNode | undefined {
  if (!parent?.merge || parent.anchor) return;
  return parent.parent === node ? parent : inlineMergeOf(node, parent);
}

/**
 * Whether `entry` is written like the `a` of `<<: { a: 1 }` in `node`, and has no anchor or alias.
 * Its text can then be moved.
 */
function isMergedInline(node: YamlNode, entry: YamlNode): boolean {
  return !!inlineMergeOf(node, entry) && !hasAnchorOrAlias(entry);
}

/**
 * The edits to make inside the `<<` value `merge`, such as to `a` in `<<: { a: [1] }`. Overriding
 * `a` with a key beside the `<<` would leave its old items and their comments behind.
 */
export function editsInside(merge: YamlNode, patch: MapPatch, walk: Walk): MapPatch | undefined {
  const { edits, renames = {} } = patch;
  const moved = movedIn(patch);
  const holdsMoved = (entry: YamlNode): boolean =>
    moved.has(entry) || walk.moved.has(entry) || !!entry.entries?.some(holdsMoved);
  const node = merge.parent!;
  const renamedTo = new Set(Object.values(renames));
  const inside = Object.entries(edits).filter(([key, { kind }]) => {
    const entry = childOf(node, key);
    return entry && !renamedTo.has(key) && inlineMergeOf(node, entry) === merge &&
      (kind === "map" || kind === "list" || holdsMoved(entry));
  });
  return inside.length ? { kind: "map", edits: Object.fromEntries(inside) } : undefined;
}

/** Whether a node is, or contains, an anchor or an alias. */
function hasAnchorOrAlias({ anchor, target, linked, entries, keyNode }: YamlNode): boolean {
  return !!(anchor || target || keyNode && hasAnchorOrAlias(keyNode) ||
    linked && entries?.some(hasAnchorOrAlias));
}

/**
 * Turns each rename of a merged-in key, which has no text in `node`, into a removal and an
 * addition.
 */
export function withOwnRenames(node: YamlNode, patch: MapPatch): MapPatch {
  const edits: Dict = { ...patch.edits };
  const renames = { ...patch.renames };
  const taken = new Set(Object.values(renames));
  for (const [from, to] of Object.entries(renames)) {
    if (ownEntry(node, from)) continue;
    delete renames[from];
    const edit = get(patch.edits, to) as Edit;
    const entry = childOf(node, from)!;
    if (edit?.kind !== "remove") {
      const data = isMergedInline(node, entry) ? new Moved(entry, edit) : copyOf(entry, edit);
      put(edits, to, replace(data));
    }
    if (!taken.has(from) && !get(edits, from)) put(edits, from, REMOVE);
  }
  return { ...patch, edits: edits as MapPatch["edits"], renames };
}

/**
 * Compares what the `<<` entries of `node` bring in with the `planned` values, and overrides the
 * keys that differ. `merges` has each valid `<<` value with its adjusted patch.
 *
 * The result's `edits` has, by key, the edit to use instead of the planned one, or `undefined` to
 * leave the key alone. With `unmerge`, the `<<` entries must be removed, as when they bring in a key
 * that has to be absent.
 */
export function compensateMerges(
  node: YamlNode,
  planned: MapPatch,
  merges: Map<YamlNode, Patch | undefined>,
  view: View | undefined,
  walk: Walk,
): { edits: Map<string, Patch | undefined>; unmerge: boolean } {
  const { bindings, found } = walk;
  const written = [...merges].map(([entry, patch]) => asWritten(entry, patch));
  const values = written.map((data) => resolveAliases(data, bindings.values));
  const entries = (copyOf(node, planned) as Collection).entries;
  const own = new Set(entries.filter(({ origin }) => origin?.parent === node).map((x) => x.key));
  const wanted = entries.filter(({ key, origin }) => !own.has(key) && !origin?.merge);
  const byKey = new Map(wanted.map((entry) => [entry.key!, entry]));
  const given = mergedFrom(values).filter(({ key }) => !own.has(key));
  const sources = [...merges.keys()].flatMap(mergeSources);
  if (!view) sources.forEach((source) => found.followed.add(source));

  // Also drop a `<<` that the edit leaves empty, or whose alias would become `<<: { a: 1 }`.
  const isEmptied = [...merges.values()].some(Boolean) && !mergedFrom(values).length;
  let unmerge = isEmptied || !values.every(mappingsIn) ||
    [...merges.values()].some((patch) => Object(patch).data instanceof Collection);
  const edits = new Map<string, Patch | undefined>(wanted.map(({ key }) => [key!, undefined]));
  for (const key of walk.mismatchedKeys(given, wanted, view)) {
    const entry = byKey.get(key);
    const edit = get(planned.edits, key) as Edit;
    const old = edit && !Object.hasOwn(planned.renames!, key) && ownEntry(node, key);
    if (!entry && old && !old.linked && view?.at(key)?.reads(old)) {
      edits.set(key, undefined);
      continue;
    }
    const instead = edit?.kind === "remove" ? edit.instead : undefined;
    const data = entry ? entry.data : instead !== undefined ? instead : view?.at(key)?.written();
    if (data === undefined) unmerge = true;
    else edits.set(key, replace(data));
    const cost = data === undefined ? TOO_COSTLY : collectionOf(data)?.entries.length ? 1 : 0;
    for (const source of sources) found.addCost(source, key, cost);
  }
  if (!unmerge) return { unmerge, edits };
  function ownDataOf({ key, data, origin }: Entry): unknown {
    const edit = get(planned.edits, key!) as Patch | undefined;
    const moves = origin && isMergedInline(node, origin) && edit?.kind !== "replace";
    return moves ? new Moved(origin, edit) : data;
  }
  return {
    unmerge,
    edits: new Map(wanted.map((entry) => [entry.key!, replace(ownDataOf(entry))])),
  };
}

/**
 * The edited keys of an anchored mapping that should be written outside the anchor, because its
 * aliases and merges would otherwise have to be written out. There are none if an undeclared path
 * uses the anchor, since such a path is meant to change with it.
 */
export function keysOutsideAnchor(node: YamlNode, patch: MapPatch, known: Findings): string[] {
  if (!known.hasMerges || known.followed.has(node) || node.isTag) return [];
  const renamed = new Set(Object.entries(patch.renames ?? {}).flat());
  return [...known.costs.get(node) ?? []].filter(([key, cost]) => {
    const edit = get(patch.edits, key) as Edit;
    return cost >= TOO_COSTLY && edit && edit.kind !== "remove" && !renamed.has(key);
  }).map(([key]) => key);
}

/**
 * Turns `&x { a: 1 }` into `{ <<: &x { a: 1 }, a: 2 }`, so that the `own` entries do not reach the
 * aliases of `x`. `shared` is the patch for what stays under the anchor.
 */
export function withAnchorInMerge(
  node: YamlNode,
  shared: Patch | undefined,
  own: Entry[],
): Collection {
  const entries = entriesAfter(node, shared, (entry, patch) => new Moved(entry, patch));
  const data = new Anchored(node.anchor!, entries);
  const merge = { key: "<<", spelling: new Scalar("<<", ""), data };
  return new Collection("map", [merge, ...own], node.flow);
}
