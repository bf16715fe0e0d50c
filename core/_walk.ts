// Reads or writes a value and its children, keeping the context's path up to date.
import { type Context, opens } from "./_context.ts";
import type { Impl, Reading, Writing } from "./_impl.ts";

/** A function that processes one value by its type, such as `read`, `write` or `copy`. */
export type Step<C extends Context> = (type: Impl, input: unknown, context: C) => unknown;

export function read(type: Impl, data: unknown, context: Reading): unknown {
  const { nodes } = context;
  if (!nodes) return type.decode(data, context);
  const value = type.decode(nodes.open(data, type, context), context);
  nodes.note?.(data, value);
  return value;
}

export function write(type: Impl, value: unknown, context: Writing): unknown {
  return type.encode(value, context);
}

/** As `write`, but returns `undefined` for a default value, whose key can be left out. */
export function writeOrOmit(type: Impl, value: unknown, context: Writing): unknown {
  if (type.encodeOrOmit) return type.encodeOrOmit(value, context);
  return !context.keepDefaults && type.isDefaulted(value) ? undefined : type.encode(value, context);
}

/** Runs `step` on a child, with `key` added to the path meanwhile. */
export function at<C extends Context>(
  key: string | number,
  step: Step<C>,
  type: Impl,
  input: unknown,
  context: C,
): unknown {
  context.path.push(key);
  const result = step(type, input, context);
  context.path.pop();
  return result;
}

/**
 * Call this after reading the entry under `key`. `problems` is the number of issues before that
 * read. If the entry added issues and the user gave `onIssue`, this moves them to
 * `context.recovered` and returns `true`: the caller then treats the entry as missing.
 */
export function leavesOut(key: string | number, problems: number, context: Reading): boolean {
  if (!context.recovered || context.issues.length === problems) return false;
  const issues = context.issues.splice(problems);
  context.recovered.push({ entry: [...context.path, key], issues });
  return true;
}

/** Runs `step` on every item of an array, holes included, and returns the results. */
export function eachItem<C extends Context>(
  step: Step<C>,
  item: Impl,
  input: unknown,
  context: C,
): unknown[] {
  const results: unknown[] = [];
  if (!opens(context, Array.isArray(input), "an array", input)) return results;
  const items = input as unknown[];
  for (let index = 0; index < items.length; index++) {
    const problems = context.issues.length;
    const result = at(index, step, item, items[index], context);
    if (!leavesOut(index, problems, context)) results.push(result);
  }
  return results;
}
