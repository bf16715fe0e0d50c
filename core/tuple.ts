import { type Context, fail, opens } from "./_context.ts";
import { asImpls, parentOf, placeAll, refuseDefault } from "./_definition.ts";
import { equal, equalItems } from "./_equal.ts";
import type { Impl, Writing } from "./_impl.ts";
import { at, read, write, writeOrOmit } from "./_walk.ts";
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
  const types = asImpls("tuple", items);
  refuseDefault("tuple", arguments, "types");
  return tupleOf(types) as never;
}

export function tupleOf(items: readonly Impl[]): Impl {
  function isTuple(input: unknown, context: Context): input is unknown[] {
    if (!opens(context, Array.isArray(input), "an array", input)) return false;
    const { length } = input as unknown[];
    if (length !== items.length) {
      fail(context, `expected an array of length ${items.length}, found length ${length}`);
    }
    return length === items.length;
  }

  function encode(value: unknown, context: Writing): unknown {
    if (!isTuple(value, context)) return;
    return items.map((item, i) => at(i, write, item, value[i], context));
  }

  return parentOf(items, {
    kind: "tuple",
    items,
    placeIn: placeAll(items),
    default: () => items.map((item) => item.default()),
    isDefaulted: (value) => equalItems(value, items, (x, _, i) => items[i].isDefaulted(x)),
    equals: (a, b) => equalItems(a, b, (x, y, i) => equal(items[i], x, y)),
    copy: (value, context, copy) =>
      Array.isArray(value) && value.length === items.length
        ? items.map((item, i) => at(i, copy, item, value[i], context))
        : encode(value, context),
    encode,
    encodeOrOmit(value, context) {
      if (context.keepDefaults) return encode(value, context);
      if (!isTuple(value, context)) return;
      const problems = context.issues.length;
      const data = items.map((item, i) => at(i, writeOrOmit, item, value[i], context));
      if (context.issues.length > problems) return data;
      if (data.every((item) => item === undefined)) return;
      return data.map((item, i) =>
        item === undefined ? at(i, write, items[i], value[i], context) : item
      );
    },
    decode: (data, context) =>
      isTuple(data, context) ? items.map((item, i) => at(i, read, item, data[i], context)) : [],
  });
}
