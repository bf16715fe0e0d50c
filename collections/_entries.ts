import { type Context, opens } from "../core/_context.ts";
import { parentOf } from "../core/_definition.ts";
import { equal, equalValues } from "../core/_equal.ts";
import type { Impl } from "../core/_impl.ts";
import { type Dict, isPlain } from "../core/_objects.ts";
import { at, leavesOut, read, type Step, write } from "../core/_walk.ts";

/** Takes a step on every entry. Unlike a struct's, a record's key can hold `undefined`. */
export function eachEntry<C extends Context>(
  step: Step<C>,
  entry: Impl,
  input: unknown,
  context: C,
): Dict | undefined {
  if (!opens(context, isPlain(input), "an object", input)) return;
  const results: [string, unknown][] = [];
  for (const [key, child] of Object.entries(input as Dict)) {
    const problems = context.issues.length;
    const result = at(key, step, entry, child, context);
    if (!leavesOut(key, problems, context)) results.push([key, result]);
  }
  return Object.fromEntries(results);
}

/** A record that replaces its default whole. */
export function recordOf(entry: Impl): Impl {
  return parentOf([entry], {
    kind: "record",
    entry,
    placeIn: entry.placeIn,
    default: () => ({}),
    isDefaulted: (value) => isPlain(value) && !Object.keys(value).length,
    equals: (a, b) =>
      isPlain(a) && isPlain(b) &&
      equalValues(a, b, Object.keys(a), Object.keys(b), (x, y) => equal(entry, x, y)),
    encode: (value, context) => eachEntry(write, entry, value, context),
    decode: (data, context) => eachEntry(read, entry, data, context),
  });
}
