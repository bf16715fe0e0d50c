// Gives a type one default for its whole value.
import { begin } from "../core/_context.ts";
import { Flaw } from "../core/_definition.ts";
import { behaviourOf, equal } from "../core/_equal.ts";
import type { Behaviour, Impl } from "../core/_impl.ts";
import { same } from "../core/_objects.ts";
import { DefaultedError, type Issue, showPath } from "../core/error.ts";
import { copy } from "./_copy.ts";

/** A copy of the default `value`. Throws a `Flaw` if it is not a value of `type`. */
export function copyDefault(type: Impl, value: unknown): unknown {
  const context = begin("copy a default", { keepDefaults: true, nonFinite: true });
  let problem: Issue;
  try {
    const result = copy(type, value, context);
    if (!context.issues.length) return result;
    [problem] = context.issues;
  } catch (error) {
    if (!(error instanceof DefaultedError)) throw error;
    problem = { path: [], message: error.issues[0].message };
  }
  const { path, message } = problem;
  throw new Flaw(`give a default of the field's type (${showPath(path)}: ${message})`);
}

/**
 * Wraps `inner` with its `own` methods, such as `default` or `isDefaulted`. These apply to the
 * whole value, so tools do not derive the default from the children of `inner`.
 */
export function whole(inner: Impl, own: Partial<Behaviour>): Impl {
  return {
    kind: "whole",
    inner,
    ...behaviourOf(inner),
    preset: undefined,
    encodeOrOmit: undefined,
    ...own,
  };
}

/** The members that make `value` the default of `type`. */
export function defaultingTo(
  type: Impl,
  value: unknown,
): Pick<Behaviour, "preset" | "default" | "isDefaulted"> {
  const kept = copyDefault(type, value);
  const isPrimitive = Object(kept) !== kept;
  return {
    preset: isPrimitive ? kept : undefined,
    default: () => isPrimitive ? kept : copyDefault(type, kept),
    isDefaulted: (value) => same(value, kept) || equal(type, value, kept),
  };
}

/** `type` with `value` as the default of the value as a whole: its children keep their own. */
export function withDefault(type: Impl, value: unknown): Impl {
  return whole(type, defaultingTo(type, value));
}
