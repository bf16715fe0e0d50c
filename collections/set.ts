import { expected } from "../core/_context.ts";
import { asImpl, parentOf, refuseDefault } from "../core/_definition.ts";
import type { Impl } from "../core/_impl.ts";
import { classOf } from "../core/_objects.ts";
import { eachItem, read, write } from "../core/_walk.ts";
import type { Type } from "../core/type.ts";
import { equalUnordered } from "./_unordered.ts";

function isSet(value: unknown): value is Set<unknown> {
  return classOf(value) === "Set";
}

/**
 * A `Set` of `item`, written as an array. Its default is empty, and order does not count.
 *
 * @example Written as an array
 * ```ts
 * import assert from "node:assert/strict";
 * import { set, string, toJson } from "@defaulted/defaulted";
 *
 * assert.equal(toJson(set(string()), new Set(["a", "b"])), '["a","b"]');
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function set<T>(item: Type<T>): Type<Set<T>> {
  refuseDefault("set", arguments, "type");
  const inner = asImpl(item);
  const type: Impl = {
    kind: "set",
    item: inner,
    placeIn: inner.placeIn,
    default: () => new Set(),
    isDefaulted: (value) => isSet(value) && !value.size,
    equals: (a, b) => isSet(a) && isSet(b) && equalUnordered(inner, [...a], [...b]),
    encode: (value, context) =>
      isSet(value)
        ? eachItem(write, inner, [...value], context)
        : expected(context, "a Set", value),
    copy: (value, context, copy) =>
      isSet(value)
        ? new Set(eachItem(copy, inner, [...value], context))
        : expected(context, "a Set", value),
    decode: (data, context) => new Set(eachItem(read, inner, data, context)),
  };
  return parentOf([inner], type) as Type<Set<T>>;
}
