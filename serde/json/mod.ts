/**
 * Strict JSON. For files with comments, see `./serde-jsonc`.
 *
 * @example There and back
 * ```ts
 * import assert from "node:assert/strict";
 * import { fromJson, toJson } from "@defaulted/defaulted/serde-json";
 * import { defineStruct } from "@defaulted/defaulted/derive";
 *
 * const Query = defineStruct({ page: 1, size: 20 });
 *
 * assert.equal(toJson(Query, fromJson(Query, '{"page":3,"size":20}')), '{"page":3}');
 * ```
 *
 * @module
 */
export { fromJson } from "./from_json.ts";
export { jsonObject } from "./json_object.ts";
export { type JsonValue, jsonValue } from "./json_value.ts";
export { toJson } from "./to_json.ts";
