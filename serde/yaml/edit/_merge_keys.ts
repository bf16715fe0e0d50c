// Edits a mapping that has a merge key (`<<: *base`). Where the merged values are not the planned
// ones, the mapping overrides them with keys of its own, or else loses the merge key.
import { type Dict, get, put } from "../../../core/_objects.ts";
import { childOf } from "../../document/_node.ts";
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
import { disputedKeys, type Survey, type Walk } from "./_aliases.ts";
import { asWritten, copyOf, entriesAfter, mappingsIn, meaningOf, mergedFrom } from "./_copies.ts";

type Edit = Patch | Remove | undefined;

/** A cost at which an anchored mapping had better keep an edit to itself. */
const TOO_COSTLY = 2;

/** The entry of `node` itself under `key`, as against one that is merged in. */
export function ownEntry(node: YamlNode, key: string): YamlNode | undefined {
  const child = childOf(node, key);
  return child?.parent === node ? child : undefined;
}

/** The `<<` entry of `node` that `entry` is written in, unless an anchor shares it with others. */
function inlineMergeOf(node: YamlNode, { parent }: YamlNode): YamlNode | undefined {
  if (!parent?.merge || parent.anchor) return;
  return parent.parent === node ? parent : inlineMergeOf(node, parent);
}

/** Whether `entry` is written under a `<<` of `node`, so that its text can be used. */
function isMergedInline(node: YamlNode, entry: YamlNode): boolean {
  return !!inlineMergeOf(node, entry) && !hasNames(entry);
}

/**
 * The edits to make inside `merge`, to keys such as `a` in `<<: { a: [1] }`, which no other mapping
 * has. A collection that is edited, or an entry that moves, would leave its old text and comments
 * behind if it were overridden.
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

/** Whether there is an anchor or an alias in `node`. */
function hasNames({ anchor, target, linked, entries, keyNode }: YamlNode): boolean {
  return !!(anchor || target || keyNode && hasNames(keyNode) || linked && entries?.some(hasNames));
}

/** A key that is only merged in has no text here to rename, so it is removed and a copy is added. */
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

/** How a mapping makes up for what its merges now bring in. */
export interface Settlement {
  /** The edits that take the place of the planned ones. `undefined` is for no edit. */
  edits: Map<string, Patch | undefined>;
  /** No keys of its own can do that, so the merges go. */
  unmerge: boolean;
}

/** `merges` has the usable `<<` entries of `node`, each with its final patch. */
export function settleMerges(
  node: YamlNode,
  planned: MapPatch,
  merges: Map<YamlNode, Patch | undefined>,
  view: View | undefined,
  walk: Walk,
): Settlement {
  const { bindings, found } = walk;
  const written = [...merges].map(([entry, patch]) => asWritten(entry, patch));
  const values = written.map((data) => meaningOf(data, bindings.values));
  const entries = (copyOf(node, planned) as Collection).entries;
  const own = new Set(entries.filter(({ origin }) => origin?.parent === node).map((x) => x.key));
  const wanted = entries.filter(({ key, origin }) => !own.has(key) && !origin?.merge);
  const byKey = new Map(wanted.map((entry) => [entry.key!, entry]));
  const given = mergedFrom(values).filter(({ key }) => !own.has(key));
  const sources = [...merges.keys()].flatMap(mergeSources);
  if (!view) sources.forEach((source) => found.followed.add(source));

  // A mapping that is merged in one place alone is better written there as its keys.
  const isEmptied = [...merges.values()].some(Boolean) && !mergedFrom(values).length;
  let unmerge = isEmptied || !values.every(mappingsIn) ||
    [...merges.values()].some((patch) => Object(patch).data instanceof Collection);
  const edits = new Map<string, Patch | undefined>(wanted.map(({ key }) => [key!, undefined]));
  for (const key of disputedKeys(given, wanted, view, walk)) {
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
    for (const source of sources) found.charge(source, key, cost);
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
 * The edits of an anchored mapping that its aliases and merges could only undo by being written
 * out. There are none where a section follows it that the type does not declare.
 */
export function privateKeys(node: YamlNode, patch: MapPatch, known: Survey): string[] {
  if (!known.hasMerges || known.followed.has(node) || node.isTag) return [];
  const renamed = new Set(Object.entries(patch.renames ?? {}).flat());
  return [...known.costs.get(node) ?? []].filter(([key, cost]) => {
    const edit = get(patch.edits, key) as Edit;
    return cost >= TOO_COSTLY && edit && edit.kind !== "remove" && !renamed.has(key);
  }).map(([key]) => key);
}

/**
 * The data for a mapping that moves its anchor, and its entries after `shared`, into a merge of its
 * own. What it then holds beside that merge reaches no other place.
 */
export function beneathAnchor(node: YamlNode, shared: Patch | undefined, own: Entry[]): Collection {
  const entries = entriesAfter(node, shared, (entry, patch) => new Moved(entry, patch));
  const data = new Anchored(node.anchor!, entries);
  const merge = { key: "<<", spelling: new Scalar("<<", ""), data };
  return new Collection("map", [merge, ...own], node.flow);
}
