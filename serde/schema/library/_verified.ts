import { fail, isSoundSince, report } from "../../../core/_context.ts";
import type { Impl, Writing } from "../../../core/_impl.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import { type Step, write, writeOrOmit } from "../../../core/_walk.ts";
import { looksSame } from "./_content.ts";
import { ALTERED, type Parse } from "./_outcome.ts";
import { settle } from "./_recover.ts";
import { refined } from "./_refined.ts";

/** `inner`, whose values have to pass `parse`, which is not meant to change them. */
export function verified(inner: Impl, parse: Parse): Impl {
  function toInner(value: unknown, context: Writing): unknown {
    const outcome = parse(snapshot(value));
    if (outcome.issues) report(context, outcome.issues);
    else if (!looksSame(outcome.value, value)) fail(context, ALTERED);
    return value;
  }

  // What is left out is not shown to the library either.
  const encodeBy = (step: Step<Writing>) => (value: unknown, context: Writing): unknown => {
    const problems = context.issues.length;
    const data = step(inner, value, context);
    if (data !== undefined && isSoundSince(problems, context)) toInner(value, context);
    return data;
  };

  return refined(inner, {
    toInner,
    fromInner: (value, context) => settle(parse, inner, value, context),
    rebase: (value, cascade) => verified(cascade(inner, value), parse),
    encode: encodeBy(write),
    encodeOrOmit: encodeBy(writeOrOmit),
    decode(data, context) {
      const problems = context.issues.length;
      const earlier = context.recovered?.length;
      const value = inner.decode(data, context);
      if (!isSoundSince(problems, context)) return value;
      return settle(parse, inner, value, context, earlier);
    },
  });
}
