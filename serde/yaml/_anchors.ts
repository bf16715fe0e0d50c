import { abort, type Context } from "../../core/_context.ts";
import { equalPlain } from "../../core/_equal.ts";
import { type Dict, get, put } from "../../core/_objects.ts";
import { childOf, type Node } from "../document/_node.ts";
import {
  type ListPatch,
  type MapPatch,
  type Patch,
  type Remove,
  replace,
} from "../document/_patch.ts";
import { mergeSources } from "./_tree.ts";

type Edit = Patch | Remove | undefined;

/** What `node` holds after `patch`, with aliases and merges spelt out. Scalars stay nodes. */
function spellOut(node: Node, patch?: Patch): unknown {
  if (patch?.kind === "replace") return patch.data;
  node = node.target ?? node;
  if (node.kind === "scalar") return node;
  if (!node.children) {
    return (patch as ListPatch | undefined)?.items
      .map(({ from = 0, patch }) => spellOut(node.entries![from], patch)) ??
      node.entries!.map((item) => spellOut(item));
  }
  const edits = (patch as MapPatch | undefined)?.edits ?? {};
  const data = {};
  for (const key of Object.keys({ ...node.children, ...edits })) {
    const edit = get(edits, key) as Edit;
    if (edit?.kind !== "remove") put(data, key, spellOut(childOf(node, key)!, edit));
  }
  return data;
}

function isLinked(node: Node): boolean {
  return !!(node.anchor || node.target || node.keyNode || node.entries?.some(isLinked));
}

/**
 * A plan treats each place as if it had its own text, but anchors share theirs. This rewrites it
 * so that an edit reaches its own place alone: an alias that would change, or must, is spelt out.
 * Anchors come before their aliases, so one walk in the order of the text is enough.
 */
export function untangle(root: Node, patch: Patch, context: Context): Patch {
  /** What becomes of each anchored node that does not stay as it is. */
  const fates = new Map<Node, Patch | Remove>();

  function drop(node: Node): void {
    if (node.anchor) fates.set(node, { kind: "remove" });
    if (node.keyNode) drop(node.keyNode);
    node.entries?.forEach(drop);
  }

  function visit(node: Node, patch: Patch | undefined): Patch | undefined {
    if (node.keyNode?.target && fates.has(node.keyNode.target)) {
      abort(context, "a key is an alias of a value that changes; write that key out first");
    }
    if (node.target) {
      const follows = equalPlain(fates.get(node.target), patch);
      return follows ? undefined : replace(spellOut(node, patch));
    }
    if (node.anchor && patch) fates.set(node, patch);
    if (patch?.kind === "replace") node.entries?.forEach(drop);
    if (patch?.kind === "replace" || node.kind === "scalar") return patch;
    return node.children ? visitMap(node, patch as MapPatch) : visitList(node, patch as ListPatch);
  }

  function visitList(node: Node, patch: ListPatch | undefined): Patch | undefined {
    const entries = node.entries!;
    const items = patch?.items.map((item) => ({ ...item })) ??
      entries.map((_, from): ListPatch["items"][number] => ({ from }));
    const olds = items.filter((item) => item.from !== undefined);
    const reordered = olds.some((item, index) => index && item.from! < olds[index - 1].from!);
    const bySource = new Map(olds.map((item) => [item.from, item]));
    entries.forEach((entry, index) => {
      const item = bySource.get(index);
      if (!item) return drop(entry);
      // Moving could put an alias before its anchor.
      if (reordered && isLinked(entry)) {
        item.patch = replace(spellOut(entry, item.patch));
        drop(entry);
      } else item.patch = visit(entry, item.patch);
      // The pair in `[a: 1]` has no brackets to edit within.
      if (node.flow && !entry.flow && item.patch?.kind === "map") {
        item.patch = replace(spellOut(entry, item.patch));
        drop(entry);
      }
    });
    return patch || items.some((item) => item.patch) ? { kind: "list", items } : undefined;
  }

  function visitMap(node: Node, patch: MapPatch | undefined): Patch | undefined {
    const planned = patch?.edits ?? {};
    const edits: Dict = { ...planned };
    let unmerge = false;
    let overrides: [string, Patch][] = [];
    for (const entry of node.entries!) {
      const edit = get(planned, entry.key!) as Edit;
      if (entry.merge) {
        unmerge = mustUnmerge(node, entry, planned);
        if (unmerge) drop(entry);
        overrides = overridesOf(node, entry, planned, unmerge);
      } else if (edit?.kind === "remove") drop(entry);
      else {
        delete edits[entry.key!];
        put(edits, entry.key!, visit(entry, edit));
      }
    }
    for (const [key, edit] of overrides) put(edits, key, edit);
    const changed = unmerge || Object.keys(edits).length;
    return changed ? { kind: "map", edits: edits as MapPatch["edits"], unmerge } : undefined;
  }

  /** Whether keys of the mapping's own cannot make up for what the `<<` would bring in. */
  function mustUnmerge(node: Node, merge: Node, planned: MapPatch["edits"]): boolean {
    const sources = mergeSources(merge);
    if (merge.target && merge.target !== sources[0] && fates.has(merge.target)) return true;
    const written = merge.kind === "list" ? merge.entries! : [merge];
    if (written.some((source) => !source.target && visit(source, undefined))) return true;
    return sources.some((source) => {
      const fate = fates.get(source);
      if (fate && fate.kind !== "map") return true;
      return Object.keys({ ...source.children, ...fate?.edits }).some((key) => {
        const edit = get(planned, key) as Edit;
        return edit ? edit.kind === "remove" && edit.instead === undefined : !childOf(node, key);
      });
    });
  }

  /** The keys that the mapping must now hold itself. */
  function overridesOf(
    node: Node,
    merge: Node,
    planned: MapPatch["edits"],
    unmerge: boolean,
  ): [string, Patch][] {
    const own = new Set(node.entries!.map((entry) => entry.merge ? undefined : entry.key));
    const sources = mergeSources(merge);
    const editedAtSource = (key: string): boolean =>
      sources.some((source) => get((fates.get(source) as MapPatch)?.edits ?? {}, key));
    return Object.entries(node.children!).flatMap(([key, child]): [string, Patch][] => {
      const edit = get(planned, key) as Edit;
      if (edit?.kind === "remove") {
        const showsThrough = editedAtSource(key) || sources.some((source) => childOf(source, key));
        return !unmerge && showsThrough ? [[key, replace(edit.instead)]] : [];
      }
      const needed = !own.has(key) && (unmerge || edit || editedAtSource(key));
      return needed ? [[key, replace(spellOut(child, edit))]] : [];
    });
  }

  return visit(root, patch) ?? patch;
}
