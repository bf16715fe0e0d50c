// Gives a type one default for its whole value.
import { begin, finish } from "../core/_context.ts";
import { Flaw } from "../core/_definition.ts";
import { behaviourOf, equal } from "../core/_equal.ts";
import type { Behaviour, Impl } from "../core/_impl.ts";
import { same } from "../core/_objects.ts";
import { DefaultedError, showPath } from "../core/error.ts";
import { copy } from "./_copy.ts";

/** A copy of the default `value`. Throws a `Flaw` if it is not a value of `type`. */
export function copyDefault(type: Impl, value: unknown): unknown {
  const context = begin("copy a default", { keepDefaults: true, nonFinite: true });
  try {
    return finish(context, copy(type, value, context));
  } catch (error) {
    if (!(error instanceof DefaultedError)) throw error;
    // The path of a cyclic default is hundreds of keys long.
    const { kind, path, message } = error.issues[0];
    const place = showPath(kind === "limit" ? [] : path);
    throw new Flaw(`give a default of the field's type (${place}: ${message})`);
  }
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
