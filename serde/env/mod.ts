/**
 * Settings in environment variables and in `--set` flags, read by their declared types.
 *
 * @example There and back
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { fromEnv, toEnv } from "@defaulted/defaulted/serde-env";
 *
 * const Config = defineStruct({ port: 80, debug: false });
 * const config = fromEnv(Config, { PORT: "80", DEBUG: "yes" });
 *
 * assert.deepEqual(toEnv(Config, config), { DEBUG: "true" });
 * ```
 *
 * @module
 */
export { fromAssignments } from "./from_assignments.ts";
export { fromEnv } from "./from_env.ts";
export { toEnv } from "./to_env.ts";
