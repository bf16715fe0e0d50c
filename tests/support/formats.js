// The formats that the laws run over.
import { fromJson, omitDefaults, restoreDefaults, toJson } from "@defaulted/defaulted";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromToml, toToml, updateToml } from "@defaulted/defaulted/serde-toml";
import { fromSearchParams, toSearchParams } from "@defaulted/defaulted/serde-url";
import { fromYaml, toYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import { ENVIRONMENT } from "./env.js";
import { jsoncText, yamlText } from "./random_texts.js";
import { tomlData, tomlHolds, tomlText } from "./random_toml.js";
import * as YAML from "./yaml.js";

/**
 * Each has `write` and `read`. One that cannot hold every value has `holds(type, value)`.
 *
 * One of nested data has `parse(text)` and `print(data, style)`, which do without the library, and
 * `update` if it is edited in place. One of names and texts has `toPairs` and `fromPairs`.
 */
export const FORMATS = {
  "plain data": { write: omitDefaults, read: restoreDefaults, parse: same, print: same },
  JSON: { write: toJson, read: fromJson, parse: JSON.parse, print: (data) => JSON.stringify(data) },
  JSONC: {
    write: toJson,
    read: fromJsonc,
    update: updateJsonc,
    parse: JSON.parse,
    print: jsoncText,
  },
  YAML: { write: toYaml, read: fromYaml, update: updateYaml, parse: YAML.parse, print: yamlText },
  TOML: {
    write: toToml,
    read: fromToml,
    update: updateToml,
    parse: tomlData,
    print: tomlText,
    holds: tomlHolds,
  },
  "a URL": {
    write: (...args) => String(toSearchParams(...args)),
    read: fromSearchParams,
    toPairs: (text) => [...new URLSearchParams(text)],
    fromPairs: (pairs) => String(new URLSearchParams(pairs)),
  },
  "the environment": { ...ENVIRONMENT, toPairs: Object.entries, fromPairs: Object.fromEntries },
};

export const EDITABLE = Object.fromEntries(
  Object.entries(FORMATS).filter(([, format]) => format.update),
);

/** The formats that can hold `value`. */
export function holding(type, value) {
  return Object.values(FORMATS).filter(({ holds }) => holds?.(type, value) ?? true);
}

function same(data) {
  return data;
}
