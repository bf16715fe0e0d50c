import { firstArgument } from "../../core/_definition.ts";
import { refuseMisspelt } from "../../core/_suggest.ts";
import type { Issue } from "../../core/error.ts";
import type { Type } from "../../core/type.ts";
import { beginReading, finishReading } from "../_begin.ts";
import type { ReadOptions } from "../_options.ts";
import { type Entry, entryReader, readAssignments } from "./_entries.ts";
import { namesOf } from "./_names.ts";
import { type Variables, variablesIn, withVariable } from "./_variables.ts";

/** Options for {@linkcode fromEnv}. */
export interface FromEnvOptions extends ReadOptions {
  /** What every name starts with, such as `"APP_"`. */
  prefix?: string;
}

/**
 * Reads environment variables. A name is the prefix and the written path in screaming snake case,
 * in any letter case, and its text is read by the declared type. Other variables are ignored,
 * unless they have the prefix and `unknownKeys` is `"reject"`. With a prefix, `onIssue` is told of
 * those that look like a mistake, such as `APP_PROT`.
 *
 * @example A nested number and a list
 * ```ts
 * import assert from "node:assert/strict";
 * import { array, defineStruct, string } from "@defaulted/defaulted";
 * import { fromEnv } from "@defaulted/defaulted/serde-env";
 *
 * const Config = defineStruct({ hosts: array(string()), editor: defineStruct({ fontSize: 14 }) });
 * const variables = { APP_HOSTS: "a,b", APP_EDITOR_FONT_SIZE: "18", HOME: "/home/me" };
 *
 * assert.deepEqual(fromEnv(Config, variables, { prefix: "APP_" }), {
 *   hosts: ["a", "b"],
 *   editor: { fontSize: 18 },
 * });
 * ```
 *
 * @throws {DefaultedError} If a variable does not fit its type. Each issue's `source` names it.
 * @throws {TypeError} If the type is no struct, or two of its fields would have one name.
 */
export function fromEnv<T>(type: Type<T>, variables: Variables, options?: FromEnvOptions): T {
  const context = beginReading("read the environment", options, { nodes: entryReader() });
  refuseMisspelt(context.action, options, ["prefix"]);
  const impl = firstArgument(type, context.action);
  const names = namesOf(impl, options?.prefix ?? "", context.action);
  const { found, nearMisses } = variablesIn(variables, names, context);
  // These come first, since one may be the reason why a required key is missing.
  for (const issue of nearMisses) context.onIssue!(issue);
  const explain = (issue: Issue, root: Entry): Issue => withVariable(issue, root, names);
  const value = readAssignments(impl, found, context, { explain });
  return finishReading(context, value) as T;
}
