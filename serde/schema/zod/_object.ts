// Imports zod's objects, and finds out what zod does with each missing key.
import { NotDefinedYet } from "../../../alloc/lazy.ts";
import { equal } from "../../../core/_equal.ts";
import type { Field, Impl, Writing } from "../../../core/_impl.ts";
import { absent } from "../../../core/_maybe.ts";
import { type Dict, isPlain, keysOf, same } from "../../../core/_objects.ts";
import { inScope } from "../../../core/_provenance.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import { attempt } from "../../../core/_trial.ts";
import { read, write } from "../../../core/_walk.ts";
import { bare, conversionIn, isWhole, requiresKeys } from "../../../core/_wrappers.ts";
import { decorate } from "../../../derive/_attributes.ts";
import { whole } from "../../../derive/_default.ts";
import { struct } from "../../../derive/_struct.ts";
import { missingSection } from "../_types.ts";
import { contentOf, isChanging, looksSame } from "../library/_content.ts";
import {
  normalised,
  type Outcome,
  readBack,
  refined,
  scratchContext,
} from "../library/_refined.ts";
import { descriptionOf, marksOf, metaOf } from "./_metadata.ts";
import { accepted, chainOf, computes, defOf, type Importer, type Zod } from "./_schema.ts";

export function fieldOf(key: string, schema: Zod, probe: Probe, importer: Importer): Field {
  const type = importer.typeOf(schema, key);
  const missing = whenMissing(type, schema, probe, importer);
  const field = { key, name: key, description: descriptionOf(schema), ...metaOf(schema) };
  if (missing === "required") {
    const isSection = defOf(chainOf(schema).at(-1)!).type === "object" && accepted(schema, {});
    const hint = isSection ? { missing: missingSection("prefault({})") } : {};
    return { ...field, type, required: true, ...hint };
  }
  if (missing === "absent") return { ...field, type: absent(type), lenient: true };
  const generate = missing.kind === "field" ? missing.options.generate : undefined;
  // With a transform, `undefined` may be the result for a key that is present, so it is not
  // `lenient`.
  return { ...field, type: missing, generate, lenient: !generate && !computes(schema) };
}

export function objectOf(schema: Zod, importer: Importer): Impl {
  const { shape, catchall } = defOf(schema);
  const fields = Object.entries(shape)
    .map(([key, child]) => fieldOf(key, child, probeAsKey(schema, child), importer));
  if (!catchall) return struct(fields, "ignore");
  const { type, checks } = defOf(catchall);
  if (type === "never") return struct(fields);
  const { env, secret } = marksOf(catchall, importer.place);
  const takesAll = (type === "unknown" || type === "any") && !checks?.length && !env && !secret;
  return takesAll ? struct(fields, "keep") : struct(fields, undefined, importer.typeOf(catchall));
}

/** Runs zod on a missing input. Returns its result, or `undefined` if the input is required. */
export type Probe = () => Outcome | undefined;

/**
 * Probes `schema` by parsing `undefined`, which is how records and tuples treat a missing entry.
 */
export function probeAlone(schema: Zod): Probe {
  return () => accepted(schema, undefined);
}

/**
 * Probes `schema` as a key of an empty object, since zod's objects have their own rules for missing
 * keys.
 */
function probeAsKey(object: Zod, schema: Zod): Probe {
  const holder = new object._zod.constr({ type: "object", shape: { key: schema } });
  return () => {
    const outcome = accepted(holder, {}, { jitless: true });
    return outcome && { value: (outcome.value as Dict).key };
  };
}

/**
 * A probe that reads the default with `type`, if zod parses that default as an input, as with
 * `prefault`. Unlike zod, this skips refinements without `validate`, and lets a transform remember
 * the input.
 */
function byReading(schema: Zod, type: Impl): Probe | undefined {
  const chain = chainOf(schema).map(defOf);
  const index = chain.findIndex((def) => def.type === "default" || def.type === "prefault");
  if (index < 0) return;
  const source = chain[index];
  const isInput = (): boolean =>
    chain.slice(0, index).some((def) => def.type === "pipe" || def.checks?.length) &&
    chain.slice(index).every((def) => def.type !== "pipe" && !def.checks?.length) &&
    typeof source.defaultValue !== "object";
  if (source.type === "default" && !isInput()) return;
  return () => {
    const { result, issues } = inScope(
      { kind: "default" },
      () => attempt(read, type, source.defaultValue, scratchContext()),
    );
    return issues.length ? undefined : { value: result };
  };
}

/** The result of `ask`, or `undefined` if it needs a recursive type that is not finished yet. */
function ifKnown<T>(ask: () => T): T | undefined {
  try {
    return ask();
  } catch (error) {
    if (!(error instanceof NotDefinedYet)) throw error;
  }
}

/**
 * Whether the default `value` of a section equals its fields' defaults. The struct then needs no
 * wrapper, and `changes` and layers can look at its fields one by one.
 */
function keepsOwnDefault(type: Impl, schema: Zod, value: unknown): boolean {
  if (bare(type).kind !== "struct" || isWhole(type) || requiresKeys(type)) return false;
  const def = defOf(schema);
  const isEmpty = def.type === "prefault" && isPlain(def.defaultValue) &&
    !keysOf(def.defaultValue).length;
  return isEmpty || looksSame(value, type.default()) && type.isDefaulted(value);
}

/**
 * `type` with the default that `make` returns. zod does not parse a default, so it may be a value
 * that cannot be written. Such a default is left out even with `keepDefaults`.
 */
function defaulting(type: Impl, make: () => unknown, strict: () => Impl): Impl {
  const handedOut = new WeakSet<object>();
  const show = (value: unknown): string => contentOf(value, (x) => handedOut.has(x) ? "" : "other");

  function initial(): unknown {
    const value = make();
    if (Object(value) !== value) return value;
    if (!Array.isArray(value) || value.length) contentOf(value, (x) => (handedOut.add(x), ""));
    return snapshot(value);
  }

  function isDefaulted(value: unknown): boolean {
    return Object(value) === value ? show(value) === show(initial()) : same(value, make());
  }

  function encodeOrOmit(value: unknown, context: Writing): unknown {
    if (!isDefaulted(value)) return write(type, value, context);
    if (!context.keepDefaults) return;
    const { result, issues } = attempt(write, type, value, context);
    const back = issues.length ? undefined : readBack(strict(), result, context);
    return back && !back.issues.length && looksSame(back.result, value) ? result : undefined;
  }

  const own = whole(type, {
    default: initial,
    isDefaulted,
    encodeOrOmit,
    equals: (a, b) => isDefaulted(b) ? isDefaulted(a) : !isDefaulted(a) && equal(type, a, b),
  });
  const isLikeAnyValue = ifKnown(() => {
    const { result, issues } = normalised(type, make());
    return !issues.length && looksSame(result, make());
  });
  if (isLikeAnyValue && !conversionIn(type)) return own;
  const source = (value: unknown): unknown =>
    isLikeAnyValue || !isDefaulted(value) ? value : undefined;
  return refined(own, {
    conversion: { copy: snapshot, source },
    rebase: (value, cascade) => cascade(type, value),
  });
}

/**
 * A type whose default is the value of a missing key, or else whether the key is optional or
 * required.
 */
export type Missing = Impl | "absent" | "required";

/**
 * Finds what zod does when the key of `schema` is missing. `type` is the imported type of `schema`.
 */
function whenMissing(type: Impl, schema: Zod, probe: Probe, importer: Importer): Missing {
  const def = defOf(schema);
  const verdict = probe();
  const reading = verdict || !importer.validate ? byReading(schema, type) : undefined;
  const ask = reading && ifKnown(reading) ? reading : probe;
  const isDirect = def.type === "default" && !def.checks?.length;
  const outcome = ask === probe ? verdict : ask();
  if (!outcome) return "required";
  if (outcome.value === undefined) return "absent";
  const make = isDirect ? () => def.defaultValue : () => ask()?.value;
  if (ifKnown(() => keepsOwnDefault(type, schema, outcome.value))) return type;
  if (isChanging(make)) return decorate(type, { generate: () => snapshot(make()) });
  return defaulting(type, make, () => importer.strict.typeOf(schema));
}
