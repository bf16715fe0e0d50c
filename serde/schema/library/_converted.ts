import { isSoundSince } from "../../../core/_context.ts";
import { equal } from "../../../core/_equal.ts";
import type { Impl, Reading, Writing } from "../../../core/_impl.ts";
import { same } from "../../../core/_objects.ts";
import { write } from "../../../core/_walk.ts";
import { whole } from "../../../derive/_default.ts";
import { snapshot } from "../../../derive/_snapshot.ts";
import { identityOf, looksSame } from "./_content.ts";
import type { Memory } from "./_memory.ts";
import { withOrigins } from "./_origins.ts";
import { ALTERED, ONE_WAY, type Outcome, type Parse, report } from "./_outcome.ts";
import { settle } from "./_recover.ts";
import { aside, normalised, refined } from "./_refined.ts";

/** How a library turns the values of one type into others. */
export interface Transform {
  forward: Parse;
  /** The way back, as far as there is one. */
  backward?: Parse;
  /** What `forward` was given, where there is no way back. */
  memory?: Memory;
}

/** The type of what `transform` makes of the values of `inner`. */
export function converted(inner: Impl, transform: Transform): Impl {
  const { forward, backward, memory } = transform;

  function fromInner(input: unknown, context: Reading, earlier?: number): unknown {
    // A transform may change its argument.
    let given: unknown;
    const problems = context.issues.length;
    const value = settle((x) => forward(snapshot(given = x)), inner, input, context, earlier);
    if (isSoundSince(problems, context) && !same(value, given)) memory?.note(value, given, context);
    return withOrigins(input, value);
  }

  /** The value of `inner` that the library turns into `value`. */
  function sourceOf(value: unknown): Outcome {
    const guess = backward?.(snapshot(value)) ?? { value };
    const tried = guess.issues ? guess : confirm(guess.value, value);
    const known = tried.issues && memory?.recall(value);
    return known ? { value: snapshot(known.input) } : tried;
  }

  function confirm(input: unknown, value: unknown): Outcome {
    const { result, issues } = normalised(inner, input);
    if (issues.length) {
      const own = issues.map((issue) => ({ ...issue, path: issue.path.slice(1) }));
      return { issues: memory ? [{ path: [], message: ONE_WAY }] : own };
    }
    const outcome = forward(result);
    if (outcome.issues) return outcome;
    if (looksSame(outcome.value, value)) return { value: input };
    return { issues: [{ path: [], message: ALTERED }] };
  }

  function toInner(value: unknown, context: Writing): unknown {
    const source = sourceOf(value);
    return source.issues ? report(source.issues, context) : source.value;
  }

  function equals(a: unknown, b: unknown): boolean {
    if (same(a, b) || identityOf(a) === identityOf(b)) return true;
    const [x, y] = [a, b].map(sourceOf);
    return !x.issues && !y.issues && equal(inner, x.value, y.value);
  }

  /** The default of a required key is a blank, which the transform may well refuse. */
  function initial(): unknown {
    const context = aside();
    const value = fromInner(inner.default(), context);
    return context.issues.length ? inner.default() : value;
  }

  let known: { value: unknown; isStable: boolean } | undefined;
  function isDefaulted(value: unknown): boolean {
    known ??= { value: initial(), isStable: inner.isDefaulted(inner.default()) };
    return known.isStable && equals(value, known.value);
  }

  return refined(whole(inner, {}), {
    conversion: { copy: snapshot, source: (value) => withOrigins(value, sourceOf(value).value) },
    toInner,
    fromInner,
    equals,
    default: initial,
    isDefaulted,
    encode(value, context) {
      const source = sourceOf(value);
      if (source.issues) return report(source.issues, context);
      return write(inner, source.value, context);
    },
    decode(data, context) {
      const problems = context.issues.length;
      const earlier = context.recovered?.length;
      const input = inner.decode(data, context);
      return isSoundSince(problems, context) ? fromInner(input, context, earlier) : undefined;
    },
  });
}
