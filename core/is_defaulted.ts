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

/** A check on a value of any type at all. */
type Trait = "isDefaulted" | "isEmpty";

/** The walk that `isDefaulted` and `isEmpty` share. It is a loop, so no depth overflows it. */
export function untouched(root: unknown, trait: Trait): boolean {
  // `true` while an object's values are being looked at: meeting it again then is a cycle.
  const open = new Map<unknown, boolean>();
  const stack = [root];
  while (stack.length) {
    // deno-lint-ignore no-explicit-any
    const value: any = stack.pop();
    const kind = {}.toString.call(value);
    if (value === open) open.set(stack.pop(), false);
    else if (value == null || value === "" || open.get(value) === false) continue;
    else if (typeof value[trait] === "function") {
      if (!value[trait]()) return false;
    } else if (kind === "[object Object]") {
      if (open.get(value) || Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value)) {
        return false;
      }
      open.set(value, true);
      stack.push(value, open);
      for (const key of Reflect.ownKeys(value)) stack.push(value[key]);
    } else if (
      / (Number|Boolean|BigInt|Date)]/.test(kind)
        ? trait === "isEmpty" || Number(value) !== 0
        : / (Map|Set|Headers|URLSearchParams)]/.test(kind)
        ? !value.keys?.().next().done
        : !/(Array|ArrayBuffer|DataView)]/.test(kind) || (value.length ?? value.byteLength)
    ) return false;
  }
  return true;
}
