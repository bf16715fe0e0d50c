// The formats that the laws run over.
import { fromJson, omitDefaults, restoreDefaults, toJson } from "@defaulted/defaulted";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromToml, toToml, updateToml } from "@defaulted/defaulted/serde-toml";
import { fromSearchParams, toSearchParams } from "@defaulted/defaulted/serde-url";
import { fromYaml, toYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import { jsoncText, yamlText } from "./random_texts.js";
import { tomlHolds, tomlText } from "./random_toml.js";

/**
 * Each has `write` and `read`. One that cannot hold every value has `holds(type, value)`. One that
 * is edited in place has `update`, and `print(data, style)`, which does without the library.
 */
export const FORMATS = {
  "plain data": { write: omitDefaults, read: restoreDefaults },
  JSON: { write: toJson, read: fromJson },
  JSONC: { write: toJson, read: fromJsonc, update: updateJsonc, print: jsoncText },
  YAML: { write: toYaml, read: fromYaml, update: updateYaml, print: yamlText },
  TOML: { write: toToml, read: fromToml, update: updateToml, print: tomlText, holds: tomlHolds },
  "a URL": { write: (...args) => String(toSearchParams(...args)), read: fromSearchParams },
};

export const EDITABLE = Object.fromEntries(
  Object.entries(FORMATS).filter(([, format]) => format.update),
);
