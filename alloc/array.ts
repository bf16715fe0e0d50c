import { asImpl, parentOf, refuseDefault } from "../core/_definition.ts";
import type { Impl } from "../core/_impl.ts";
import { eachItem, read, write } from "../core/_walk.ts";
import type { Type } from "../core/type.ts";

/**
 * An array of `item`. Its default is empty. It is written whole, and replaces its default whole.
 *
 * @example An array with a zero in it is not default
 * ```ts
 * import assert from "node:assert/strict";
 * import { array, number } from "@defaulted/defaulted";
 *
 * assert(array(number()).isDefaulted([]));
 * assert(!array(number()).isDefaulted([0]));
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function array<T>(item: Type<T>): Type<T[]> {
  refuseDefault("array", arguments, "type");
  const inner = asImpl(item);
  const type: Impl = {
    kind: "array",
    item: inner,
    placeIn: inner.placeIn,
    default: () => [],
    isDefaulted: (value) => Array.isArray(value) && !value.length,
    encode: (value, context) => eachItem(write, inner, value, context),
    decode: (data, context) => eachItem(read, inner, data, context),
  };
  return parentOf([inner], type) as Type<T[]>;
}
