// Writes a value as environment variables, and checks that each one reads back.
import { fail, finish } from "../../core/_context.ts";
import { firstArgument } from "../../core/_definition.ts";
import { equal } from "../../core/_equal.ts";
import { newIssue } from "../../core/_issue.ts";
import { type Dict, isPlain } from "../../core/_objects.ts";
import { refuseMisspelt } from "../../core/_suggest.ts";
import { beginInside, unlessRefused } from "../../core/_trial.ts";
import { read, write } from "../../core/_walk.ts";
import { barePresent } from "../../core/_wrappers.ts";
import { showPath } from "../../core/error.ts";
import type { Given, Type } from "../../core/type.ts";
import { overlap } from "../../derive/_paths.ts";
import { type Child, finderIn, levelOf } from "../../derive/_written.ts";
import { beginWriting, firstAtEachPath } from "../_begin.ts";
import { blankMeans, hasPinnedKeys } from "../_blank.ts";
import type { WriteOptions } from "../_options.ts";
import { joinDotted } from "../_dotted.ts";
import type { PathNode } from "../_path_node.ts";
import { Entry, entryReader, treeOf } from "./_entries.ts";
import {
  type IsChosen,
  type Match,
  NAME_OPTIONS,
  type NameOptions,
  type Names,
  namesOf,
} from "./_names.ts";
import type { Choice } from "./_places.ts";
import { trimmedFor } from "./_values.ts";
import { withSource } from "./_variables.ts";
import { fromEnv } from "./from_env.ts";

/** Options for {@linkcode toEnv}. */
export interface ToEnvOptions extends Pick<WriteOptions, "keepDefaults">, NameOptions {}

/** A variable for the key at `path`, or the reason why there can be none. */
interface Outcome {
  path: readonly string[];
  name?: string;
  text?: string;
  problem?: string;
}

/** A part of the value, with its written form. */
interface Part {
  data: unknown;
  child: Child;
  node: PathNode;
  path: readonly string[];
}

type NameOf = (path: readonly string[]) => string | undefined;

/** The operating system cuts a variable at a NUL, and UTF-8 cannot encode a lone surrogate. */
const UNSTORABLE = /[\0\p{Cs}]/u;

const NO_NAME = 'it has no variable, since "deriveNames" is false; give it the option "env"';

function readsBack(entry: Entry, { type, value }: Child): boolean {
  const context = beginInside("read", { nodes: entryReader() });
  const result = read(type, entry, context);
  return !context.issues.length && equal(type, result, value);
}

function areComplete(outcomes: readonly Outcome[]): boolean {
  return outcomes.length > 0 && outcomes.every(({ problem }) => !problem);
}

/** One variable for the whole part. Tries bare text, an escape, and then JSON. */
function asOneVariable({ data, child, node, path }: Part, name: string): Outcome {
  const json = JSON.stringify(data);
  const texts = typeof data === "string" ? [data, "\\" + data, json] : [json];
  const text = texts.find((text) =>
    !UNSTORABLE.test(text) && !node.isUnsetBy(text) && readsBack(Entry.of(text), child)
  );
  if (text !== undefined) return { path, name, text };
  const problem = typeof data === "string" && UNSTORABLE.test(data)
    ? "a variable cannot hold a NUL character or a lone surrogate"
    : "no text would read back as this value";
  return { path, name, problem };
}

/** The variables for each key of the part. Returns none for a scalar or a list. */
function byKeys({ data, child, node: parent, path: above }: Part, nameOf: NameOf): Outcome[] {
  const level = isPlain(data) ? levelOf(child.type, child.value) : undefined;
  if (level?.kind !== "entries") return [];
  return Object.entries(data as Dict).flatMap(([key, data]) => {
    const child = level.entries.get(key)!;
    const node = child?.field && parent.inside.get(key);
    const path = [...above, key];
    if (node) return variablesFor({ data, child, node, path }, nameOf);
    return [{ path, name: nameOf(path), problem: "only a declared key has a variable" }];
  });
}

/** Whether the variables for a union's keys are read by the member that wrote them. */
function chooseMember(outcomes: readonly Outcome[], { child, path }: Part): boolean {
  const assignments = outcomes.map((x) => ({ path: x.path.slice(path.length), text: x.text! }));
  return readsBack(treeOf(assignments), child);
}

/** One variable for each key if possible. An empty section, a record or a union is one of JSON. */
function variablesFor(part: Part, nameOf: NameOf): Outcome[] {
  const { child: { type, value, field }, path } = part;
  const name = nameOf(path);
  const isUnion = barePresent(type).kind === "union";
  const outcomes = byKeys(part, nameOf);
  if (areComplete(outcomes) && (!isUnion || name === undefined && chooseMember(outcomes, part))) {
    return outcomes;
  }
  if (name !== undefined) {
    // A program that knows `DATABASE_URL` would not look for it in the JSON of `APP_DB`.
    const named = outcomes.filter((key) => !key.problem && !key.name!.startsWith(name + "_"));
    const whole = asOneVariable(part, name);
    const mayAdd = named.length && !whole.problem &&
      (!isUnion || chooseMember([whole, ...named], part));
    return mayAdd ? [whole, ...named] : [whole];
  }
  if (!field?.required && type.isDefaulted(value)) return [];
  return outcomes.some(({ problem }) => problem) ? outcomes : [{ path, problem: NO_NAME }];
}

/**
 * A variable sets every field that has its name. This reports each field that would so get a wrong
 * value, and returns the tags that must be written for a field in an enum that is at its default.
 */
function forSharedNames(
  outcomes: readonly Outcome[],
  root: Child,
  names: Names,
  isChosen: IsChosen,
): Outcome[] {
  const find = finderIn(root);
  const byPath = new Map(outcomes.map((outcome) => [joinDotted(outcome.path), outcome]));
  const isWritten = (path: readonly string[]): boolean =>
    outcomes.some((x) => overlap(x.path, path));

  function checkField(written: Outcome, { path, pathNodes, place }: Match): Outcome[] {
    const own = byPath.get(joinDotted(path));
    // The field's own variable is its first name, so that counts before any other.
    if (own && (own.name !== written.name || own.text === written.text)) return [];
    const tags = place.variants.filter((variant) => !isWritten(variant.path)).map(tagOf);
    if (!place.variants.every(isChosen)) return tags.slice(0, 1);
    const child = find([...path]);
    const node = pathNodes.at(-1)!;
    const text = trimmedFor(node, written.text!);
    if (!own && (node.isUnsetBy(text) || child && readsBack(Entry.of(text), child))) return tags;
    const problem = `differs from ${showPath([...written.path])}, which has the same variable`;
    return [{ path, name: written.name, problem }];
  }

  function tagOf({ path: enumPath, type }: Choice): Outcome {
    const path = [...enumPath, type.tag];
    const name = names.nameOf(path, isChosen);
    const text = type.names.spellings.get(find(path)?.value as string);
    if (name !== undefined && text !== undefined) return { path, name, text: String(text) };
    const problem = name ? "a shared variable sets a key of this enum, which is absent" : NO_NAME;
    return { path, name, problem };
  }

  // `matchesOf` also throws for two derived names that clash deep in a recursive type.
  return outcomes.flatMap((written) =>
    (written.name ? names.matchesOf(written.name) : [])
      .flatMap((match) => written.problem ? [] : checkField(written, match))
  );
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
 * const Config = defineStruct({ port: 80, editor: { fontSize: 14 } });
 * const config = { port: 80, editor: { fontSize: 18 } };
 *
 * assert.deepEqual(toEnv(Config, config, { prefix: "APP_" }), { APP_EDITOR_FONT_SIZE: "18" });
 * ```
 *
 * @throws {DefaultedError} If the value does not fit the type, or variables cannot hold it: as where
 * fields that share a name differ, or a changed field has no name.
 * @throws {TypeError} If the type is no struct, two of its fields would derive one name, or an
 * `env` is inside a collection or a recursion.
 */
export function toEnv<T>(
  type: Type<T>,
  value: Given<T>,
  options?: ToEnvOptions,
): Record<string, string> {
  const context = beginWriting("write the environment", options);
  refuseMisspelt(context.action, options, NAME_OPTIONS);
  const impl = firstArgument(type, context.action);
  const names = namesOf(impl, options, context.action);
  const data = finish(context, write(impl, value, context));
  const mayBeBlank = blankMeans(impl, value);
  if (mayBeBlank && !context.keepDefaults && !hasPinnedKeys(impl)) return {};

  const child = { type: impl, value };
  const find = finderIn(child);
  const isChosen: IsChosen = ({ path, type, name }) => find([...path, type.tag])?.value === name;
  const root = { data, child, node: names.root, path: [] };
  const outcomes = byKeys(root, (path) => names.nameOf(path, isChosen));
  if (!outcomes.length && !mayBeBlank) {
    fail(context, "this value has no key to write, and without a variable it is the default");
  }
  outcomes.push(...forSharedNames(outcomes, child, names, isChosen));
  for (const { path, name, problem } of outcomes) {
    const issue = problem && newIssue("invalid", [...path], problem);
    if (name === "") fail(context, "the empty key needs a prefix to have a name", ...path);
    else if (issue) context.issues.push(name ? withSource(issue, name) : issue);
  }
  context.issues = firstAtEachPath(context.issues);
  const variables = Object.fromEntries(outcomes.map(({ name, text }) => [name, text]));
  // A shared name may also reach into a union, or turn on a section whose fields have other defaults.
  if (names.named.length && !context.issues.length) {
    const { prefix, deriveNames } = options ?? {};
    const back = unlessRefused(() => [fromEnv(type, variables, { prefix, deriveNames })]);
    if (!back || !equal(impl, back[0], value)) {
      fail(context, 'the variables would read back as another value; check the names in "env"');
    }
  }
  return finish(context, variables);
}
