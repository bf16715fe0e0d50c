// The behaviour that the options of `field()` add to a type.
import { isSoundSince } from "../core/_context.ts";
import { behaviourOf, equal } from "../core/_equal.ts";
import type { FieldRules, Impl } from "../core/_impl.ts";
import { fits } from "../core/_trial.ts";
import { type Check, checked } from "./_check.ts";
import { whole } from "./_default.ts";

function generated(inner: Impl, generate: () => unknown): Impl {
  return whole(inner, { default: () => generate(), isDefaulted: () => false });
}

/** `inner`, but always default, and so never written under a key that can be left out. */
export function ignored(inner: Impl): Impl {
  return whole(inner, { isDefaulted: () => true, equals: () => true, encodeOrOmit() {} });
}

function testedBy(inner: Impl, accepts: (value: unknown) => boolean): Impl {
  return whole(inner, {
    isDefaulted: (value) => !!accepts(value),
    equals: (a, b) => equal(inner, a, b) || !!accepts(b) && fits(inner, a) && !!accepts(a),
    encodeOrOmit(value, context) {
      // Encoding comes first, so that the user's function is shown values of its type only.
      const problems = context.issues.length;
      const data = inner.encode(value, context);
      const omits = !context.keepDefaults && isSoundSince(problems, context) && accepts(value);
      return omits ? undefined : data;
    },
  });
}

/** `base` under `options`. It remembers both, so that it can be made again around a new default. */
export function decorate(base: Impl, options: FieldRules): Impl {
  let inner = base;
  if (options.generate) inner = generated(inner, options.generate);
  if (options.with) inner = testedBy(inner, options.with);
  if (options.check) inner = checked(inner, options.check as Check<unknown>, inner.isDefaulted);
  if (options.ignore || options.skip) inner = ignored(inner);
  return { kind: "field", inner, base, options, ...behaviourOf(inner) };
}
