import { begin, read, write } from "../core/_context.ts";
import { equal } from "../core/_equal.ts";
import type { Impl } from "../core/_impl.ts";
import { same } from "../core/_objects.ts";
import { DefaultedError, showPath } from "../core/error.ts";

/** Thrown inside `field()` for a faulty definition, and turned into a `flawed` type there. */
export class Flaw extends Error {}

/** Checks that `value` is one of `type`, and returns a function that makes fresh copies of it. */
export function copier(type: Impl, value: unknown): () => unknown {
  const context = begin("copy a default", { keepDefaults: true, copying: true, nonFinite: true });
  let data: unknown;
  try {
    data = write(type, value, context);
  } catch (error) {
    if (!(error instanceof DefaultedError)) throw error;
    context.issues = [{ path: [], message: error.issues[0].message }];
  }
  for (const { path, message } of context.issues) {
    throw new Flaw(`give a default of the field's type (${showPath(path)}: ${message})`);
  }
  return () => read(type, data, context);
}

/** `type` with `value` as the default of the value as a whole: its children keep their own. */
export function withDefault(type: Impl, value: unknown): Impl {
  const copy = copier(type, value);
  const kept = copy();
  const primitive = Object(kept) !== kept;
  return {
    ...type,
    whole: true,
    prunes: false,
    preset: primitive ? kept : undefined,
    default: primitive ? () => kept : copy,
    isDefaulted: (value) => same(value, kept) || equal(type, value, kept),
    encode: type.prunes ? (value, context) => type.encode(value, context) : type.encode,
  };
}

/** `type`, also taking `undefined` for its default. */
export function orAbsent(type: Impl): Impl {
  return {
    ...type,
    lenient: true,
    isDefaulted: (value) => value === undefined || type.isDefaulted(value),
    encode: (value, context, omit) =>
      type.encode(value === undefined ? type.default() : value, context, omit),
  };
}
