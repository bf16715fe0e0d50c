/**
 * The `Defaulted` trait, the `Type` interface, the error, and the types that need no allocation:
 * scalars, `optional`, `nullable`, `tuple`, `union` and `custom`.
 *
 * @example With and without a declared type
 * ```ts
 * import assert from "node:assert/strict";
 * import { isDefaulted, nullable, number } from "@defaulted/defaulted/core";
 *
 * assert(isDefaulted(0));
 * assert(!nullable(number()).isDefaulted(0));
 * ```
 *
 * @module
 */
export { bigint } from "./bigint.ts";
export { boolean } from "./boolean.ts";
export { custom } from "./custom.ts";
export { DefaultedError, type Issue } from "./error.ts";
export { integer } from "./integer.ts";
export { type Defaulted, isDefaulted } from "./is_defaulted.ts";
export { isEmpty } from "./is_empty.ts";
export { nullable } from "./nullable.ts";
export { number } from "./number.ts";
export { optional } from "./optional.ts";
export { string } from "./string.ts";
export { tuple } from "./tuple.ts";
export type { Infer, Type } from "./type.ts";
export { union } from "./union.ts";
