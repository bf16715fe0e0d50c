import type { Type } from "../../core/type.ts";
import { type Syntax, templateAs } from "../_template.ts";

/** Prints a default. A list of scalars stays on one line if it fits in 80 characters. */
function print(data: unknown): string {
  if (data === undefined) return "";
  const isFlat = Array.isArray(data) && data.every((item) => Object(item) !== item);
  const line = isFlat && `[${data.map((item) => JSON.stringify(item)).join(", ")}]`;
  return line && line.length <= 80 ? line : JSON.stringify(data, null, 2);
}

// Every entry ends in a comma, so that any set of lines can be uncommented.
const SYNTAX: Syntax = {
  name: "JSONC",
  comment: "//",
  step: "  ",
  setting: (name, data) => JSON.stringify(name) + (data === undefined ? ":" : `: ${print(data)},`),
  document: print,
  brackets: (path) => path.length ? [`${JSON.stringify(path.at(-1))}: {`, "},"] : ["{", "}"],
  mayStandAlone: () => true,
};

/**
 * A JSONC file for a person to start from: every setting commented out at its default, under its
 * description and its choices. It reads as the defaults. Only required keys are set.
 *
 * @example Uncomment a line to change it
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, field } from "@defaulted/defaulted";
 * import { jsoncTemplate } from "@defaulted/defaulted/serde-jsonc";
 *
 * const Editor = defineStruct({ size: field(14, { description: "In points." }) });
 *
 * assert.equal(jsoncTemplate(Editor), '{\n  // In points.\n  // "size": 14,\n}\n');
 * ```
 */
export function jsoncTemplate(type: Type<unknown>): string {
  return templateAs(SYNTAX, type);
}
