// Merging two layers of overrides.
import type { Fields, Impl } from "../core/_impl.ts";
import { type Dict, get, isObject, isPlain, keysOf, put } from "../core/_objects.ts";
import { barePresent } from "../core/_wrappers.ts";

/**
 * `higher` over `lower`, which are values of the overrides type `type`. Neither is changed, and the
 * result shares their parts.
 */
export function merge(type: Impl, lower: unknown, higher: unknown): unknown {
  if (higher === undefined) return lower;
  if (!isObject(lower) || !isObject(higher)) return higher;
  const shape = barePresent(type);
  if (shape.kind === "position") return mergePlain(lower, higher);
  if (shape.kind === "section") return mergeFields(shape.struct, lower, higher, mergePlain);
  if (!("fields" in shape)) return higher;
  // The entries of a merging record can be unset, as fields can. Kept keys are set whole.
  const { rest } = shape;
  return mergeFields(
    shape,
    lower,
    higher,
    (a, b) => rest?.kind === "absent" ? merge(rest, a, b) : b,
  );
}

type Merge = (lower: unknown, higher: unknown) => unknown;

function mergeFields({ fields, extras }: Fields, lower: Dict, higher: Dict, other: Merge): Dict {
  const merged = {};
  for (const { key, type, flatten } of fields) {
    const over = get(higher, key);
    const isUnset = flatten && isPlain(over) && !keysOf(over).length;
    put(merged, key, merge(type, get(lower, key), isUnset ? undefined : over));
  }
  for (const key of extras(lower)) put(merged, key, lower[key]);
  for (const key of extras(higher)) put(merged, key, other(get(lower, key), higher[key]));
  return merged;
}

/** In a defaults document, mappings merge at every depth, as Helm's do. */
function mergePlain(lower: unknown, higher: unknown): unknown {
  if (!isPlain(lower) || !isPlain(higher)) return higher;
  const merged = { ...lower };
  for (const key of keysOf(higher)) put(merged, key, mergePlain(get(lower, key), higher[key]));
  return merged;
}
