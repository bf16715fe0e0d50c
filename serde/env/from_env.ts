import { firstArgument } from "../../core/_definition.ts";
import { refuseMisspelt } from "../../core/_suggest.ts";
import type { Issue } from "../../core/error.ts";
import type { Type } from "../../core/type.ts";
import { beginReading, finishReading } from "../_begin.ts";
import type { ReadOptions } from "../_options.ts";
import { type Entry, entryReader, readAssignments } from "./_entries.ts";
import { NAME_OPTIONS, type NameOptions, namesOf } from "./_names.ts";
import { forChosenVariants, type Variables, variablesIn, withVariable } from "./_variables.ts";

/** Options for {@linkcode fromEnv}. */
export interface FromEnvOptions extends ReadOptions, NameOptions {}

/**
 * Reads environment variables. A name is the prefix and the written path in screaming snake case,
 * unless the field has the option `env`. Names are read in any letter case, and a text by its
 * declared type. Other variables are ignored, unless they have the prefix and `unknownKeys` is
 * `"reject"`. With a prefix, `onIssue` is told of those that look like a mistake, as `APP_PROT`.
 *
 * @example A nested number and a list
 * ```ts
 * import assert from "node:assert/strict";
 * import { array, defineStruct, string } from "@defaulted/defaulted";
 * import { fromEnv } from "@defaulted/defaulted/serde-env";
 *
 * const Config = defineStruct({ hosts: array(string()), editor: { fontSize: 14 } });
 * const variables = { APP_HOSTS: "a,b", APP_EDITOR_FONT_SIZE: "18", HOME: "/home/me" };
 *
 * assert.deepEqual(fromEnv(Config, variables, { prefix: "APP_" }), {
 *   hosts: ["a", "b"],
 *   editor: { fontSize: 18 },
 * });
 * ```
 *
 * @throws {DefaultedError} If a variable does not fit its type. Each issue's `source` names it.
 * @throws {TypeError} If the type is no struct, two of its fields would derive one name, or an
 * `env` is inside a collection or a recursion.
 */
export function fromEnv<T>(type: Type<T>, variables: Variables, options?: FromEnvOptions): T {
  const context = beginReading("read the environment", options, { nodes: entryReader() });
  refuseMisspelt(context.action, options, NAME_OPTIONS);
  const impl = firstArgument(type, context.action);
  const names = namesOf(impl, options, context.action);
  const { found: all, nearMisses } = variablesIn(variables, names, context);
  const { found, isChosen } = forChosenVariants(all);
  // These come first, since one may be the reason why a required key is missing.
  for (const issue of nearMisses) context.onIssue!(issue);
  const explain = (issue: Issue, root: Entry): Issue => withVariable(issue, root, names, isChosen);
  const value = readAssignments(impl, found, context, { explain });
  return finishReading(context, value) as T;
}
