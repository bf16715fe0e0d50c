import { record } from "../../collections/record.ts";
import { refuseDefault } from "../../core/_definition.ts";
import type { Type } from "../../core/type.ts";
import type { JsonValue } from "../json/json_value.ts";
import { yamlValue } from "./yaml_value.ts";

/**
 * Any YAML mapping, written as it is. Its default is empty.
 *
 * @example An empty file is an empty mapping
 * ```ts
 * import assert from "node:assert/strict";
 * import { fromYaml, yamlMapping } from "@defaulted/defaulted/serde-yaml";
 *
 * assert.deepEqual(fromYaml(yamlMapping(), "# nothing yet\n"), {});
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function yamlMapping(): Type<Record<string, JsonValue>> {
  refuseDefault("yamlMapping", arguments);
  return record(yamlValue());
}
