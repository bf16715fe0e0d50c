import { refuseDefault } from "../../core/_definition.ts";
import { plain } from "../../core/_plain.ts";
import type { Type } from "../../core/type.ts";
import type { JsonValue } from "../json/json_value.ts";

/**
 * Any YAML value, written as it is. Only `null` is default. Keys are strings, and unlike
 * `jsonValue()` it takes `NaN` and the infinities, which can then not be written as JSON.
 *
 * @example Read a file that has no declared type
 * ```ts
 * import assert from "node:assert/strict";
 * import { fromYaml, yamlValue } from "@defaulted/defaulted/serde-yaml";
 *
 * assert.deepEqual(fromYaml(yamlValue(), "limits: [1, .inf]"), { limits: [1, Infinity] });
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function yamlValue(): Type<JsonValue> {
  refuseDefault("yamlValue", arguments);
  return plain() as Type<JsonValue>;
}
