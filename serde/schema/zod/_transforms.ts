// Imports what zod runs on a value after reading it: checks such as `min()` and `trim()`,
// transforms, codecs and pipes.
import type { Impl } from "../../../core/_impl.ts";
import { plain } from "../../../core/_plain.ts";
import { converted, verified } from "../library/_converted.ts";
import { type Outcome, type Parse, refusal, refuseAsync } from "../library/_refined.ts";
import { preprocessed } from "./_guarded.ts";
import { hiding } from "./_metadata.ts";
import {
  accepted,
  checksOf,
  computes,
  contains,
  defOf,
  type Importer,
  isZod,
  onlyChecks,
  parse,
  run,
  variantOf,
  type Zod,
} from "./_schema.ts";

/**
 * Whether `check` changes the value, as `trim()` does. zod's URL check trims and normalises too.
 */
export function alters(check: Zod): boolean {
  return defOf(check).check === "overwrite" || defOf(check).format === "url";
}

/**
 * As `alters`, but also true for `superRefine()` and `check()`, whose callbacks can replace the
 * value.
 */
function mayAlter(check: Zod): boolean {
  return alters(check) || defOf(check).check === "custom" && !defOf(check).fn;
}

/** Whether what `schema` gives may be other than what it took, beyond defaults and dropped keys. */
export function converts(schema: Zod): boolean {
  return contains(schema, (inner) => {
    const { type, coerce } = defOf(inner);
    return computes(inner) || type === "success" || !!coerce || checksOf(inner).some(alters);
  });
}

function isAsync(callback: unknown): boolean {
  return Object(callback)[Symbol.toStringTag] === "AsyncFunction";
}

/** Puts a value through the checks of `schema` alone. */
function checking(schema: Zod): Parse {
  const checker = onlyChecks(schema, defOf(schema).checks ?? []);
  return (input) => parse(checker, input);
}

/** Runs only the checks of `schema` that may change a value, and ignores their issues. */
function altering(schema: Zod): Parse {
  const checker = onlyChecks(schema, defOf(schema).checks?.filter(mayAlter) ?? []);
  return (input) => {
    try {
      return { value: run(checker, input).value };
    } catch {
      return { value: input };
    }
  };
}

/** `type`, under the checks of `schema`. */
export function withChecks(type: Impl, schema: Zod, importer: Importer): Impl {
  const checks = checksOf(schema);
  const { validate } = importer;
  if (!checks.some((check) => validate || mayAlter(check))) return type;
  if (validate && checks.some((check) => isAsync(defOf(check).fn))) refuseAsync(importer.place());
  const forward = validate ? checking(schema) : altering(schema);
  return checks.some(alters)
    ? converted(type, { forward, keepsType: true, memory: importer.memoryOf(schema, "checks") })
    : verified(type, forward);
}

/** The codes of the issues that a value of the right type can have. */
const REFINEMENTS = ["too_small", "too_big", "invalid_format", "not_multiple_of", "custom"];

/**
 * Imports a schema with no input type, such as a bare `z.transform()`. Its input is any plain data.
 */
export function computed(schema: Zod, importer: Importer): Impl {
  if (isAsync(defOf(schema).transform)) refuseAsync(importer.place());
  const step = variantOf(schema);
  const memory = importer.memoryOf(schema, "kind");
  const type = converted(plain(), { forward: (input) => parse(step, input), memory });
  const { innerType, out } = defOf(schema);
  return hiding(type, schema, [innerType, out].filter(isZod), importer);
}

/**
 * Imports a pipe or a codec. `hasNoForm` tells whether a schema's values cannot be stored in a
 * file.
 */
export function pipeOf(schema: Zod, importer: Importer, hasNoForm: (x: Zod) => boolean): Impl {
  const def = defOf(schema);
  const steps = [def, defOf(def.in), defOf(def.out)];
  if (steps.some(({ transform }) => isAsync(transform))) refuseAsync(importer.place());
  if (defOf(def.in).type === "transform" && !def.transform) {
    if (hasNoForm(def.out)) return computed(schema, importer);
    return preprocessed(schema, importer.typeOf(def.out), importer);
  }

  const isOneWay = contains(def.out, (inner) => defOf(inner).type === "transform");
  /** The pipe without its first schema, which the imported input type has already applied. */
  const rest = variantOf(schema, { in: onlyChecks(schema, []) });
  const onward = importer.validate
    ? (input: unknown) => parse(rest, input)
    : ignoringRefinements(schema, rest);
  const backward = (value: unknown): Outcome =>
    accepted(rest, value, { direction: "backward" }) ??
      accepted(rest, value, { direction: "backward", skipChecks: true }) ?? whyNot(value);

  function whyNot(value: unknown): Outcome {
    const { issues } = parse(def.out, value);
    return issues ? { issues } : refusal("the codec cannot encode this");
  }

  const type = converted(importer.typeOf(def.in), {
    forward: onward,
    backward: def.transform && !isOneWay ? backward : undefined,
    memory: importer.memoryOf(schema, "kind"),
  });
  return hiding(type, schema, [def.out], importer);
}

/**
 * Runs the `rest` of a pipe, ignoring failed refinements. That is not done if another transform
 * follows, since zod skips it after a failure and the result would be wrong.
 */
function ignoringRefinements(schema: Zod, rest: Zod): (input: unknown) => Outcome {
  const def = defOf(schema);
  const mayGoOn = !contains(def.out, (inner) => ["pipe", "transform"].includes(defOf(inner).type));
  const guard = checksOf(def.in).length ? checking(def.in) : undefined;

  function unrefined(input: unknown): Outcome | undefined {
    const between = def.transform ? accepted(upToOut, input) : { value: input };
    try {
      const { value, issues } = run(def.out, between!.value);
      const areRefinements = issues.every((issue) => REFINEMENTS.includes(Object(issue).code));
      return areRefinements ? { value } : undefined;
    } catch {
      return undefined;
    }
  }

  const upToOut = variantOf(rest, { out: onlyChecks(schema, []) });
  return (input) => {
    const outcome = parse(rest, input);
    const result = outcome.issues && mayGoOn && unrefined(input) || outcome;
    // Checks before a change of type are enforced anyway: without `regex(/\d+/)`, `Number` would
    // give `NaN`.
    const converts = typeof input !== "object" && typeof result.value !== typeof input;
    const guarded = converts ? guard?.(input) : undefined;
    return guarded?.issues ? guarded : result;
  };
}
