/**
 * Leaves defaults out of plain data and restores them, for any format.
 *
 * @example There and back
 * ```ts
 * import assert from "node:assert/strict";
 * import { omitDefaults, restoreDefaults } from "@defaulted/defaulted/serde";
 * import { defineStruct } from "@defaulted/defaulted/derive";
 *
 * const Query = defineStruct({ page: 1, size: 20 });
 * const data = omitDefaults(Query, { page: 3, size: 20 });
 *
 * assert.deepEqual(restoreDefaults(Query, data), { page: 3, size: 20 });
 * ```
 *
 * @module
 */
export { omitDefaults } from "./omit_defaults.ts";
export { redact } from "./redact.ts";
export { restoreDefaults } from "./restore_defaults.ts";
export { skipSerializingDefaults, type TypedFormat } from "./skip_serializing_defaults.ts";
