import { at, type Context, opens, read, type Step, write } from "../core/_context.ts";
import { asImpl } from "../core/_definition.ts";
import { equal } from "../core/_equal.ts";
import type { Impl } from "../core/_impl.ts";
import { type Dict, isPlain } from "../core/_objects.ts";
import type { Type } from "../core/type.ts";

/**
 * An object with any string keys, each holding a `value`. Its default is empty. It is written
 * whole, and replaces its default whole.
 *
 * @example An empty record against a default that is not
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, field, number, record, toJson } from "@defaulted/defaulted";
 *
 * const Pod = defineStruct({ limits: field(record(number()), { default: { cpu: 1 } }) });
 *
 * assert.equal(toJson(Pod, { limits: {} }), '{"limits":{}}');
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function record<T>(value: Type<T>): Type<Record<string, T>> {
  const rest = asImpl(value);
  // Unlike a struct's, a record's key can hold `undefined`, which `optional` writes as `null`.
  const convert = (step: Step) => (input: unknown, context: Context): unknown =>
    opens(context, isPlain(input), "an object", input)
      ? Object.fromEntries(
        Object.entries(input as Dict).map(([key, x]) => [key, at(key, step, rest, x, context)]),
      )
      : undefined;
  const type: Impl = {
    kind: "record",
    rest,
    check: rest.check,
    default: () => ({}),
    isDefaulted: (value) => isPlain(value) && !Object.keys(value).length,
    equals: (a, b) =>
      isPlain(a) && isPlain(b) && Object.keys(a).length === Object.keys(b).length &&
      Object.keys(b).every((key) => Object.hasOwn(a, key) && equal(rest, a[key], b[key])),
    encode: convert(write),
    decode: convert(read),
  };
  return type as Type<Record<string, T>>;
}
