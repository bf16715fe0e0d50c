import { type Context, expected, fail } from "./_context.ts";
import { refuseDefault } from "./_definition.ts";
import type { Impl } from "./_impl.ts";
import { presetTo, TOO_LARGE } from "./_scalar.ts";
import type { Type } from "./type.ts";

function check(value: unknown, context: Context): unknown {
  if (Number.isSafeInteger(value)) return value;
  if (typeof value !== "number") return expected(context, "an integer", value);
  const found = Number.isInteger(value)
    ? TOO_LARGE
    : Number.isFinite(value)
    ? "a fraction"
    : "a number that is not finite";
  return fail(context, `expected an integer, found ${found}`);
}

/**
 * A safe integer. Its default is `0`. A fraction or an unsafe integer is an error.
 *
 * @example A fraction is refused, not rounded
 * ```ts
 * import assert from "node:assert/strict";
 * import { fromJson, integer } from "@defaulted/defaulted";
 *
 * assert.equal(fromJson(integer(), "8080"), 8080);
 * assert.throws(() => fromJson(integer(), "1.5"), /expected an integer, found a fraction/);
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function integer(): Type<number> {
  refuseDefault("integer", arguments);
  const type: Impl = { kind: "integer", ...presetTo(0), encode: check, decode: check };
  return type as Type<number>;
}
