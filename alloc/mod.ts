/**
 * Arrays, dates and recursive types.
 *
 * @example A list of dates
 * ```ts
 * import assert from "node:assert/strict";
 * import { array, date } from "@defaulted/defaulted/alloc";
 *
 * assert(array(date()).isDefaulted([]));
 * ```
 *
 * @module
 */
export { array } from "./array.ts";
export { date } from "./date.ts";
export { lazy } from "./lazy.ts";
