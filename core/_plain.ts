import { type Context, expected, opens } from "./_context.ts";
import type { Converting, Impl } from "./_impl.ts";
import { type Dict, isPlain, keysOf, put } from "./_objects.ts";
import { at, eachItem, leavesOut, read, type Step, write } from "./_walk.ts";

/** Takes a step on every value of a plain object. */
function eachValue<C extends Context>(step: Step<C>, entry: Impl, input: Dict, context: C): Dict {
  const results = {};
  opens(context, true, "an object", input);
  for (const key of keysOf(input)) {
    const problems = context.issues.length;
    const result = at(key, step, entry, input[key], context);
    if (!leavesOut(key, problems, context)) put(results, key, result);
  }
  return results;
}

function isPlainScalar(value: unknown, { nonFinite }: Converting): boolean {
  if (typeof value === "number") return nonFinite || Number.isFinite(value);
  return value === null || typeof value === "string" || typeof value === "boolean";
}

/** Any plain value, in a position that has no declared type. Reading and writing both copy it. */
export function plain(): Impl {
  const copyBy = (step: Step<Converting>) => (value: unknown, context: Converting): unknown => {
    if (isPlainScalar(value, context)) return value;
    if (Array.isArray(value)) return eachItem(step, type, value, context);
    if (isPlain(value)) return eachValue(step, type, value, context);
    return expected(context, "a JSON value", value);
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
