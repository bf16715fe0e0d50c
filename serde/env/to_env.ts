// Writes a value as environment variables, and checks that each one reads back.
import { fail, finish } from "../../core/_context.ts";
import { firstArgument } from "../../core/_definition.ts";
import { equal } from "../../core/_equal.ts";
import { newIssue } from "../../core/_issue.ts";
import { isPlain } from "../../core/_objects.ts";
import { refuseMisspelt } from "../../core/_suggest.ts";
import { beginInside } from "../../core/_trial.ts";
import { read, write } from "../../core/_walk.ts";
import { barePresent } from "../../core/_wrappers.ts";
import type { Given, Type } from "../../core/type.ts";
import { type Child, levelOf } from "../../derive/_written.ts";
import { beginWriting } from "../_begin.ts";
import { blankMeans, hasPinnedKeys } from "../_blank.ts";
import type { WriteOptions } from "../_options.ts";
import { Entry, entryReader } from "./_entries.ts";
import { type Names, namesOf } from "./_names.ts";
import type { PathNode } from "../_path_node.ts";
import { withSource } from "./_variables.ts";

/** Options for {@linkcode toEnv}. */
export interface ToEnvOptions extends Pick<WriteOptions, "keepDefaults"> {
  /** What every name starts with, such as `"APP_"`. */
  prefix?: string;
}

/** A variable for the key at `path`, or the reason why there can be none. */
interface Outcome {
  path: string[];
  text?: string;
  problem?: string;
}

/** The operating system cuts a variable at a NUL, and UTF-8 cannot encode a lone surrogate. */
const UNSTORABLE = /[\0\p{Cs}]/u;

function readsBack(text: string, { type, value }: Child): boolean {
  const context = beginInside("read", { nodes: entryReader() });
  const result = read(type, Entry.of(text), context);
  return !context.issues.length && equal(type, result, value);
}

/** One variable for `child`, written as `data`. Tries bare text, an escape, and then JSON. */
function asOneVariable(data: unknown, child: Child, node: PathNode, path: string[]): Outcome {
  const json = JSON.stringify(data);
  const texts = typeof data === "string" ? [data, "\\" + data, json] : [json];
  const text = texts.find((text) =>
    !UNSTORABLE.test(text) && !node.isUnsetBy(text) && readsBack(text, child)
  );
  if (text !== undefined) return { path, text };
  const problem = typeof data === "string" && UNSTORABLE.test(data)
    ? "a variable cannot hold a NUL character or a lone surrogate"
    : "no text would read back as this value";
  return { path, problem };
}

/** The variables for each key of `data`. Returns none for a scalar, a list or a union. */
function byKeys(data: unknown, child: Child, parent: PathNode, path: string[]): Outcome[] {
  if (!isPlain(data) || barePresent(child.type).kind === "union") return [];
  const level = levelOf(child.type, child.value);
  if (level.kind !== "entries") return [];
  return Object.entries(data).flatMap(([key, inner]) => {
    const entry = level.entries.get(key)!;
    const node = entry.field && parent.inside.get(key);
    return node
      ? variablesFor(inner, entry, node, [...path, key])
      : [{ path: [...path, key], problem: "only a declared key has a variable" }];
  });
}

/** One variable for each key if possible. An empty section or a record is one variable of JSON. */
function variablesFor(data: unknown, child: Child, node: PathNode, path: string[]): Outcome[] {
  const outcomes = byKeys(data, child, node, path);
  const isComplete = outcomes.length && outcomes.every(({ problem }) => !problem);
  return isComplete ? outcomes : [asOneVariable(data, child, node, path)];
}

function nameFor(path: string[], names: Names): string {
  const name = names.nameOf(path);
  // Throws if another path has this name, which `namesOf` cannot check deep in a recursive type.
  names.nodesOf(name);
  return name;
}

/**
 * Writes what differs from the default as environment variables, which {@linkcode fromEnv} reads.
 *
 * @example Settings for a child process
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { toEnv } from "@defaulted/defaulted/serde-env";
 *
 * const Config = defineStruct({ port: 80, editor: defineStruct({ fontSize: 14 }) });
 * const config = { port: 80, editor: { fontSize: 18 } };
 *
 * assert.deepEqual(toEnv(Config, config, { prefix: "APP_" }), { APP_EDITOR_FONT_SIZE: "18" });
 * ```
 *
 * @throws {DefaultedError} If the value does not fit the type, or variables cannot hold it.
 * @throws {TypeError} If the type is no struct, or two of its fields would have one name.
 */
export function toEnv<T>(
  type: Type<T>,
  value: Given<T>,
  options?: ToEnvOptions,
): Record<string, string> {
  const context = beginWriting("write the environment", options);
  refuseMisspelt(context.action, options, ["prefix"]);
  const impl = firstArgument(type, context.action);
  const names = namesOf(impl, options?.prefix ?? "", context.action);
  const data = finish(context, write(impl, value, context));
  const mayBeBlank = blankMeans(impl, value);
  if (mayBeBlank && !context.keepDefaults && !hasPinnedKeys(impl)) return {};

  const outcomes = byKeys(data, { type: impl, value }, names.root, []);
  if (!outcomes.length && !mayBeBlank) {
    fail(context, "this value has no key to write, and without a variable it is the default");
  }
  const variables = outcomes.map(({ path, text, problem }) => {
    const name = nameFor(path, names);
    if (!name) fail(context, "the empty key needs a prefix to have a name", ...path);
    else if (problem) context.issues.push(withSource(newIssue("invalid", path, problem), name));
    return [name, text!];
  });
  return finish(context, Object.fromEntries(variables));
}
