// Writes a TOML file that has every setting commented out.
import { abort } from "../../core/_context.ts";
import { type Dict, isPlain } from "../../core/_objects.ts";
import type { Type } from "../../core/type.ts";
import { type Syntax, templateAs } from "../_template.ts";
import { plainStyle, printDocument, printHeader, printValue } from "./_print.ts";
import { spellKey } from "./_spell.ts";
import { ABILITIES, checkData, NO_TABLE } from "./_writable.ts";

function spell(name: string): string {
  return spellKey(name, '"');
}

/** Hides a value's `[` as NUL, so that `tomlTemplate` does not take it for a description's. */
function masked(toml: string): string {
  return toml.replaceAll("[", "\0");
}

const SYNTAX: Syntax = {
  name: "TOML",
  abilities: ABILITIES,
  comment: "#",
  step: "",
  // A table is written inline, since a `[header]` would capture the settings on the lines below it.
  setting: (name, data) =>
    spell(name) +
    (data === undefined ? " =" : " = " + masked(printValue({ data }, plainStyle(), []))),
  document: (data = {}) => masked(printDocument(data as Dict, plainStyle()).slice(0, -1)),
  brackets: (path) => path.length ? [printHeader(path.map(spell), false, plainStyle())] : [],
  mayStandAlone: () => true,
  check(data, context) {
    if (!context.path.length && !isPlain(data)) abort(context, NO_TABLE);
    checkData(data, context);
  },
};

/**
 * A TOML file for a person to start from: every setting commented out at its default, under its
 * description and its choices. It reads as the defaults. Only required keys are set.
 *
 * @example Uncomment a line to change it
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, field } from "@defaulted/defaulted";
 * import { tomlTemplate } from "@defaulted/defaulted/serde-toml";
 *
 * const Editor = defineStruct({ size: field(14, { description: "In points." }) });
 *
 * assert.equal(tomlTemplate(Editor), "# In points.\n# size = 14\n");
 * ```
 *
 * @throws {DefaultedError} If the default is no table, or that of a required key needs a `null`.
 */
export function tomlTemplate(type: Type<unknown>): string {
  // The description `[beta]` gets a second `#`. With one it is a commented-out header, and an update
  // would take the settings below it for those of another table.
  return templateAs(SYNTAX, type).replace(/^#[ \t]*\[.*\]$/gm, "#$&").replaceAll("\0", "[");
}
