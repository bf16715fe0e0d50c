import type { Given, Type } from "../../core/type.ts";
import type { UpdateOptions } from "../_options.ts";
import { type SameForm, updateAs } from "../document/_update.ts";
import { editableJsonc } from "./jsonc_format.ts";

/**
 * Edits a JSON or JSONC text so that it reads as `value`, and touches nothing else: comments,
 * order, unknown keys and pinned defaults stay. Given bytes, it returns bytes in their encoding.
 *
 * @example The comment stays
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { updateJsonc } from "@defaulted/defaulted/serde-jsonc";
 *
 * const Editor = defineStruct({ theme: "dark", size: 12 });
 *
 * assert.equal(
 *   updateJsonc(Editor, '{ "size": 14 } // eyes', { theme: "dark", size: 16 }),
 *   '{ "size": 16 } // eyes',
 * );
 * ```
 *
 * @throws {DefaultedError} If the text cannot be read, or the value does not fit the type.
 */
export function updateJsonc<T, Text extends string | Uint8Array>(
  type: Type<T>,
  text: Text,
  value: Given<T>,
  options?: UpdateOptions,
): SameForm<Text> {
  return updateAs(editableJsonc(), type, text, value, options);
}
