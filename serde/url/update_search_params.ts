// Edits a query so that it reads as a new value, and checks the result by reading it back.
import { abort, fail, finish } from "../../core/_context.ts";
import { firstArgument } from "../../core/_definition.ts";
import { equal } from "../../core/_equal.ts";
import type { Reading, Writing } from "../../core/_impl.ts";
import { inScope, refuseCopiedInputs, type Scope, writeForEdit } from "../../core/_provenance.ts";
import { refuseMisspelt } from "../../core/_suggest.ts";
import { requiresKeys } from "../../core/_wrappers.ts";
import { unlessRefused } from "../../core/_trial.ts";
import { write } from "../../core/_walk.ts";
import type { Given, Type } from "../../core/type.ts";
import type { Child } from "../../derive/_written.ts";
import { beginReading, beginWriting, finishReading } from "../_begin.ts";
import type { UpdateOptions } from "../_options.ts";
import type { Source } from "../matching/_identities.ts";
import { hasChanged, migrateKeys, oldKeysIn, withEarlierOrigins } from "./_migrate.ts";
import { type Parameter, parametersIn, type Query } from "./_input.ts";
import { paramReader, type ReadQuery, readQuery } from "./_read.ts";
import { revisedParameters } from "./_revise.ts";
import { type QueryEntry, sourceOf } from "./_source.ts";
import { textsFor } from "./_write.ts";

/**
 * Returns new parameters that read as `value`, made from `current` with as few changes as that
 * takes. Parameters that the type does not declare keep their text and their order, and so do
 * settings that did not change.
 *
 * @example Turn the page, and leave a tracker's parameter alone
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { updateSearchParams } from "@defaulted/defaulted/serde-url";
 *
 * const Search = defineStruct({ page: 1, q: "" });
 * const params = updateSearchParams(Search, "?page=2&utm_source=mail&q=a", { page: 3, q: "" });
 *
 * assert.equal(`${params}`, "page=3&utm_source=mail");
 * ```
 *
 * @throws {DefaultedError} If `current` cannot be read, or the value does not fit the type.
 */
export function updateSearchParams<T>(
  type: Type<T>,
  current: Query,
  value: Given<T>,
  options?: UpdateOptions,
): URLSearchParams {
  const action = "update search parameters";
  const impl = firstArgument(type, action);
  const context = beginReading(action, options, { nodes: paramReader(), unknownKeys: "ignore" });
  const writing = beginWriting(action);
  refuseMisspelt(action, options, ["prune", "migrate"]);
  const after = { type: impl, value, omittable: !requiresKeys(impl) };
  const scope: Scope = { kind: "isolated" };
  const query = inScope(scope, () => {
    const query = readQuery(impl, parametersIn(current, context), context);
    finish(writing, writeForEdit(value, writing, () => write(impl, value, writing)));
    finish(writing, textsFor(after, [], writing));
    return query;
  });
  // A query with none of the type's parameters is being written for the first time, so missing
  // required keys are no error.
  if (query.rounds[0].root.isGiven) finishReading(context, query);
  return inScope(scope, () => updated(query, after, context, writing, options));
}

function updated(
  query: ReadQuery,
  after: Child,
  context: Reading,
  writing: Writing,
  options?: UpdateOptions,
): URLSearchParams {
  const { type, value } = after;
  const before = { type, value: query.value };
  const oldKeys = oldKeysIn(query);
  const original = sourceFor(query, after, context);
  // First migrate only old keys whose setting changed. If that does not read back, migrate all.
  const choices = options?.migrate || !oldKeys.length ? [true] : [false, true];
  const attempts = ([undefined, "keep unknown keys", "replace whole"] as const)
    .flatMap((fallbacks) => choices.map((movesAll) => ({ fallbacks, movesAll })));
  for (const { fallbacks, movesAll } of attempts) {
    const due = oldKeys.filter((key) => movesAll && !key.isBad || hasChanged(key, before, after));
    const base = due.length
      ? reread(migrateKeys(query, due, before, writing), after, quietReading(context))
      : query;
    if (!base) continue;
    const source = base === query
      ? original
      : withEarlierOrigins(sourceFor(base, after, context), original, due, value);
    const parameters = revisedParameters(base.pairs, source, after, {
      context: writing,
      prune: options?.prune,
      fallbacks,
    });
    const reading = quietReading(context);
    const result = reread(parameters, after, reading);
    if (!result || !equal(type, result.value, value)) continue;
    refuseCopiedInputs(reading);
    return paramsOf(result, writing);
  }
  abort(writing, "the parameters cannot be edited so that they read back as this value");
}

/** A context for one more read, whose issues do not reach `onIssue`. */
function quietReading(outer: Reading): Reading {
  return { ...outer, path: [], issues: [], recovered: outer.recovered && [] };
}

/** Reads `parameters`, or returns `undefined` if that fails. */
function reread(parameters: Parameter[], { type }: Child, context: Reading): ReadQuery | undefined {
  return unlessRefused(() => finish(context, readQuery(type, parameters, context)));
}

function sourceFor(query: ReadQuery, { type }: Child, reading: Reading): Source<QueryEntry> {
  const { root } = query.rounds.at(-1)!;
  for (const { to, setting } of oldKeysIn(query)) {
    for (const param of to ? root.along(setting!.inQuery) : []) param.isSetElsewhere = true;
  }
  return sourceOf(root, { type, value: query.value }, reading);
}

function paramsOf({ pairs }: ReadQuery, context: Writing): URLSearchParams {
  const params = new URLSearchParams();
  for (const { name, text, fault, path } of pairs) {
    if (fault) fail(context, `cannot be kept as it is: ${fault}`, ...path);
    params.append(name, text);
  }
  return finish(context, params);
}
