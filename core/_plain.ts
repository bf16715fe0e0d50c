import { opens } from "./_context.ts";
import type { Converting, Impl } from "./_impl.ts";
import { type Dict, isPlain, keysOf, put } from "./_objects.ts";
import { at, eachItem, leavesOut, read, type Step, write } from "./_walk.ts";

/** The type of any JSON-like data. Both reading and writing check the data and make a deep copy. */
export function plain(): Impl {
  const copyBy = (step: Step<Converting>) => (value: unknown, context: Converting): unknown => {
    const isScalar = typeof value === "number"
      ? Number.isFinite(value) || context.nonFinite
      : value === null || typeof value === "string" || typeof value === "boolean";
    if (isScalar) return value;
    if (Array.isArray(value)) return eachItem(step, type, value, context);
    if (!opens(context, isPlain(value), "a JSON value", value)) return;
    const copy = {};
    for (const key of keysOf(value as Dict)) {
      const problems = context.issues.length;
      const result = at(key, step, type, (value as Dict)[key], context);
      if (!leavesOut(key, problems, context)) put(copy, key, result);
    }
    return copy;
  };
  const type: Impl = {
    kind: "plain",
    default: () => null,
    isDefaulted: (value) => value === null,
    encode: copyBy(write),
    decode: copyBy(read),
  };
  return type;
}
