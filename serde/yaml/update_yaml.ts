import type { Given, Type } from "../../core/type.ts";
import type { UpdateOptions } from "../_options.ts";
import { type SameForm, updateAs } from "../document/_update.ts";
import { editableYaml } from "./yaml_format.ts";
import { type YamlOptions, yamlOptions } from "./_parse.ts";

/**
 * Edits a YAML text so that it reads as `value`, and touches nothing else: comments, order,
 * quoting, unknown keys and pinned defaults stay. Given bytes, it returns bytes in their encoding.
 *
 * @example One line is added
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { updateYaml } from "@defaulted/defaulted/serde-yaml";
 *
 * const Config = defineStruct({ a: 1, b: 1 });
 *
 * assert.equal(updateYaml(Config, "a: 2 # why\n", { a: 2, b: 3 }), "a: 2 # why\nb: 3\n");
 * ```
 *
 * @throws {DefaultedError} If the text cannot be read, or the value does not fit the type.
 */
export function updateYaml<T, Text extends string | Uint8Array>(
  type: Type<T>,
  text: Text,
  value: Given<T>,
  options?: UpdateOptions & YamlOptions,
): SameForm<Text> {
  const format = { ...editableYaml(), options: yamlOptions("update YAML", options) };
  return updateAs(format, type, text, value, options);
}
