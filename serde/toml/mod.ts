/**
 * TOML: writes it, reads it, and updates it in place. It has no dependency.
 *
 * @example Load, change, save
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { fromToml, updateToml } from "@defaulted/defaulted/serde-toml";
 *
 * const Editor = defineStruct({ size: 12 });
 * const text = "size = 14 # eyes\n";
 * const { size } = fromToml(Editor, text);
 *
 * assert.equal(updateToml(Editor, text, { size: size + 1 }), "size = 15 # eyes\n");
 * ```
 *
 * @module
 */
export { fromToml } from "./from_toml.ts";
export { toToml } from "./to_toml.ts";
export { tomlFormat } from "./toml_format.ts";
export { tomlTemplate } from "./toml_template.ts";
export { updateToml } from "./update_toml.ts";
