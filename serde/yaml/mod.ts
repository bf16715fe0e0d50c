/**
 * YAML: writes it, reads it by the declared type, and updates it in place. It depends on `js-yaml`.
 *
 * @example There and back
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { fromYaml, toYaml } from "@defaulted/defaulted/serde-yaml";
 *
 * const Query = defineStruct({ page: 1, size: 20 });
 *
 * assert.equal(toYaml(Query, fromYaml(Query, "page: 3\nsize: 20\n")), "page: 3\n");
 * ```
 *
 * @module
 */
export { fromYaml } from "./from_yaml.ts";
export { toYaml } from "./to_yaml.ts";
export { updateYaml } from "./update_yaml.ts";
export { yamlFormat } from "./yaml_format.ts";
export { yamlMapping } from "./yaml_mapping.ts";
export { yamlTemplate } from "./yaml_template.ts";
export { yamlValue } from "./yaml_value.ts";
