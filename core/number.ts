import { refuseDefault } from "./_definition.ts";
import { scalar } from "./_scalar.ts";
import type { Type } from "./type.ts";

/**
 * A number. Its default is `0`. Where a format has no `NaN` or infinity, they are written as the
 * strings `"NaN"`, `"Infinity"` and `"-Infinity"`.
 *
 * @example Infinity survives JSON
 * ```ts
 * import assert from "node:assert/strict";
 * import { fromJson, number, toJson } from "@defaulted/defaulted";
 *
 * assert.equal(toJson(number(), Infinity), '"Infinity"');
 * assert.equal(fromJson(number(), '"Infinity"'), Infinity);
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function number(): Type<number> {
  refuseDefault("number", arguments);
  return scalar(0) as Type<number>;
}
