/**
 * JSON with comments: reads it, and updates it in place. It depends on `jsonc-parser`.
 *
 * @example Load, change, save
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
 *
 * const Editor = defineStruct({ size: 12 });
 * const text = '{ "size": 14 } // eyes';
 * const { size } = fromJsonc(Editor, text);
 *
 * assert.equal(updateJsonc(Editor, text, { size: size + 1 }), '{ "size": 15 } // eyes');
 * ```
 *
 * @module
 */
export { fromJsonc } from "./from_jsonc.ts";
export { jsoncFormat } from "./jsonc_format.ts";
export { jsoncTemplate } from "./jsonc_template.ts";
export { updateJsonc } from "./update_jsonc.ts";
