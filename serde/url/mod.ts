/**
 * State in a URL: only what differs, in a form that a person can read.
 *
 * @example There and back
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { fromSearchParams, toSearchParams } from "@defaulted/defaulted/serde-url";
 *
 * const Query = defineStruct({ page: 1, size: 20 });
 *
 * assert.equal(`${toSearchParams(Query, fromSearchParams(Query, "page=3&size=20"))}`, "page=3");
 * ```
 *
 * @module
 */
export { fromSearchParams } from "./from_search_params.ts";
export { toSearchParams } from "./to_search_params.ts";
export { updateSearchParams } from "./update_search_params.ts";
