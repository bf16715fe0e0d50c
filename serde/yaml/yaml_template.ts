import { plain } from "../../core/_plain.ts";
import { writtenStruct } from "../../core/_wrappers.ts";
import type { Type } from "../../core/type.ts";
import { type Syntax, templateAs } from "../_template.ts";
import { toYaml } from "./to_yaml.ts";

function print(data: unknown): string {
  return toYaml(plain(), data).slice(0, -1);
}

function setting(name: string, data: unknown): string {
  return data === undefined
    ? print({ [name]: null }).slice(0, -" null".length)
    : print({ [name]: data });
}

const SYNTAX: Syntax = {
  name: "YAML",
  abilities: { nonFinite: true },
  comment: "#",
  step: "  ",
  setting,
  document: (data) => data === undefined ? "" : print(data),
  brackets: (path) => path.length ? [setting(path.at(-1)!, undefined)] : [],
  // A bare `key:` reads as a struct's defaults, but as `null` where the type allows `null`.
  mayStandAlone: (type) => !!writtenStruct(type),
};

/**
 * A YAML file for a person to start from: every setting commented out at its default, under its
 * description and its choices. It reads as the defaults. Only required keys are set.
 *
 * @example Uncomment a line to change it
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, field } from "@defaulted/defaulted";
 * import { yamlTemplate } from "@defaulted/defaulted/serde-yaml";
 *
 * const Editor = defineStruct({ size: field(14, { description: "In points." }) });
 *
 * assert.equal(yamlTemplate(Editor), "# In points.\n# size: 14\n");
 * ```
 */
export function yamlTemplate(type: Type<unknown>): string {
  return templateAs(SYNTAX, type);
}
