import type { Impl } from "./_impl.ts";
import { type Dict, get, isObject, isPlain, keysOf, same } from "./_objects.ts";

/**
 * Equality by content, up to the losses that the type declares. `b` must be a finite value, which
 * bounds the walk; `a` may be anything. Arrays, structs and plain values are compared here by
 * their shape, so that a bundle which never compares does not carry the code.
 */
export function equal(type: Impl, a: unknown, b: unknown): boolean {
  if (type.lenient) {
    if (a === undefined) return b === undefined || type.isDefaulted(b);
    if (b === undefined) return type.isDefaulted(a);
  }
  if (type.equals) return type.equals(a, b);
  const { item, slots, rest } = type;
  if (item) return equalItems(a, b, (x, y) => equal(item, x, y));
  if (!slots) return equalPlain(a, b);
  if (!isObject(a) || !isObject(b)) return false;
  for (const { key, type } of slots) if (!equal(type, get(a, key), get(b, key))) return false;
  if (!rest) return type.unknownKeys === "ignore" || !type.extras!(a).length;
  return equalValues(a, b, type.extras!(a), type.extras!(b), (x, y) => equal(rest, x, y));
}

type Compare = (a: unknown, b: unknown, index: number) => boolean;

export function equalItems(a: unknown, b: unknown, compare: Compare): boolean {
  return Array.isArray(a) && Array.isArray(b) && a.length === b.length &&
    b.every((item, index) => compare(a[index], item, index));
}

function equalValues(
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
