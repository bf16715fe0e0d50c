/**
 * Structs and enums, the attributes of their fields, and the tools that work on any type.
 *
 * @example Define, then ask what changed
 * ```ts
 * import assert from "node:assert/strict";
 * import { changes, defineStruct } from "@defaulted/defaulted/derive";
 *
 * const Window = defineStruct({ width: 800, height: 600 });
 *
 * assert.equal(changes(Window, { width: 1920, height: 600 }).length, 1);
 * ```
 *
 * @module
 */
export { applyOverrides } from "./apply_overrides.ts";
export { type Change, changes } from "./changes.ts";
export { compile } from "./compile.ts";
export { defineEnum } from "./enum.ts";
export { field } from "./field.ts";
export { type FieldInfo, fields } from "./fields.ts";
export { fromDefaults } from "./from_defaults.ts";
export { type Overrides, overridesOf } from "./overrides_of.ts";
export { defineStruct } from "./struct.ts";
export { type Migration, withMigrations } from "./with_migrations.ts";
