import { begin } from "../core/_context.ts";
import { Flaw } from "../core/_definition.ts";
import { behaviourOf, equal } from "../core/_equal.ts";
import type { Behaviour, Impl } from "../core/_impl.ts";
import { same } from "../core/_objects.ts";
import { DefaultedError, type Issue, showPath } from "../core/error.ts";
import { copy } from "./_copy.ts";

/** A copy of `value`, which must be one of `type`. */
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

/** `inner` with a default, or a test for it, that is for the value as a whole. */
export function whole(inner: Impl, own: Partial<Behaviour>): Impl {
  const shared = { ...behaviourOf(inner), preset: undefined, encodeOrOmit: undefined };
  return { kind: "whole", inner, ...shared, ...own };
}

/** The behaviour that makes `value` the default of `type`. */
export function defaultingTo(
  type: Impl,
  value: unknown,
): Pick<Behaviour, "preset" | "default" | "isDefaulted"> {
  const kept = copyDefault(type, value);
  const isPrimitive = Object(kept) !== kept;
  return {
    preset: isPrimitive ? kept : undefined,
    default: isPrimitive ? () => kept : () => copyDefault(type, kept),
    isDefaulted: (value) => same(value, kept) || equal(type, value, kept),
  };
}

/** `type` with `value` as the default of the value as a whole: its children keep their own. */
export function withDefault(type: Impl, value: unknown): Impl {
  return whole(type, defaultingTo(type, value));
}
