/**
 * Converts between types and JSON Schema or Standard Schema, so that settings are declared once.
 * It depends on no schema library.
 *
 * @example There and back
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { fromJsonSchema, toJsonSchema } from "@defaulted/defaulted/schema";
 *
 * const imported = fromJsonSchema(toJsonSchema(defineStruct({ theme: "dark" })));
 *
 * assert.deepEqual(imported.default(), { theme: "dark" });
 * ```
 *
 * @module
 */
export type { StandardSchema } from "./_standard.ts";
export { fromJsonSchema } from "./from_json_schema.ts";
export { fromStandardSchema } from "./from_standard_schema.ts";
export { toJsonSchema } from "./to_json_schema.ts";
export { toStandardSchema } from "./to_standard_schema.ts";
