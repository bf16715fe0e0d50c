// Applies the difference between two values to stored JSON data, and leaves the rest of it alone.
import { begin } from "../../core/_context.ts";
import { equalPlain } from "../../core/_equal.ts";
import type { Field, Impl } from "../../core/_impl.ts";
import { type Dict, get, isPlain, keysOf, put } from "../../core/_objects.ts";
import { write } from "../../core/_walk.ts";
import { barePresent, unwrap } from "../../core/_wrappers.ts";

/** What a section knows of one key. An undeclared key that is kept has no type. */
type Key = Partial<Field>;

/** The key that is written as `name`, or `undefined` if `type` is not a section. */
export function keyIn(type: Impl | undefined, name?: string | number): Key | undefined {
  const shape = type && barePresent(type);
  if (shape?.kind === "merging") return { type: shape.defaults.get(name as string) ?? shape.entry };
  const struct = shape?.kind === "flattened"
    ? shape.flat
    : shape?.kind === "section"
    ? shape.struct
    : shape;
  if (struct?.kind !== "struct") return;
  return struct.fields.find((field) =>
    field.name === name || field.alias?.includes(name as string)
  ) ?? {};
}

/**
 * Returns `stored` with the change from `before` to `after`, or `stored` itself if there is nothing
 * to do. `undefined` stands for a missing key. No argument is modified.
 *
 * `before` and `after` are written forms with every default, which show what has changed. `minimal`
 * is `after` without its defaults, and is what gets stored.
 *
 * In a changed section at `depth` or deeper, every key counts as changed.
 */
export function patch(
  type: Impl | undefined,
  stored: unknown,
  before: unknown,
  after: unknown,
  minimal: unknown,
  depth = Infinity,
): unknown {
  const isChanged = !equalPlain(before, after);
  const isByKey = isPlain(after) && keyIn(type);
  // An unchanged section may still lack a generated value, unless it is default or a bad entry.
  if (!isChanged && !(isByKey && minimal && isPlain(stored ?? {}))) return stored;
  if (!isByKey) return minimal;

  const old = isPlain(before) && (depth > 0 || !isChanged) ? before : {};
  // Even a default section is written with some keys, such as its `always` fields.
  const written = (minimal ?? write(type!, type!.default(), begin("write"))) as Dict;
  const result = { ...withOldKeysMoved(type, isPlain(stored) ? stored : {}, old, after) };
  let isTouched = isChanged;
  for (const name of keysOf({ ...old, ...after })) {
    const { type: child, alias, generate, always, required } = keyIn(type, name)!;
    const spellings = alias
      ? keysOf(result).filter((key) => key === name || alias.includes(key))
      : [name];
    // Of several spellings, a read takes the last.
    const entry = get(result, spellings.at(-1) ?? name);
    const least = get(written, name);
    const patched = patch(child, entry, get(old, name), get(after, name), least, depth - 1);
    if (patched !== entry) {
      for (const key of spellings) if (key !== name || patched === undefined) delete result[key];
      put(result, name, patched);
      isTouched = true;
    } else if (entry === undefined && (generate || always || required && !stored)) {
      put(result, name, least);
      isTouched ||= !!generate;
    }
  }
  if (!isTouched) return stored;
  // A section that is not default stays even if it is empty, as an optional one that is present.
  const isNeedless = !minimal && (!keysOf(result).length || equalPlain(result, written));
  return isNeedless ? undefined : result;
}

/** `data` after those migrations of `type`, and of the types that it wraps, whose keys change. */
function withOldKeysMoved(type: Impl | undefined, data: Dict, before: Dict, after: Dict): Dict {
  for (; type; type = "inner" in type ? type.inner : unwrap(type)) {
    if (type.kind === "migrated") data = type.moveOldKeys(data, before, after);
  }
  return data;
}
