// Helpers for the store's `value`: comparing it, reusing its unchanged objects, and freezing it.
//
// A `Place` is a position in the settings type. A section is an object that layers merge key by
// key.
import { equal, equalItems, equalPlain, equalValues } from "../core/_equal.ts";
import { get, isPlain, keysOf, mapValues, put, same } from "../core/_objects.ts";
import { inheritOrigin } from "../core/_origins.ts";
import { presentConversionIn } from "../core/_wrappers.ts";
import { isSection, isUntransformedSection, partAt, type Place, placesIn } from "./_place.ts";

/**
 * Deep equality of arrays, plain objects and primitives. Any two other objects, such as two dates,
 * count as equal here, and are left to the type's own comparison.
 */
function equalUntyped(a: unknown, b: unknown): boolean {
  if (Array.isArray(b)) return equalItems(a, b, equalUntyped);
  if (isPlain(b)) return isPlain(a) && equalValues(a, b, keysOf(a), keysOf(b), equalUntyped);
  return typeof a === "object" && typeof b === "object" ? !a === !b : same(a, b);
}

/**
 * Whether two values of a setting are equal. This is stricter than the type's own equality, which
 * skips `ignore` fields and may use a field's custom comparison (`with`).
 */
export function isSame({ type }: Place, a: unknown, b: unknown): boolean {
  if (a === undefined || b === undefined) return a === b;
  return equalUntyped(a, b) && equal(type.kind === "field" ? type.base : type, a, b);
}

/** Like `reuseUnchanged`, for the output of a schema's transform, whose shape no type describes. */
function reuseUnchangedUntyped(old: unknown, fresh: unknown): unknown {
  if (equalPlain(old, fresh)) return old;
  if (!isPlain(old) || !isPlain(fresh)) return fresh;
  return mapValues(fresh, (part, key) => reuseUnchangedUntyped(get(old, key), part));
}

/**
 * Returns a value equal to `fresh` that reuses the objects of `old` wherever nothing changed. If
 * only `editor` changed, then `result.server === old.server`.
 */
export function reuseUnchanged(place: Place, old: unknown, fresh: unknown): unknown {
  if (!isUntransformedSection(place, old) || !isUntransformedSection(place, fresh)) {
    if (isSame(place, old, fresh)) return old;
    return isSection(place, fresh) && isPlain(old) ? reuseUnchangedUntyped(old, fresh) : fresh;
  }
  const shared = { ...fresh };
  let isUnchanged = true;
  for (const child of placesIn(place, old, fresh)) {
    const part = reuseUnchanged(child, partAt(old, child), partAt(fresh, child));
    put(shared, child.keys.at(-1)!, part);
    isUnchanged &&= same(part, partAt(old, child));
  }
  return isUnchanged ? old : shared;
}

/**
 * Undoes the schema transforms of the sections in `value`, giving the shape that layers store. If a
 * transform turns `{ host, port }` into `{ url }`, this returns `{ host, port }`. A section whose
 * original is not known becomes `undefined`.
 */
export function beforeTransforms(place: Place, value: unknown): unknown {
  if (value == null || !isSection(place, {})) return value;
  const converted = presentConversionIn(place.type);
  if (converted) {
    return beforeTransforms(
      { ...place, type: converted.inner },
      converted.conversion.source(value),
    );
  }
  if (!isSection(place, value)) return value;
  const input = {};
  inheritOrigin(value, input);
  for (const child of placesIn(place, value)) {
    put(input, child.keys.at(-1)!, beforeTransforms(child, partAt(value, child)));
  }
  return input;
}
