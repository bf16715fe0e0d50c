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
  // Catches `isDefaulted(type, value)`: only a type's `isDefaulted` method has a parameter.
  // `values.every(isDefaulted)` passes three arguments, and is allowed.
  if (arguments.length === 2 && Object(value).isDefaulted?.length) {
    throw new TypeError("Use type.isDefaulted(value)");
  }
  return hasTrait(value, "isDefaulted");
}

/** The name of the method by which a value can answer for itself. */
type Trait = "isDefaulted" | "isEmpty";

/**
 * Implements `isDefaulted` and `isEmpty`. It uses a loop, so deep nesting cannot overflow the
 * stack.
 */
export function hasTrait(root: unknown, trait: Trait): boolean {
  // An object maps to `true` while its children are being checked, so meeting it again is a cycle,
  // and to `false` once it has passed. On the stack, the map itself marks the end of an object.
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
