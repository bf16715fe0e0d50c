// Applies the difference between two values to stored JSON data, and leaves the rest of it alone.
import { begin } from "../../core/_context.ts";
import { equalPlain } from "../../core/_equal.ts";
import type { Field, Impl } from "../../core/_impl.ts";
import { type Dict, get, isPlain, put } from "../../core/_objects.ts";
import { write } from "../../core/_walk.ts";

/** The members by which a type of any kind leads to the types inside it. */
interface Parts {
  inner?: Impl;
  resolve?(): Impl;
  flat?: Impl;
  struct?: Impl;
  fields?: readonly Field[];
  item?: Impl;
  entry?: Impl;
  defaults?: ReadonlyMap<unknown, Impl>;
  moveOldKeys?(data: Dict, before: unknown, after: unknown): Dict;
}

/**
 * `type`, and each type inside it that has the same written form, down to the one with the keys:
 * those of a wrapper, of `optional` and `nullable`, and of a struct with flattened fields.
 */
export function withInnerTypes(type?: Impl): Parts[] {
  const parts = type as Parts | undefined;
  return parts
    ? [parts, ...withInnerTypes(parts.inner ?? parts.resolve?.() ?? parts.flat ?? parts.struct)]
    : [];
}

/**
 * What a section knows of the key that is written as `name`, or `undefined` if `type` is not a
 * section. A key has no type if a struct does not declare it, or if a record has no default for it
 * and it `isAbsent`.
 */
export function keyIn(type?: Impl, name?: unknown, isAbsent?: boolean): Partial<Field> | undefined {
  const { fields, defaults, entry } = withInnerTypes(type).pop() ?? {};
  if (defaults) return { type: defaults.get(name) ?? (isAbsent ? undefined : entry) };
  return fields &&
    (fields.find((field) => field.name === name || field.alias?.includes(name as string)) ?? {});
}

/** `form`, or the written form of the default where that is missing. */
function orDefault(type?: Impl, form?: unknown): unknown {
  return form === undefined ? write(type!, type!.default(), begin("write")) : form;
}

/**
 * Returns `stored` with the change from `before` to `after`, or `stored` itself if there is nothing
 * to do. `before` and `after` are written forms without their defaults, and `undefined` stands for a
 * missing key. No argument is modified.
 *
 * In a changed section at `depth` or deeper, every declared key counts as changed. With
 * `addsGenerated`, a section that has not changed still gets the generated values that it lacks.
 */
export function patch(
  type: Impl | undefined,
  stored: unknown,
  before: unknown,
  after: unknown,
  depth: number,
  addsGenerated?: boolean,
): unknown {
  const isChanged = depth < 0 || !equalPlain(before, after);
  // An unchanged section may still lack a generated value, unless it is default or a bad entry.
  if (!isChanged && !(addsGenerated && after && isPlain(stored ?? {}))) return stored;
  // Even a default section is written with some keys, such as its `always` fields.
  const wanted = keyIn(type) && orDefault(type, after);
  if (!isPlain(wanted)) return isChanged ? after : stored;

  const old: Dict = Object(orDefault(type, before));
  let result = isPlain(stored) ? { ...stored } : {};
  for (const layer of withInnerTypes(type)) {
    result = layer.moveOldKeys?.(result, old, wanted) ?? result;
  }
  let isTouched = isChanged;
  for (const key of Object.keys({ ...wanted, ...old, ...depth < 1 && result })) {
    const field = keyIn(type, key, get(wanted, key) === undefined)!;
    const { name = key } = field;
    const to = get(wanted, name);
    const spellings = Object.keys(result).filter((key) =>
      key === name || field.alias?.includes(key)
    );
    // Of several spellings, a read takes the last.
    const entry = get(result, spellings.at(-1) ?? name);
    const patched = patch(
      field.type,
      entry,
      get(old, name),
      to,
      isChanged && field.type ? depth - 1 : Infinity,
      addsGenerated,
    );
    if (patched !== entry) {
      for (const key of spellings) if (key !== name || patched === undefined) delete result[key];
      put(result, name, patched);
      isTouched = true;
    } else if (
      entry === undefined &&
      (field.generate || field.always || !isPlain(stored) && (field.required || !before))
    ) {
      // A new section needs its required keys, and under `cascade: false` those of its default.
      // `to` may be out of date, where another tab has removed the section that had the key.
      put(result, name, field.always ? orDefault(field.type) : to);
      isTouched ||= !!field.generate;
    }
  }
  if (!isTouched) return stored;
  // A section that is not default stays even if it is empty, as an optional one that is present.
  if (after || Object.keys(result).length && !equalPlain(result, wanted)) return result;
}
