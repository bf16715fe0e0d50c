// Converts nodes into data for the printer, for when their text cannot be reused. Such data has no
// comments.
import { getOrAdd } from "../../../core/_objects.ts";
import { type MapPatch, Moved, type Patch, replace, rowsOf, stays } from "../../document/_patch.ts";
import { isPair, mergeSources, YamlNode } from "../_node.ts";
import {
  Anchored,
  Collection,
  collectionOf,
  type Entry,
  Scalar,
  scalarOf,
  withEntries,
} from "../_print.ts";

type Convert = (node: YamlNode, patch?: Patch) => unknown;

/**
 * The entries of `node` after `patch`. `value` and `key` convert each old entry's nodes to data.
 */
export function entriesAfter(
  node: YamlNode,
  patch: Patch | undefined,
  value: Convert,
  key: Convert = asWritten,
): Collection {
  const rows = rowsOf(node, patch?.kind === "replace" ? undefined : patch).filter(stays);
  const entries = rows.map((row): Entry => {
    if (!row.node) return { key: row.key, data: row.patch.data };
    const origin = row.node;
    const entry = { key: row.key, data: value(origin, row.patch), origin };
    if (row.key === undefined || row.renamed || origin.parent!.isTag) return entry;
    const spelling = origin.keyNode ? key(origin.keyNode) : new Scalar(row.key, "");
    return { ...entry, spelling: spelling as Entry["spelling"] };
  });
  return new Collection(node.children ? "map" : "list", entries, node.flow, node.tag);
}

/**
 * `node` after `patch`, as data that keeps its anchors, aliases and `<<` keys. The patch must have
 * been through `adjustForAnchors`.
 */
export function asWritten(node: YamlNode, patch?: Patch): unknown {
  if (patch?.kind === "replace") return patch.data;
  if (node.target) return node;
  const data = node.entries ? entriesAfter(node, patch, asWritten) : scalarOf(node);
  return node.anchor ? new Anchored(node.anchor, data) : data;
}

/**
 * All aliases of a node share one copy. Otherwise five levels of ten aliases would make 100,000.
 */
const copiesOfAnchored = new WeakMap<YamlNode, unknown>();

/** `node` after `patch`, as data in which aliases and `<<` keys are replaced by their values. */
export function copyOf(node: YamlNode, patch?: Patch): unknown {
  if (patch?.kind === "replace") return patch.data;
  const value = node.target ?? node;
  if (!value.entries) return scalarOf(value);
  const copy = (): Collection =>
    entriesAfter(value.children ? withoutMerges(value) : value, patch, copyOf, copyOf);
  return value.anchor && !patch ? getOrAdd(copiesOfAnchored, value, copy) : copy();
}

/**
 * A copy of a mapping in which each `<<` is replaced by the entries that it brings in, and each
 * duplicate key is dropped.
 */
function withoutMerges(node: YamlNode): YamlNode {
  const found = new Set<YamlNode>();
  const visited = new Set<YamlNode>();
  (function collect(source: YamlNode): void {
    if (visited.has(source)) return;
    visited.add(source);
    for (const entry of source.entries!) {
      const sources = entry.merge ? mergeSources(entry) : [];
      sources.forEach(collect);
      if (entry.merge ? !sources.length : node.children![entry.key!] === entry) found.add(entry);
    }
  })(node);
  return Object.assign(new YamlNode("map", 0), node, { entries: [...found] });
}

/**
 * Replaces the aliases and `<<` keys in `data`, taking each anchored node's value from `values`.
 */
export function resolveAliases(data: unknown, values: Map<YamlNode, unknown>): unknown {
  if (data instanceof YamlNode) return values.get(data.target!);
  if (data instanceof Anchored) return resolveAliases(data.data, values);
  if (data instanceof Moved) return resolveAliases(asWritten(data.node, data.patch), values);
  const collection = collectionOf(data);
  if (!collection) return data;
  const entries = collection.entries
    .map((entry) => ({ ...entry, data: resolveAliases(entry.data, values) }));
  if (collection.kind === "list") return withEntries(collection, entries);
  const merges = entries.filter(isMerge).map((entry) => entry.data);
  const own = entries.filter((entry) => !isMerge(entry));
  const byKey = new Map([...mergedFrom(merges), ...own].map((entry) => [entry.key, entry]));
  return withEntries(collection, [...byKey.values()]);
}

export function isMerge({ key, spelling, origin }: Entry): boolean {
  return origin ? !!origin.merge : key === "<<" && !!spelling;
}

/**
 * The mappings in a resolved `<<` value, or `undefined` if it is no mapping or list of mappings.
 */
export function mappingsIn(value: unknown): Collection[] | undefined {
  const list = collectionOf(value);
  const all = list?.kind === "list" ? list.entries.map(({ data }) => collectionOf(data)) : [list];
  return all.every((one) => one?.kind === "map") ? all as Collection[] : undefined;
}

/**
 * The entries that these resolved `<<` values bring in. Where a key repeats, the last entry wins.
 */
export function mergedFrom(values: unknown[]): Entry[] {
  return values.flatMap((value) => mappingsIn(value)?.reverse() ?? [])
    .flatMap((mapping) => mapping.entries);
}

/**
 * `patch`, if it can be applied to the existing text of `node`. Otherwise a patch that replaces the
 * whole value, as when a block loses its last entry or `{}` gets its first. For `!Ref X`, which is
 * read as a mapping, the result is the patch for `X`.
 */
export function applicablePatch(node: YamlNode, patch: Patch | undefined): Patch | undefined {
  if (!patch || patch.kind === "replace" || node.flow && node.entries!.length) return patch;
  const rows = rowsOf(node, patch).filter(stays);
  if (node.isTag) {
    const [row, other] = rows;
    const sameTag = row?.node && !row.renamed && !other;
    const inner = sameTag ? applicablePatch(row.node, row.patch as Patch | undefined) : undefined;
    if (sameTag && inner?.kind !== "replace") return inner;
  } else if ((rows.length || (patch as MapPatch).mayBeBare) && !node.flow && !isPair(node)) {
    return patch;
  }
  const data = asWritten(node, patch);
  const { kind, entries, tag } = (data instanceof Anchored ? data.data : data) as Collection;
  const block = new Collection(kind, entries, false, tag);
  return replace(node.anchor ? new Anchored(node.anchor, block) : block);
}
