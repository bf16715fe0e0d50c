// The behaviour that the options of `field()` add to a type.
import { type Context, failAs, isSoundSince } from "../core/_context.ts";
import { isSchema, refuseCall } from "../core/_definition.ts";
import { behaviourOf, equal } from "../core/_equal.ts";
import type { FieldRules, Impl, Writing } from "../core/_impl.ts";
import { issuesThrown, newIssue } from "../core/_issue.ts";
import { currentScope } from "../core/_provenance.ts";
import { fits } from "../core/_trial.ts";
import { type Step, write, writeOrOmit } from "../core/_walk.ts";
import type { Issue } from "../core/error.ts";
import { buildStruct } from "./_declare.ts";
import { whole } from "./_default.ts";

function generated(inner: Impl, generate: () => unknown): Impl {
  const make = (): unknown => generate();
  return whole(inner, {
    default: () => (currentScope().generate ?? make)(make),
    isDefaulted: () => false,
  });
}

/** `inner`, with every value counting as default, so that a struct never writes it. */
export function ignored(inner: Impl): Impl {
  return whole(inner, {
    isDefaulted: () => true,
    equals: () => true,
    encodeOrOmit: (value, context) => context.onIgnored?.(inner, value, context),
  });
}

function testedBy(inner: Impl, accepts: (value: unknown) => boolean): Impl {
  return whole(inner, {
    isDefaulted: (value) => !!accepts(value),
    equals: (a, b) => equal(inner, a, b) || !!accepts(b) && fits(inner, a) && !!accepts(a),
    encodeOrOmit(value, context) {
      // Encode first, so that the user's `with` is called only with valid values of the type.
      const problems = context.issues.length;
      const data = inner.encode(value, context);
      const omits = !context.keepDefaults && isSoundSince(problems, context) && accepts(value);
      return omits ? undefined : data;
    },
  });
}

/**
 * Applies the `options` of `field()` to `base`. The result keeps both, so that `cascade` can
 * rebuild it.
 */
export function decorate(base: Impl, options: FieldRules): Impl {
  let inner = base;
  if (options.generate) inner = generated(inner, options.generate);
  if (options.with) inner = testedBy(inner, options.with);
  if (options.check) inner = checked(inner, options.check as Check<unknown>, inner.isDefaulted);
  if (options.ignore || options.skip) inner = ignored(inner);
  return fieldType(inner, base, options);
}

/** What `field()` returns, where `inner` is `base` with `options` applied. */
export function fieldType(inner: Impl, base: Impl, options: FieldRules): Impl {
  const attributes = { ...base.attributes, ...options, build: buildStruct };
  const asSecret = (step: Step<Writing>) => (value: unknown, context: Writing): unknown =>
    step(inner, value, { ...context, isSecret: true });
  return {
    kind: "field",
    inner,
    base,
    options,
    attributes,
    ...behaviourOf(inner),
    ...options.secret && { encode: asSecret(write), encodeOrOmit: asSecret(writeOrOmit) },
  };
}

/** A problem that a Standard Schema has found. */
export interface StandardIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** A function that returns a message for a bad value, or a synchronous Standard Schema. */
export type Check<T> =
  | ((value: T) => string | undefined | void)
  | { readonly "~standard": { readonly validate: (value: unknown) => unknown } };

export function isCheck(check: unknown): check is Check<unknown> {
  return typeof check === "function" || isSchema(check);
}

/** Converts a Standard Schema's issues. Their paths stay relative to the validated value. */
export function issuesFrom(issues: readonly StandardIssue[]): Issue[] {
  return Array.from(issues, ({ path = [], message }) => {
    const keys = Array.from(path, (part) => {
      const key = typeof part === "object" ? part.key : part;
      return typeof key === "number" ? key : String(key);
    });
    return newIssue("invalid", keys, message);
  });
}

function problemsWith(value: unknown, check: Check<unknown>): Issue[] {
  // An ArkType schema is also a function, so `typeof check` cannot tell the two apart.
  const isStandard = "~standard" in check;
  let verdict;
  try {
    verdict = isStandard ? check["~standard"].validate(value) : check(value);
  } catch (error) {
    return issuesThrown(error, (name) => `its check threw ${name}`);
  }
  if (typeof Object(verdict).then === "function") {
    Promise.resolve(verdict).catch(() => {});
    refuseCall('run a "check"', "it returned a promise; give a synchronous one");
  }
  if (isStandard) return issuesFrom(Object(verdict).issues ?? []);
  if (typeof verdict === "string") return [newIssue("invalid", [], verdict)];
  if (verdict == null) return [];
  refuseCall('run a "check"', "return a message for a bad value, and else undefined");
}

/** `inner`, with `check` applied on read and write to every value for which `isExempt` is false. */
export function checked(
  inner: Impl,
  check: Check<unknown>,
  isExempt: (value: unknown) => boolean,
): Impl {
  function verify(value: unknown, context: Context): void {
    if (isExempt(value)) return;
    for (const { kind, path, message } of problemsWith(value, check)) {
      failAs(kind!, context, message, ...path);
    }
  }

  // Encode first, so that the user's `check` is called only with valid values of the type.
  const encodeBy = (step: Step<Writing>) => (value: unknown, context: Writing): unknown => {
    const problems = context.issues.length;
    const data = step(inner, value, context);
    if (isSoundSince(problems, context)) verify(value, context);
    return data;
  };

  return {
    kind: "checked",
    inner,
    verify,
    ...behaviourOf(inner),
    encode: encodeBy(write),
    encodeOrOmit: encodeBy(writeOrOmit),
    decode(data, context) {
      const problems = context.issues.length;
      const value = inner.decode(data, context);
      if (isSoundSince(problems, context)) verify(value, context);
      return value;
    },
  };
}
