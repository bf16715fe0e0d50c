// The wrappers that run a library's parser on a value: `converted` if it changes the value, and
// `verified` if it only checks it.
import { fail, isSoundSince, report } from "../../../core/_context.ts";
import { equal } from "../../../core/_equal.ts";
import type { Impl, Reading, Writing } from "../../../core/_impl.ts";
import { copyIssue } from "../../../core/_issue.ts";
import { same } from "../../../core/_objects.ts";
import { inScope } from "../../../core/_provenance.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import { type Step, write, writeOrOmit } from "../../../core/_walk.ts";
import { whole } from "../../../derive/_default.ts";
import { keepingInputs, type Location } from "./_containers.ts";
import { copyOf, identityOf, looksSame, withOrigins } from "./_content.ts";
import type { Memory } from "./_memory.ts";
import { parseOrRecover } from "./_recover.ts";
import {
  ALTERED,
  normalised,
  ONE_WAY,
  type Outcome,
  type Parse,
  refined,
  refusal,
  scratchContext,
} from "./_refined.ts";

/** How a library turns the values of one type into others. */
export interface Transform {
  forward: Parse;
  /** The inverse, if the schema has one, as a codec does. */
  backward?: Parse;
  /** The result has the same type as the input, as with `trim()`. */
  keepsType?: boolean;
  /** The inputs that `forward` was given, for writing a value when there is no inverse. */
  memory: Memory;
}

/** The type of what `transform` makes of the values of `inner`. */
export function converted(inner: Impl, transform: Transform): Impl {
  const { forward, backward, keepsType, memory } = transform;
  const isOneWay = !backward && !keepsType;

  // A transform may mutate its argument, so it gets a copy.
  const onCopy: Parse = (input) => forward(typeof input === "object" ? snapshot(input) : input);

  function fromInner(input: unknown, context: Reading, earlier?: number): unknown {
    const problems = context.issues.length;
    const value = parseOrRecover(onCopy, inner, input, context, earlier);
    withOrigins(input, value);
    if (isSoundSince(problems, context) && !same(value, input)) memory.note(value, input, context);
    return value;
  }

  /** The value of `inner` that the library turns into `value`. */
  function findSource(value: unknown, at?: Location): Outcome {
    const guess = backward?.(copyOf(value)) ?? { value };
    const tried = guess.issues ? guess : confirm(guess.value, value);
    const known = tried.issues && memory.recall(value, at, inner);
    return known ? { value: copyOf(known.input) } : tried;
  }

  /**
   * A cache for one outermost call of `sourceOf`. `findSource` writes the value to check it, so
   * without this a recursive type would double the work at each level.
   */
  let found: Map<unknown, Outcome> | undefined;
  function sourceOf(value: unknown, at?: Location): Outcome {
    const outer = found;
    found ??= new Map();
    try {
      return found.get(value) ?? found.set(value, findSource(value, at)).get(value)!;
    } finally {
      found = outer;
    }
  }

  function confirm(input: unknown, value: unknown): Outcome {
    const { result, issues } = normalised(inner, input);
    if (issues.length) {
      const own = issues.map((issue) => copyIssue(issue, { path: issue.path.slice(1) }));
      return isOneWay ? refusal(ONE_WAY) : { issues: own };
    }
    const outcome = forward(result);
    if (!outcome.issues && looksSame(outcome.value, value)) return { value: input };
    if (isOneWay && (outcome.hasThrown || !outcome.issues)) return refusal(ONE_WAY);
    return outcome.issues ? outcome : refusal(ALTERED);
  }

  function toInner(value: unknown, context: Writing): unknown {
    const source = sourceOf(value, context);
    return source.issues ? report(context, source.issues) : source.value;
  }

  function equals(a: unknown, b: unknown): boolean {
    if (same(a, b) || identityOf(a) === identityOf(b)) return true;
    const [x, y] = [sourceOf(a), sourceOf(b)];
    return !x.issues && !y.issues && equal(inner, x.value, y.value);
  }

  /**
   * The transformed default of `inner`. For a required key that is a blank such as `""`, which the
   * transform may refuse. The blank is then returned untransformed.
   */
  function initial(): unknown {
    const context = scratchContext();
    const value = inScope({ kind: "default" }, () => fromInner(inner.default(), context));
    return context.issues.length ? inner.default() : value;
  }

  function source(value: unknown): unknown {
    const { value: input, issues } = sourceOf(value);
    if (!issues) return withOrigins(value, input);
    return looksSame(value, inner.default()) && onCopy(value).issues ? value : undefined;
  }

  let known: { value: unknown; isStable: boolean } | undefined;
  function isDefaulted(value: unknown): boolean {
    known ??= { value: initial(), isStable: inner.isDefaulted(inner.default()) };
    return known.isStable && equals(value, known.value);
  }

  return refined(whole(inner, {}), {
    conversion: { copy: snapshot, source, isOneWay },
    wrapParent: keepingInputs,
    toInner,
    fromInner,
    equals,
    default: initial,
    isDefaulted,
    encode(value, context) {
      if (isOneWay && context.mask) return context.mask;
      const source = sourceOf(value, context);
      if (source.issues) return report(context, source.issues);
      // A value such as `{ held: {} }` may be its own input, with a key that the schema drops.
      const dropsKeys = isOneWay && context.unknownKeys;
      return write(
        inner,
        source.value,
        dropsKeys ? { ...context, unknownKeys: undefined } : context,
      );
    },
    decode(data, context) {
      const problems = context.issues.length;
      const earlier = context.recovered?.length;
      const input = inner.decode(data, context);
      return isSoundSince(problems, context) ? fromInner(input, context, earlier) : undefined;
    },
  });
}

/** `inner`, whose values have to pass `parse`, which is not meant to change them. */
export function verified(inner: Impl, parse: Parse): Impl {
  function toInner(value: unknown, context: Writing): unknown {
    const outcome = parse(snapshot(value));
    if (outcome.issues) report(context, outcome.issues);
    else if (!looksSame(outcome.value, value)) fail(context, ALTERED);
    return value;
  }

  // A default that is left out is not passed to `parse`, since the library does not check defaults
  // either.
  const encodeBy = (step: Step<Writing>) => (value: unknown, context: Writing): unknown => {
    const problems = context.issues.length;
    const data = step(inner, value, context);
    if (data !== undefined && isSoundSince(problems, context)) toInner(value, context);
    return data;
  };

  return refined(inner, {
    toInner,
    fromInner: (value, context) => parseOrRecover(parse, inner, value, context),
    rebase: (value, cascade) => verified(cascade(inner, value), parse),
    encode: encodeBy(write),
    encodeOrOmit: encodeBy(writeOrOmit),
    decode(data, context) {
      const problems = context.issues.length;
      const earlier = context.recovered?.length;
      const value = inner.decode(data, context);
      if (!isSoundSince(problems, context)) return value;
      return parseOrRecover(parse, inner, value, context, earlier);
    },
  });
}
