// The patch that moves an entry of a text to another key, or drops it.
import type { Path } from "../../core/_context.ts";
import type { Move } from "../../core/_impl.ts";
import { type Dict, get, isPlain, put } from "../../core/_objects.ts";
import { startsWith } from "../../derive/_paths.ts";
import { childOf, type Node } from "./_node.ts";
import { type ListPatch, type MapPatch, Moved, type Patch, REMOVE, replace } from "./_patch.ts";

export function nodeAt(root: Node | undefined, path: Path): Node | undefined {
  return path.reduce((node, key) => node && childOf(node, key), root);
}

export function emptyPatch(place: Node): MapPatch | ListPatch {
  const { children, entries } = place.target ?? place;
  if (children) return { kind: "map", edits: {} };
  return { kind: "list", items: entries!.map((_, from) => ({ from })) };
}

/** The patch for the mapping at `path`, within `patch`, which is that of `node`. */
function patchAt(node: Node, patch: MapPatch | ListPatch, [key, ...rest]: Path): MapPatch {
  if (key === undefined) return patch as MapPatch;
  const child = childOf(node, key)!;
  if (patch.kind === "list") {
    const item = patch.items[key as number];
    return patchAt(child, (item.patch ??= emptyPatch(child)) as MapPatch, rest);
  }
  if (!get(patch.edits, key as string)) put(patch.edits, key as string, emptyPatch(child));
  return patchAt(child, get(patch.edits, key as string) as MapPatch, rest);
}

/** Adds one move to the `patch` of `root`, if there is anything to move. */
export function addMove(root: Node, patch: MapPatch | ListPatch, move: Move): void {
  const { from, to, data, vacates = Infinity } = move;
  const source = from && nodeAt(root, from);
  if (from && !source) return;
  const parentOf = (path: Path): MapPatch => patchAt(root, patch, path.slice(0, -1));
  const keyOf = (path: Path): string => path.at(-1) as string;
  const change = data === undefined ? undefined : toward(source, data);

  if (from && to && from.length === to.length && startsWith(to, from.slice(0, -1))) {
    if (keyOf(from) !== keyOf(to)) parentOf(to).renames = { [keyOf(from)]: keyOf(to) };
    put(parentOf(to).edits, keyOf(to), change);
    return;
  }
  if (from) {
    let gone = from;
    const emptiesParent = (): boolean =>
      Object.keys(childrenAt(root, gone.slice(0, -1))!).length === 1 &&
      !(to && startsWith(to, gone.slice(0, -1)));
    while (gone.length - 1 > vacates && emptiesParent()) gone = gone.slice(0, -1);
    put(parentOf(gone).edits, keyOf(gone), { kind: "remove" });
  }
  if (to) {
    // It goes into the deepest mapping that stays, inside new ones for the rest of its path.
    const most = from && startsWith(to, from) ? from.length : to.length;
    let depth = 1;
    while (depth < most && isCollection(nodeAt(root, to.slice(0, depth)))) depth++;
    const nested = to.slice(depth)
      .reduceRight<unknown>(
        (inner, key) => ({ [key]: inner }),
        source ? new Moved(source, change) : data,
      );
    put(parentOf(to.slice(0, depth)).edits, to[depth - 1] as string, replace(nested));
  }
}

/** The patch that makes `data` of an entry. Keys and items that it has already keep their comments. */
function toward(place: Node | undefined, data: unknown): Patch {
  const { children, entries } = place?.target ?? place ?? {};
  if (entries && !children && Array.isArray(data) && data.length === entries.length) {
    return {
      kind: "list",
      items: data.map((item, from) => ({ from, patch: toward(entries[from], item) })),
    };
  }
  if (!children || !isPlain(data) || !Object.keys(data).some((key) => childOf(place!, key))) {
    return replace(data);
  }
  const edits: MapPatch["edits"] = {};
  for (const key of Object.keys(children)) put(edits, key, REMOVE);
  for (const [key, child] of Object.entries(data)) {
    put(edits, key, toward(childOf(place!, key), child));
  }
  return { kind: "map", edits };
}

function childrenAt(root: Node, path: Path): Dict | undefined {
  const node = nodeAt(root, path);
  return (node?.target ?? node)?.children;
}

function isCollection(node: Node | undefined): boolean {
  return !!(node?.target ?? node)?.entries;
}
