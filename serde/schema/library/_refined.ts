// `refined`, the wrapper that adds a schema library's rules to a type, and the helpers that such
// rules share.
import { adopt, type Path } from "../../../core/_context.ts";
import { invalid } from "../../../core/_definition.ts";
import { behaviourOf } from "../../../core/_equal.ts";
import type {
  Behaviour,
  Conversion,
  Impl,
  Layering,
  Of,
  Reading,
  SchemaRules,
  Writing,
} from "../../../core/_impl.ts";
import { issuesThrown, newIssue } from "../../../core/_issue.ts";
import { inheritDeeply, inheritMissingOrigin } from "../../../core/_origins.ts";
import { plain } from "../../../core/_plain.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import { attempt, beginInside, copyContext, fits, type Trial } from "../../../core/_trial.ts";
import { read, write } from "../../../core/_walk.ts";
import { presentConversionIn } from "../../../core/_wrappers.ts";
import { DefaultedError, type Issue } from "../../../core/error.ts";
import { copy } from "../../../derive/_copy.ts";
import { withDefault } from "../../../derive/_default.ts";
import { isSetByKey, partialOf } from "../../../derive/_partial.ts";
import { fill } from "../../../derive/apply_overrides.ts";

/** The result of a library's parser. The paths of its issues are relative to the input. */
export interface Outcome {
  value?: unknown;
  issues?: Issue[];
  /** A user's callback threw, so the issue has only the error's name, and no reason. */
  hasThrown?: boolean;
}

export type Parse = (input: unknown) => Outcome;

export const ALTERED = "the schema transforms this, so it would read back as another value";
export const ONE_WAY = "the schema transforms this one way, so a changed value cannot be written";

export const OWN_TYPES =
  "declare that part with this library's own types, such as date() or custom()";

/** An outcome with one issue. */
export function refusal(message: string, path: Path = []): Outcome & { issues: Issue[] } {
  return { issues: [newIssue("invalid", path, message)] };
}

/** The outcome of a function of the user's that threw. */
export function threw(error: unknown): Outcome {
  const issues = issuesThrown(error, (name) => `the schema refused this by throwing ${name}`);
  return { issues, hasThrown: !(error instanceof DefaultedError) };
}

export function refuseAsync(place = "the schema"): never {
  invalid(`${place} is asynchronous, and reading is not; do that step after the read`);
}

/** What a schema changes about the type that it wraps. */
export type Refinement =
  & Partial<Behaviour & Omit<SchemaRules, keyof Layering>>
  & { conversion?: Conversion; layering?: Layering };

/**
 * Wraps `inner`, overriding its methods with `own`. If `inner` is a section, layers merge its keys
 * first and the schema's rules apply to the result, unless `layering` says otherwise. Any other
 * type is held whole in a layer, with the rules already applied.
 */
export function refined(inner: Impl, { conversion, layering, ...own }: Refinement): Impl {
  const asSection: Layering = layering ?? {
    // The `whole` wrapper's default is skipped, so that an empty layer sets nothing.
    overrides: () => partialOf(inner.kind === "whole" ? inner.inner : inner),
    complete(overrides, context) {
      const problems = context.issues.length;
      // The origins go through the schema with their objects, since it may sort a list.
      const value = inheritDeeply(overrides, fill(inner, overrides, context), inheritMissingOrigin);
      if (context.issues.length > problems) return value;
      const result = type.fromInner(value, context);
      // After an issue, the unparsed value is returned, since a settings store still needs one.
      return context.issues.length > problems ? value : result;
    },
  };
  const type: Of<"refined" | "converted"> = {
    ...conversion ? { kind: "converted", conversion } : { kind: "refined" },
    inner,
    ...behaviourOf(inner),
    rebase: (value) => withDefault(type, value),
    toInner: (value) => value,
    fromInner: (value) => value,
    ...own,
    overrides: () => isSetByKey(inner) ? asSection.overrides() : heldWhole(type),
    complete(overrides, context) {
      if (isSetByKey(inner)) return asSection.complete(overrides, context);
      const value = valueFor(type, overrides);
      return value === undefined ? value : copy(type, value, context);
    },
  };
  return type;
}

/**
 * A conversion for a value that is its own written form, though the text may have spelt it
 * otherwise.
 */
export function asItIs(): Conversion {
  return { copy: snapshot, source: (value) => value };
}

/** Stands for `undefined` in a layer where `null` is a value. */
const NOTHING = Symbol.for("undefined");

/**
 * The type of a layer's entry for `type`. A transform may return `undefined`, which in a layer
 * means "not set", so the layer holds `null` or `NOTHING` in its place.
 */
function heldWhole(type: Of<"refined" | "converted">): Impl {
  if (!presentConversionIn(type)) return type;
  return {
    ...type,
    kind: "converted",
    conversion: type.kind === "converted" ? type.conversion : asItIs(),
    encode: (held, context) => type.encode(valueFor(type, held), context),
    decode(data, context) {
      const value = type.decode(data, context);
      return value !== undefined ? value : fits(type, null) ? NOTHING : null;
    },
  };
}

function valueFor(type: Impl, held: unknown): unknown {
  const isNothing = held === NOTHING || held === null && !fits(type, null) && fits(type, undefined);
  return isNothing ? undefined : held;
}

export const SCRATCH_ACTION = "read a schema's value";

/**
 * A context for an internal read or write of plain data, whose issues are not shown to the user.
 */
export function scratchContext(): Reading & Writing {
  return beginInside(SCRATCH_ACTION, { nonFinite: true });
}

/** What `data`, which a type has just written, reads as. */
export function readBack(type: Impl, data: unknown, { nonFinite }: Writing): Trial {
  return attempt(read, type, data, { ...scratchContext(), nonFinite });
}

/** A value as a read would give it: fresh, filled in, and without the keys that are dropped. */
export function normalised(type: Impl, value: unknown): Trial {
  const written = attempt(write, type, value, scratchContext());
  return written.issues.length ? written : attempt(read, type, written.result, scratchContext());
}

/**
 * Reads `data` without a declared type, which gives the plain data that a library would be passed.
 */
export function untyped(data: unknown, context: Reading): Trial {
  const isItself = typeof data === "string" || typeof data === "boolean" || Number.isFinite(data);
  return isItself ? { result: data, issues: [] } : attempt(read, plain(), data, context);
}

/**
 * Reads with `typed`. If that fails, `otherwise` is given the data read without a type, and may
 * return a value. If it does not, the issues of `typed` are reported.
 */
export function withFallback(
  typed: Impl["decode"],
  otherwise: (raw: unknown, context: Reading) => Outcome | undefined,
): Impl["decode"] {
  return (data, context) => {
    // The read option `unknownKeys` is off here: "reject" must report the key, and not trigger a
    // fallback.
    const trial = copyContext(context, {
      issues: [],
      recovered: undefined,
      unknownKeys: undefined,
    });
    const value = typed(data, trial);
    if (!trial.issues.length) {
      return context.unknownKeys === "reject" ? typed(data, context) : value;
    }
    const raw = untyped(data, context);
    const outcome = raw.issues.length ? undefined : otherwise(raw.result, context);
    if (outcome) return outcome.value;
    const hasOptions = context.recovered || context.unknownKeys;
    return hasOptions ? typed(data, context) : adopt(context, trial.issues);
  };
}
