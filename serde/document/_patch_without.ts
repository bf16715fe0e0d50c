import type { Path } from "../../core/_context.ts";
import { isPlain, put } from "../../core/_objects.ts";
import { Moved, type Patch, type Remove, replace } from "./_patch.ts";

/** The rest of each path, by its first key. */
function byFirstKey(paths: Path[]): Map<string | number, Path[]> {
  const rests = new Map<string | number, Path[]>();
  for (const [key, ...rest] of paths) if (!rests.get(key)?.push(rest)) rests.set(key, [rest]);
  return rests;
}

/** `patch` without what it does at the `paths` of the old text, if anything is left of it. */
export function without(patch: Patch | undefined, paths: Path[] = []): Patch | undefined {
  if (!patch || !paths.length) return patch;
  if (paths.some((path) => !path.length)) return;
  if (patch.kind === "replace") {
    const data = dataWithout(patch.data, paths);
    return data === undefined ? data : replace(data);
  }
  const rests = byFirstKey(paths);
  if (patch.kind === "list") {
    const items = patch.items.map(({ from, patch }) => ({
      from,
      patch: from === undefined ? patch : without(patch, rests.get(from)),
    }));
    return { ...patch, items };
  }
  const oldKeys = new Map(Object.entries(patch.renames ?? {}).map(([old, key]) => [key, old]));
  const edits: Record<string, Patch | Remove> = {};
  for (const [key, edit] of Object.entries(patch.edits)) {
    const inside = rests.get(oldKeys.get(key) ?? key);
    if (edit.kind !== "remove") put(edits, key, without(edit, inside));
    else if (!inside?.some((path) => !path.length)) put(edits, key, edit);
  }
  return Object.keys(edits).length || oldKeys.size ? { ...patch, edits } : undefined;
}

function dataWithout(data: unknown, paths: Path[] = []): unknown {
  if (paths.some((path) => !path.length)) return;
  if (!paths.length || data instanceof Moved || !isPlain(data)) return data;
  const rests = byFirstKey(paths);
  const left = {};
  for (const [key, child] of Object.entries(data)) {
    put(left, key, dataWithout(child, rests.get(key)));
  }
  return Object.keys(left).length || !Object.keys(data).length ? left : undefined;
}
