import { type Context, fail, isSoundSince } from "../core/_context.ts";
import { isSchema } from "../core/_definition.ts";
import { behaviourOf } from "../core/_equal.ts";
import type { Impl, Writing } from "../core/_impl.ts";
import { type Step, write, writeOrOmit } from "../core/_walk.ts";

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

/** The keys of the path of a Standard Schema's issue. */
export function keysTo({ path = [] }: StandardIssue): (string | number)[] {
  return Array.from(path, (part) => {
    const key = typeof part === "object" ? part.key : part;
    return typeof key === "number" ? key : String(key);
  });
}

function problemsWith(value: unknown, check: Check<unknown>): readonly StandardIssue[] {
  // An ArkType schema is a function too.
  const isStandard = "~standard" in check;
  let verdict;
  try {
    verdict = isStandard ? check["~standard"].validate(value) : check(value);
  } catch (error) {
    // Its message is dropped: unlike one that is returned, it was not written to be shown.
    return [{ message: `its check threw ${error instanceof Error ? error.name : "a value"}` }];
  }
  if (typeof Object(verdict).then === "function") {
    Promise.resolve(verdict).catch(() => {});
    throw new TypeError('Cannot run a "check": it returned a promise; give a synchronous one');
  }
  if (isStandard) return Object(verdict).issues ?? [];
  if (typeof verdict === "string") return [{ message: verdict }];
  if (verdict == null) return [];
  throw new TypeError('Cannot run a "check": return a message for a bad value, and else undefined');
}

/** `inner`, which also refuses what `check` does, unless that `isExempt`. */
export function checked(
  inner: Impl,
  check: Check<unknown>,
  isExempt: (value: unknown) => boolean,
): Impl {
  function verify(value: unknown, context: Context): void {
    if (isExempt(value)) return;
    for (const issue of problemsWith(value, check)) fail(context, issue.message, ...keysTo(issue));
  }

  // The type has its say first, so that the user's function is shown values of that type only.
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
