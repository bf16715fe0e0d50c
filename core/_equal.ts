// Compares two values of a type by content.
import type { Behaviour, Field, Fields, Impl } from "./_impl.ts";
import { type Dict, get, isObject, isPlain, keysOf, same } from "./_objects.ts";

/**
 * Whether `a` and `b` are equal as values of `type`. Parts that the type never writes, such as an
 * `ignore` field, do not count. `b` must not be cyclic, but `a` may be anything.
 *
 * Arrays, structs and plain data are compared here and have no `equals` method, so that a bundle
 * which never compares does not carry the code.
 */
export function equal(type: Impl, a: unknown, b: unknown): boolean {
  if (type.equals) return type.equals(a, b);
  if (type.kind === "array") return equalItems(a, b, (x, y) => equal(type.item, x, y));
  if (type.kind === "struct" || type.kind === "flattened") return equalStructs(type, a, b);
  return equalPlain(a, b);
}

/** The methods of `inner`, for a wrapper to spread into itself and then override in part. */
export function behaviourOf(inner: Impl): Behaviour {
  const { isDefaulted, encode, encodeOrOmit, decode, placeIn, preset, wrapParent } = inner;
  return {
    default: inner.default,
    isDefaulted,
    encode,
    encodeOrOmit,
    decode,
    placeIn,
    preset,
    wrapParent,
    equals: (a, b) => equal(inner, a, b),
  };
}

function equalFields({ type, lenient }: Field, a: unknown, b: unknown): boolean {
  if (lenient && a === undefined) return b === undefined || type.isDefaulted(b);
  return lenient && b === undefined ? type.isDefaulted(a) : equal(type, a, b);
}

export function equalStructs(struct: Fields, a: unknown, b: unknown): boolean {
  const { fields, rest, extras, unknownKeys } = struct;
  if (!isObject(a) || !isObject(b)) return false;
  for (const field of fields) {
    if (!equalFields(field, get(a, field.key), get(b, field.key))) return false;
  }
  if (!rest) return unknownKeys === "ignore" || !extras(a).length;
  return equalValues(a, b, extras(a), extras(b), (x, y) => equal(rest, x, y));
}

type Compare = (a: unknown, b: unknown, index: number) => boolean;

export function equalItems(a: unknown, b: unknown, compare: Compare): boolean {
  return Array.isArray(a) && Array.isArray(b) && a.length === b.length &&
    b.every((item, index) => compare(a[index], item, index));
}

export function equalValues(
  a: Dict,
  b: Dict,
  ours: string[],
  theirs: string[],
  compare: Compare,
): boolean {
  return ours.length === theirs.length &&
    theirs.every((key, index) => Object.hasOwn(a, key) && compare(a[key], b[key], index));
}

export function equalPlain(a: unknown, b: unknown): boolean {
  if (typeof b !== "object") return same(a, b);
  if (Array.isArray(b)) return equalItems(a, b, equalPlain);
  return isPlain(a) && isPlain(b) ? equalValues(a, b, keysOf(a), keysOf(b), equalPlain) : a === b;
}
