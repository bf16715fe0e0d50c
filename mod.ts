/**
 * Tells whether a value is still at its default, writes only what differs, and restores the rest.
 * This entry loads no dependency. YAML, JSONC, URLs and schemas have entries of their own.
 *
 * @example Write only what differs
 * ```ts
 * import assert from "node:assert/strict";
 * import { array, defineStruct, fromJson, string, toJson } from "@defaulted/defaulted";
 *
 * const Api = defineStruct({ timeoutSecs: 60, tags: array(string()) });
 * const api = { ...Api.default(), timeoutSecs: 0 };
 *
 * assert.equal(toJson(Api, api), '{"timeoutSecs":0}');
 * assert.deepEqual(fromJson(Api, '{"timeoutSecs":0}'), api);
 * ```
 *
 * @module
 */
export * from "./core/mod.ts";
export * from "./alloc/mod.ts";
export * from "./alloc/bytes.ts";
export * from "./collections/mod.ts";
export * from "./derive/mod.ts";
export * from "./serde/mod.ts";
export * from "./serde/json/mod.ts";
