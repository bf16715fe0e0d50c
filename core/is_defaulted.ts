import { untouched } from "./_untouched.ts";

/**
 * The trait: a value that knows whether it is at its default.
 *
 * @example Implement it on a class
 * ```ts
 * import assert from "node:assert/strict";
 * import { type Defaulted, isDefaulted } from "@defaulted/defaulted";
 *
 * class Volume implements Defaulted {
 *   level = 11;
 *   isDefaulted(): boolean {
 *     return this.level === 11;
 *   }
 * }
 *
 * assert(isDefaulted({ volume: new Volume() }));
 * ```
 */
export interface Defaulted {
  /** Tells whether this value is still at its default. */
  isDefaulted(): boolean;
}

/**
 * Tells whether a value without a declared type is at its default.
 *
 * It calls the value's `isDefaulted()` method where there is one. Otherwise these are default:
 * `undefined`, `null`, `false`, `0`, `0n`, `""`, the epoch `Date`; an array, `Map`, `Set`, typed
 * array, `DataView`, `ArrayBuffer`, `URLSearchParams` or `Headers` with nothing in it; and a plain
 * object whose own values are all default. Anything else is not, a cyclic object included.
 *
 * @example Objects are looked into, arrays are not
 * ```ts
 * import assert from "node:assert/strict";
 * import { isDefaulted } from "@defaulted/defaulted";
 *
 * assert(isDefaulted({ width: 0, label: "", tags: [] }));
 * assert(!isDefaulted([0]));
 * ```
 */
export function isDefaulted(value: unknown): boolean {
  // Only a type's `isDefaulted` takes an argument. A call from `Array.prototype.every` has three.
  if (arguments.length === 2 && Object(value).isDefaulted?.length) {
    throw new TypeError("Use type.isDefaulted(value)");
  }
  return untouched(value, "isDefaulted");
}
