import { get, isPlain, itemsOf } from "./_objects.ts";
import { inheritInputs } from "./_provenance.ts";

/**
 * The entry of a text that each object of a read came from, so that an update knows it again
 * wherever it was moved. Values stay plain, and an origin goes when its object does.
 */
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

/** Makes `to`, which is handed out in place of `from`, the entry that `from` was. */
export function inheritOrigin(from: unknown, to: unknown): void {
  const origin = originOf(from);
  if (origin) noteOrigin(to, origin);
  inheritInputs(from, to);
}

/** Calls `inherit` for each object in `copy` and its original in `source`. Returns `copy`. */
export function inheritDeeply<T>(source: unknown, copy: T, inherit = inheritOrigin): T {
  if (source === copy) return copy;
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
