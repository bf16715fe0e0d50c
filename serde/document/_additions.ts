// The keys that a patch adds, for a second look at the edited text.
import { get, isPlain } from "../../core/_objects.ts";
import { type CommentedOut, commentedOutIn } from "./_commented_out.ts";
import { childOf, type Node } from "./_node.ts";
import { movedIn, type Patch } from "./_patch.ts";

/** The new keys of one mapping. `path` leads to it in the edited text. */
export interface Addition {
  path: (string | number)[];
  keys: string[];
}

function additionsOf(node: Node | undefined, patch: Patch, path: Addition["path"]): Addition[] {
  if (patch.kind === "replace") {
    return isPlain(patch.data) ? [{ path, keys: Object.keys(patch.data) }] : [];
  }
  if (patch.kind === "list") {
    return patch.items.flatMap(({ from, patch }, index) =>
      patch && from !== undefined ? additionsOf(childOf(node!, from), patch, [...path, index]) : []
    );
  }
  const keys: string[] = [];
  const renamed = new Set(Object.entries(patch.renames ?? {}).flat());
  const inner = Object.entries(patch.edits).flatMap(([key, edit]) => {
    if (edit.kind === "remove" || renamed.has(key)) return [];
    const child = childOf(node!, key);
    if (child) return additionsOf(child, edit, [...path, key]);
    if (!movedIn(edit).size && get(patch.before ?? {}, key) === undefined) keys.push(key);
    return [];
  });
  return [{ path, keys }, ...inner];
}

/** The keys that `patch` adds with no place of their own, and that `text` has commented out. */
export function uncommentedBy(text: string, root: Node | undefined, patch: Patch): Addition[] {
  const all = additionsOf(root, patch, []).filter(({ keys }) => keys.length);
  const known = new Set(
    all.length ? commentedOutIn(text, [0, text.length]).map(({ key }) => key) : [],
  );
  return all.map(({ path, keys }) => ({ path, keys: keys.filter((key) => known.has(key)) }))
    .filter(({ keys }) => keys.length);
}

/** The mapping of an addition in the edited text, unless an alias stands for it. */
export function mappingOf(root: Node | undefined, { path }: Addition): Node | undefined {
  return path.reduce((node, key) => node && !node.target ? childOf(node, key) : undefined, root);
}

/** The entries of `node` under `keys`, each with the last of `settings` that has its key. */
export function withSettings(
  node: Node,
  keys: string[],
  settings: CommentedOut[],
): [Node, CommentedOut][] {
  const byKey = new Map(settings.map((setting) => [setting.key, setting]));
  return keys.flatMap((key): [Node, CommentedOut][] => {
    const [entry, setting] = [childOf(node, key), byKey.get(key)];
    return entry?.parent === node && setting ? [[entry, setting]] : [];
  });
}
