// Adjusts a patch for anchors (`&x`), aliases (`*x`) and merges (`<<: *x`). A `View` says what the
// type expects at one path of the edited text. A path that the type does not declare has none.
import { type Dict, get, put } from "../../../core/_objects.ts";
import { childOf, ownEntry } from "../../document/_node.ts";
import {
  CAUTIOUS_VIEW,
  type ListPatch,
  type MapPatch,
  Moved,
  movedIn,
  type Patch,
  REMOVE,
  replace,
  type Row,
  rowsOf,
  stays,
  type View,
} from "../../document/_patch.ts";
import { mergeSources, type YamlNode } from "../_node.ts";
import { Anchored, collectionOf, withEntries } from "../_print.ts";
import { Findings, Walk } from "./_aliases.ts";
import { asWritten, copyOf, resolveAliases } from "./_copies.ts";
import {
  compensateMerges,
  editsInside,
  keysOutsideAnchor,
  withAnchorInMerge,
  withOwnRenames,
} from "./_merge_keys.ts";

/**
 * The most walks that look for defaults to keep. After that, an alias of a removed default is
 * replaced by its value, which is correct but makes the text longer.
 */
const MAX_WALKS = 8;

/**
 * `patch` was planned as if every path had its own text, but an anchor shares its text with its
 * aliases. This returns a patch after which every declared path reads as planned, and every alias
 * comes after its anchor. It walks the text several times, because the best edit of an anchor
 * depends on the aliases below it.
 */
export function adjustForAnchors(root: YamlNode, patch: Patch, view: View): Patch | undefined {
  const moved = movedIn(patch);
  function walkOnce(known: Findings, found?: Findings): Patch | undefined {
    return visitEntry(new Walk(moved, known, found), root, patch, view);
  }
  let findings = new Findings();
  for (let round = 0; root.linked && round < MAX_WALKS; round++) {
    const known = findings.onlyMissed();
    walkOnce(known, findings = findings.onlyMissed());
    // A walk may decide to keep an entry, whose own aliases may need more entries. Stop when none
    // do.
    if (findings.missed.size === known.missed.size && findings.needed.size === known.needed.size) {
      break;
    }
  }
  if (root.linked && moved.size) {
    // An entry that is moved out of an alias or a merge still has its text under the anchor.
    noteStaying(root, walkOnce(findings), findings.staying);
  }
  return walkOnce(findings);
}

/** Adds to `staying` each node at or below `node` that `patch` neither replaces nor removes. */
function noteStaying(node: YamlNode, patch: Patch | undefined, staying: Set<YamlNode>): void {
  if (patch?.kind === "replace") return;
  staying.add(node);
  for (const row of node.entries ? rowsOf(node, patch) : []) {
    if (row.node && stays(row)) noteStaying(row.node, row.patch, staying);
  }
}

/**
 * Whether a node is inside an anchored node or a `<<` value, so that several paths may lead to it.
 */
function isShared({ parent }: YamlNode): boolean {
  return !!parent && (!!parent.anchor || !!parent.merge || isShared(parent));
}

/** The adjusted patch for `node`. `view` is `undefined` if the type does not declare the path. */
function visit(walk: Walk, node: YamlNode, patch?: Patch, view?: View): Patch | undefined {
  if (!patch && !node.linked) return;
  if (patch) view ??= CAUTIOUS_VIEW;
  if (node.target) {
    const copy = walk.replacementFor(node, patch, view);
    return copy && replace(visitData(walk, copy.data, view));
  }
  // A value that moves takes its anchor along.
  const anchorLeaves = patch?.kind === "replace" &&
    (walk.moved.has(node) || patch.data instanceof Moved);
  if (!node.anchor || anchorLeaves) return visitContent(walk, node, patch, view);

  const keys = patch?.kind === "map" ? keysOutsideAnchor(node, patch, walk.known) : [];
  if (!keys.length) return visitAnchored(walk, node, patch, view);
  const edits = { ...(patch as MapPatch).edits };
  const own = keys.map((key) => ({ key, data: copyOf(childOf(node, key)!, edits[key] as Patch) }));
  for (const key of keys) {
    delete edits[key];
    // The old value stays under the anchor, so anything that the edit moves out of it must be
    // copied.
    const old = ownEntry(node, key);
    if (old) noteStaying(old, undefined, walk.known.staying);
  }
  const shared = visitAnchored(walk, node, { ...patch as MapPatch, edits }, CAUTIOUS_VIEW);
  for (const entry of own) entry.data = visitData(walk, entry.data, view!.at(entry.key));
  return replace(withAnchorInMerge(node, shared, own));
}

function visitAnchored(
  walk: Walk,
  node: YamlNode,
  planned?: Patch,
  view?: View,
): Patch | undefined {
  const { bindings } = walk;
  bindings.open(node);
  walk.found.written.add(node);
  const patch = visitContent(walk, node, planned, view);
  const value = resolveAliases(asWritten(node, patch), bindings.values);
  if (!patch && bindings.aliasesAreUnchanged(node)) bindings.unchanged.set(value, copyOf(node));
  bindings.values.set(node, value);
  return patch?.kind === "replace" ? replace(new Anchored(node.anchor!, patch.data)) : patch;
}

function visitContent(walk: Walk, node: YamlNode, patch?: Patch, view?: View): Patch | undefined {
  if (patch?.kind === "replace") return replace(visitData(walk, patch.data, view));
  if (node.children) return visitMap(walk, node, patch as MapPatch | undefined, view);
  if (!node.entries) return;
  const planned = (patch as ListPatch | undefined)?.items ??
    node.entries.map((_, from): ListPatch["items"][number] => ({ from }));
  const items = planned.map(({ from, patch }, index) => ({
    from,
    patch: visitEntry(walk, node.entries![from ?? -1], patch, view?.at(index)),
  }));
  return patch || items.some((item) => item.patch) ? { kind: "list", items } : undefined;
}

/** Like `visit`, for an entry of a collection. `node` is `undefined` for a new entry. */
function visitEntry(walk: Walk, node?: YamlNode, patch?: Patch, view?: View): Patch | undefined {
  if (!node) return replace(visitData(walk, Object(patch).data, view));
  if (node.linked && !(patch?.kind === "replace" && walk.moved.has(node))) {
    walk.found.staying.add(node);
  }
  return visit(walk, node, patch, view);
}

/** `data`, with the patch of each `Moved` entry inside it adjusted. */
function visitData(walk: Walk, data: unknown, view?: View): unknown {
  if (!walk.moved.size) return data;
  if (data instanceof Moved) {
    const { node, patch } = data;
    const isCopy = walk.known.staying.has(node) || walk.arrived.has(node);
    walk.arrived.add(node);
    // Copy only the value. Some parsers refuse a repeated anchor, and comments should not repeat.
    if (isCopy && (hasAnchor(node) || isShared(node))) {
      return visitData(walk, copyOf(node, patch), view);
    }
    return new Moved(node, visit(walk, node, patch, view));
  }
  const collection = collectionOf(data);
  const entries = collection?.entries.map((entry, index) => ({
    ...entry,
    data: visitData(walk, entry.data, view?.at(entry.key ?? index)),
  }));
  return collection ? withEntries(collection, entries!) : data;
}

function hasAnchor(node: YamlNode): boolean {
  return !!node.anchor || !!node.linked &&
      !!node.entries?.some((entry) => entry.keyNode?.anchor || hasAnchor(entry));
}

/** Whether `patch` writes a default value, as opposed to writing `null` or moving entries. */
function isReset(patch: Patch | undefined): boolean {
  return !!patch && !(patch.kind === "replace" && patch.data == null) && !movedIn(patch).size;
}

function visitMap(walk: Walk, node: YamlNode, patch?: MapPatch, view?: View): Patch | undefined {
  const planned = withOwnRenames(node, patch ?? { kind: "map", edits: {} });
  const edits: Dict = { ...planned.edits };
  const renames = { ...planned.renames };
  const unnamed: MapPatch["unnamed"] = new Map();
  const result = { ...planned, edits: edits as MapPatch["edits"], renames, unnamed };
  const merges = new Map<YamlNode, Patch | undefined>();
  const done = new Set<string | undefined>();

  function setEdit(key: string, edit: Patch | undefined): void {
    if (edit) put(edits, key, edit);
    else delete edits[key];
  }

  function visitRow(row: Row<YamlNode>): void {
    const { node: entry, key, patch } = row;
    if (patch?.kind === "remove") return;
    if (entry?.keyNode && !Object(row).renamed && !walk.keyStays(entry.keyNode)) {
      put(renames, key!, key);
    }
    if (entry?.merge && mergeSources(entry).length) {
      const inside = editsInside(entry, wanted, walk);
      const adjusted = inside
        ? visitEntry(walk, entry, inside, viewOfKeys(view, inside.edits))
        : visitMerge(walk, entry, view);
      merges.set(entry, adjusted);
    } else if (entry && node.children![entry.key!] !== entry) {
      unnamed!.set(entry, visitEntry(walk, entry));
    } else if (patch || entry?.linked) {
      setEdit(key!, visitEntry(walk, entry, patch, view?.at(key!)));
    }
    if (!entry?.merge) done.add(key);
  }

  // The plan removes a key that is at its default. Keep the key if an alias or a merge uses it.
  for (const [key, edit] of Object.entries(planned.edits)) {
    if (edit.kind !== "remove" || get(renames, key)) continue;
    const entry = ownEntry(node, key);
    if (!entry || !walk.known.missed.has(entry)) continue;
    if (view?.at(key)?.reads(entry)) delete edits[key];
    else if (walk.known.needed.has(entry) && isReset(edit.inPlace)) setEdit(key, edit.inPlace);
  }
  const wanted = { ...planned, edits: { ...result.edits } };
  const isUsable = (row: Row): boolean => !!row.node?.merge && !!mergeSources(row.node).length;
  let rows = rowsOf(node, result);
  const [first, last] = [rows.findIndex(isUsable), rows.findLastIndex(isUsable)];
  if (first >= 0) {
    walk.found.hasMerges = true;
    rows.slice(0, first).forEach(visitRow);
    const unbind = walk.bindings.checkpoint();
    rows.slice(first, last + 1).forEach(visitRow);
    const compensation = compensateMerges(node, wanted, merges, view, walk);
    for (const [key, edit] of compensation.edits) if (!done.has(key)) setEdit(key, edit);
    if (compensation.unmerge) unbind();
    for (const [entry, patch] of merges) unnamed.set(entry, compensation.unmerge ? REMOVE : patch);
    const lastMerge = rows[last].node;
    rows = rowsOf(node, result);
    rows = rows.slice(rows.findIndex((row) => row.node === lastMerge) + 1);
  }
  rows.forEach(visitRow);
  const changes = [...Object.keys(edits), ...Object.keys(renames), ...unnamed.values()];
  return changes.some((change) => change !== undefined) ? result : undefined;
}

/** `view`, with every key treated as undeclared except the keys of `edits`. */
function viewOfKeys(view: View | undefined, edits: Dict): View {
  const at = (key: string | number): View | undefined =>
    Object.hasOwn(edits, key) ? view?.at(key) : undefined;
  return { ...CAUTIOUS_VIEW, strict: false, at };
}

/**
 * Leaves the aliases in a `<<` value alone, even if their anchors change, and replaces only those
 * whose anchors are gone. `compensateMerges` then overrides any merged key that is wrong.
 */
function visitMerge(walk: Walk, node: YamlNode, view?: View): Patch | undefined {
  if (node.target) {
    if (walk.bindings.reaches(node.target)) return;
    walk.found.addMissed(node.target, view);
    return walk.inlineAlias(node);
  }
  if (node.children || node.anchor) return visitEntry(walk, node);
  const items = node.entries!.map((entry, from) => ({
    from,
    patch: visitMerge(walk, entry, view),
  }));
  return items.some((item) => item.patch) ? { kind: "list", items } : undefined;
}
