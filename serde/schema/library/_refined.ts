// The wrapper through which a library's rules apply to a type.
import { behaviourOf } from "../../../core/_equal.ts";
import type {
  Behaviour,
  Impl,
  Layering,
  Of,
  Reading,
  Refinement,
  Writing,
} from "../../../core/_impl.ts";
import { plain } from "../../../core/_plain.ts";
import { attempt, beginInside, fits, type Trial } from "../../../core/_trial.ts";
import { read, write } from "../../../core/_walk.ts";
import { copy } from "../../../derive/_copy.ts";
import { fill } from "../../../derive/_fill.ts";
import { isSetByKey, partialOf } from "../../../derive/_partial.ts";
import { adopt, type Outcome } from "./_outcome.ts";

/**
 * `inner` with some behaviour of its `own`. Layers merge a section as values of `inner`, before that
 * applies, or as its own `layering` says. Anything else they hold whole, as it was read.
 */
export function refined(inner: Impl, own: Partial<Behaviour> & Refinement): Of<"refined"> {
  const asSection: Layering = own.layering ?? {
    overrides: () => partialOf(inner),
    complete(overrides, context) {
      const problems = context.issues.length;
      const value = fill(inner, overrides, context);
      if (context.issues.length > problems || !own.fromInner) return value;
      const result = own.fromInner(value, context);
      // A store goes on with a value that has been refused.
      return context.issues.length > problems ? value : result;
    },
  };
  const type: Of<"refined"> = {
    kind: "refined",
    inner,
    ...behaviourOf(inner),
    ...own,
    layering: {
      overrides: () => isSetByKey(inner) ? asSection.overrides() : heldWhole(type),
      complete: (overrides, context) =>
        isSetByKey(inner)
          ? asSection.complete(overrides, context)
          : copy(type, valueFor(type, overrides), context),
    },
  };
  return type;
}

/** A transform may give `undefined`, which in a layer means "not set". So a layer holds `null`. */
function heldWhole(type: Of<"refined">): Impl {
  if (!type.conversion) return type;
  return {
    ...type,
    encode: (held, context) => type.encode(valueFor(type, held), context),
    decode: (data, context) => type.decode(data, context) ?? null,
  };
}

function valueFor(type: Impl, held: unknown): unknown {
  return held === null && !fits(type, null) && fits(type, undefined) ? undefined : held;
}

export const ASIDE = "read a schema's value";

/** A walk whose problems are nobody's, over plain data. */
export function aside(): Reading & Writing {
  return beginInside(ASIDE, { nonFinite: true });
}

/** What `data`, which a type has just written, reads as. */
export function readBack(type: Impl, data: unknown, { nonFinite }: Writing): Trial {
  return attempt(read, type, data, { ...aside(), nonFinite });
}

/** A value as a read would give it: fresh, filled in, and without the keys that are dropped. */
export function normalised(type: Impl, value: unknown): Trial {
  const written = attempt(write, type, value, aside());
  return written.issues.length ? written : attempt(read, type, written.result, aside());
}

/** Reads `data` by its looks alone, which is how a library would be given it. */
export function untyped(data: unknown, context: Reading): Trial {
  return attempt(read, plain(), data, context);
}

/** Reads by `typed`. Data that it refuses goes to `otherwise` by its looks, which may take it. */
export function withLastWord(
  typed: Impl["decode"],
  otherwise: (looks: unknown, context: Reading) => Outcome | undefined,
): Impl["decode"] {
  return (data, context) => {
    // An option about unknown keys must not turn a good entry into a fallback.
    const trial = { ...context, issues: [], recovered: undefined, unknownKeys: undefined };
    const value = typed(data, trial);
    if (!trial.issues.length) {
      return context.unknownKeys === "reject" ? typed(data, context) : value;
    }
    const looks = untyped(data, context);
    const outcome = looks.issues.length ? undefined : otherwise(looks.result, context);
    if (outcome) return outcome.value;
    const hasOptions = context.recovered || context.unknownKeys;
    return hasOptions ? typed(data, context) : adopt(trial.issues, context);
  };
}
