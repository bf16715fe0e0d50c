// The origin of an object is the entry of a text or URL that a read made the object from. An update
// uses it to match the object with its entry, even if the program has moved the object.
import { get, isPlain, itemsOf } from "./_objects.ts";
import { inheritInputs } from "./_provenance.ts";

/** A constructor that returns its argument, so that a subclass adds its fields to that object. */
class Existing {
  constructor(object: object) {
    return object;
  }
}

/** The origins of frozen objects. An engine may refuse to add a private field to those. */
const frozenOrigins = new WeakMap<object, unknown>();

/**
 * Keeps an origin in a private field of the object itself. No other code can see the field, and the
 * object's prototype and keys stay as they are. With a `WeakMap` for every object, reading a large
 * YAML file took a fifth longer, and the map's table stayed in memory after the objects had gone.
 */
class WithOrigin extends Existing {
  #origin: unknown;

  static set(object: object, origin: unknown): void {
    if (#origin in object) object.#origin = origin;
    else if (Object.isExtensible(object)) new WithOrigin(object).#origin = origin;
    else frozenOrigins.set(object, origin);
  }

  static get(object: object): unknown {
    return #origin in object ? object.#origin : frozenOrigins.get(object);
  }
}

function isReference(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

export function noteOrigin(value: unknown, origin: unknown): void {
  if (isReference(value)) WithOrigin.set(value, origin);
}

export function originOf(value: unknown): unknown {
  return isReference(value) ? WithOrigin.get(value) : undefined;
}

/** Gives `to`, a copy that replaces `from`, the origin and the transform inputs of `from`. */
export function inheritOrigin(from: unknown, to: unknown): void {
  const origin = originOf(from);
  if (origin) noteOrigin(to, origin);
  inheritInputs(from, to);
}

/**
 * Gives `to` the origin of `from`, unless `to` has one. A schema that sorts a list gives each item
 * its right origin, and the item at the same index of the input is another one.
 */
export function inheritMissingOrigin(from: unknown, to: unknown): void {
  const origin = originOf(from);
  if (origin && !originOf(to)) noteOrigin(to, origin);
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
    for (let i = 0; i < copies.length; i++) inheritDeeply(originals[i], copies[i], inherit);
  }
  return copy;
}
