import { at, type Context, eachItem, expected, opens, read, type Step, write } from "./_context.ts";
import type { Impl } from "./_impl.ts";
import { type Dict, isPlain, keysOf, put } from "./_objects.ts";

/** Reads or writes every value of a plain object. */
export function eachValue(step: Step, rest: Impl, input: unknown, context: Context): Dict {
  const result = {};
  if (opens(context, isPlain(input), "an object", input)) {
    for (const key of keysOf(input as Dict)) {
      put(result, key, at(key, step, rest, (input as Dict)[key], context));
    }
  }
  return result;
}

/** Any plain value, in a position that has no declared type. Reading and writing both copy it. */
export function plain(): Impl {
  const copy = (step: Step) => (value: unknown, context: Context): unknown =>
    Array.isArray(value)
      ? eachItem(step, type, value, context)
      : isPlain(value)
      ? eachValue(step, type, value, context)
      : value === null || typeof value === "string" || typeof value === "boolean" ||
          typeof value === "number" && (context.nonFinite || Number.isFinite(value))
      ? value
      : expected(context, "a JSON value", value);
  const type: Impl = {
    kind: "plain",
    default: () => null,
    isDefaulted: (value) => value === null,
    encode: copy(write),
    decode: copy(read),
  };
  return type;
}
