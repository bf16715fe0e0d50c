/**
 * Maps, sets and records. Each is empty by default and written whole.
 *
 * @example One entry is not default
 * ```ts
 * import assert from "node:assert/strict";
 * import { record } from "@defaulted/defaulted/collections";
 * import { number } from "@defaulted/defaulted/core";
 *
 * assert(!record(number()).isDefaulted({ zero: 0 }));
 * ```
 *
 * @module
 */
export { map } from "./map.ts";
export { record } from "./record.ts";
export { set } from "./set.ts";
