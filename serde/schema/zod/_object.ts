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
import { aside, normalised, type Outcome, readBack, refined } from "../library/_refined.ts";
import {
  accepted,
  chainOf,
  computes,
  defOf,
  descriptionOf,
  type Importer,
  type Zod,
} from "./_schema.ts";

export function fieldOf(key: string, schema: Zod, probe: Probe, importer: Importer): Field {
  const type = importer.typeOf(schema, key);
  const missing = whenMissing(type, schema, probe, importer);
  const field = { key, name: key, description: descriptionOf(schema) };
  if (missing === "required") {
    const isSection = defOf(chainOf(schema).at(-1)!).type === "object" && accepted(schema, {});
    const hint = isSection ? { missing: missingSection("prefault({})") } : {};
    return { ...field, type, required: true, ...hint };
  }
  if (missing === "absent") return { ...field, type: absent(type), lenient: true };
  const generate = missing.kind === "field" ? missing.options.generate : undefined;
  // A transform may give `undefined` for a key that is there, which is then not its default.
  return { ...field, type: missing, generate, lenient: !generate && !computes(schema) };
}

export function objectOf(schema: Zod, importer: Importer): Impl {
  const { shape, catchall } = defOf(schema);
  const fields = Object.entries(shape)
    .map(([key, child]) => fieldOf(key, child, asKey(schema, child), importer));
  if (!catchall) return struct(fields, "ignore");
  const { type, checks } = defOf(catchall);
  if (type === "never") return struct(fields);
  const takesAll = (type === "unknown" || type === "any") && !checks?.length;
  return takesAll ? struct(fields, "keep") : struct(fields, undefined, importer.typeOf(catchall));
}

/** What the holder of a schema gives where there is no input for it, unless it refuses that. */
export type Probe = () => Outcome | undefined;

/** Asks `schema` alone, as a record, a tuple and a root do. */
export function alone(schema: Zod): Probe {
  return () => accepted(schema, undefined);
}

/** Asks an object of the class of `object`, since its rules for a missing key are its own. */
export function asKey(object: Zod, schema: Zod): Probe {
  const holder = new object._zod.constr({ type: "object", shape: { key: schema } });
  return () => {
    const outcome = accepted(holder, {}, { jitless: true });
    return outcome && { value: (outcome.value as Dict).key };
  };
}

/**
 * Where a default is an input, reading it as one checks no more than the import does, and lets a
 * transform remember it.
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
      () => attempt(read, type, source.defaultValue, aside()),
    );
    return issues.length ? undefined : { value: result };
  };
}

/** What `ask` answers, unless that needs a recursive type which is still being made. */
function ifKnown<T>(ask: () => T): T | undefined {
  try {
    return ask();
  } catch (error) {
    if (!(error instanceof NotDefinedYet)) throw error;
  }
}

/** Whether a missing section is one with its own defaults, so that tools can descend into it. */
function keepsOwnDefault(type: Impl, schema: Zod, value: unknown): boolean {
  if (bare(type).kind !== "struct" || isWhole(type) || requiresKeys(type)) return false;
  const def = defOf(schema);
  const isEmpty = def.type === "prefault" && isPlain(def.defaultValue) &&
    !keysOf(def.defaultValue).length;
  return isEmpty || looksSame(value, type.default()) && type.isDefaulted(value);
}

/**
 * `type` with the default that `make` gives. zod hands that out unparsed, so it need not be a value
 * that can be written, and then it is left out even where defaults are kept.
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

/** A type whose default is what a missing key gives, or why there is none. */
export type Missing = Impl | "absent" | "required";

/** `type` is that of `schema`. */
export function whenMissing(type: Impl, schema: Zod, probe: Probe, importer: Importer): Missing {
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
