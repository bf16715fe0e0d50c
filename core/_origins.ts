// The origin of an object is the entry of a text or URL that a read made the object from. An update
// uses it to match the object with its entry, even if the program has moved the object.
import { get, isPlain, itemsOf } from "./_objects.ts";
import { inheritInputs } from "./_provenance.ts";

/** A `WeakMap` adds no property to the caller's objects, and keeps none of them in memory. */
const origins = new WeakMap<object, unknown>();

function isReference(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

export function noteOrigin(value: unknown, origin: unknown): void {
  if (isReference(value)) origins.set(value, origin);
}

export function originOf(value: unknown): unknown {
  return isReference(value) ? origins.get(value) : undefined;
}

/** Gives `to`, a copy that replaces `from`, the origin and the transform inputs of `from`. */
export function inheritOrigin(from: unknown, to: unknown): void {
  const origin = originOf(from);
  if (origin) noteOrigin(to, origin);
  inheritInputs(from, to);
}

/** Calls `inherit` for each object in `copy` and its original in `source`. Returns `copy`. */
export function inheritDeeply<T>(source: unknown, copy: T, inherit = inheritOrigin): T {
  if (source === copy || !isReference(source)) return copy;
  inherit(source, copy);
  if (isPlain(source) && isPlain(copy)) {
    for (const key of Object.keys(source)) inheritDeeply(source[key], get(copy, key), inherit);
    return copy;
  }
  const [originals = [], copies] = [itemsOf(source), itemsOf(copy)];
  if (originals.length === copies?.length) {
    originals.forEach((original, index) => inheritDeeply(original, copies[index], inherit));
  }
  return copy;
}
