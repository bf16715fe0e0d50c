import { refuseDefault } from "./_definition.ts";
import { scalar } from "./_scalar.ts";
import type { Type } from "./type.ts";

/**
 * A bigint, written as a decimal string. Its default is `0n`. An unquoted integer is read too:
 * exactly or with an error, never rounded.
 *
 * @example Every digit is kept
 * ```ts
 * import assert from "node:assert/strict";
 * import { bigint, toJson } from "@defaulted/defaulted";
 *
 * assert.equal(toJson(bigint(), 2n ** 64n), '"18446744073709551616"');
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function bigint(): Type<bigint> {
  refuseDefault("bigint", arguments);
  return scalar(0n) as Type<bigint>;
}
