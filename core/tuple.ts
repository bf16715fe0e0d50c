import { at, type Context, fail, opens, read, write } from "./_context.ts";
import { asImpl, checkAll } from "./_definition.ts";
import { equal, equalItems } from "./_equal.ts";
import type { Impl } from "./_impl.ts";
import type { Infer, Type } from "./type.ts";

/**
 * An array of fixed length with a type for each position. It is default when every item is, and
 * is written whole.
 *
 * @example Every item must be default
 * ```ts
 * import assert from "node:assert/strict";
 * import { number, string, tuple } from "@defaulted/defaulted";
 *
 * const Pair = tuple([string(), number()]);
 *
 * assert(Pair.isDefaulted(["", 0]));
 * assert(!Pair.isDefaulted(["", 1]));
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function tuple<const Items extends readonly Type<unknown>[]>(
  items: Items,
): Type<{ -readonly [K in keyof Items]: Infer<Items[K]> }> {
  return tupleOf(items.map((item) => asImpl(item))) as never;
}

export function tupleOf(items: readonly Impl[]): Impl {
  function isTuple(input: unknown, context: Context): input is unknown[] {
    if (!opens(context, Array.isArray(input), "an array", input)) return false;
    const { length } = input as unknown[];
    return length === items.length ||
      !!fail(context, `expected an array of length ${items.length}, found length ${length}`);
  }

  return {
    kind: "tuple",
    items,
    prunes: true,
    check: checkAll(items),
    default: () => items.map((item) => item.default()),
    isDefaulted: (value) => equalItems(value, items, (x, _, i) => items[i].isDefaulted(x)),
    equals: (a, b) => equalItems(a, b, (x, y, i) => equal(items[i], x, y)),
    encode(value, context, omit) {
      if (!isTuple(value, context)) return;
      omit &&= !context.keepDefaults;
      const problems = context.issues.length;
      const data = items.map((item, i) => at(i, write, item, value[i], context, omit));
      if (!omit || context.issues.length > problems) return data;
      if (data.every((item) => item === undefined)) return;
      return data.map((item, i) =>
        item === undefined ? at(i, write, items[i], value[i], context) : item
      );
    },
    decode: (data, context) =>
      isTuple(data, context) ? items.map((item, i) => at(i, read, item, data[i], context)) : [],
  };
}
