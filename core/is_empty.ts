import { hasTrait } from "./is_defaulted.ts";

/**
 * Tells whether a value holds nothing. It calls the value's `isEmpty()` method where there is one,
 * and otherwise follows the rules of `isDefaulted`, except that no number, boolean or date is
 * ever empty.
 *
 * @example A zero is something
 * ```ts
 * import assert from "node:assert/strict";
 * import { isEmpty } from "@defaulted/defaulted";
 *
 * assert(isEmpty({ label: "", tags: [] }));
 * assert(!isEmpty({ width: 0 }));
 * ```
 */
export function isEmpty(value: unknown): boolean {
  return hasTrait(value, "isEmpty");
}
