import { asImpl, refuseDefault } from "./_definition.ts";
import { maybe } from "./_maybe.ts";
import type { Type } from "./type.ts";

/**
 * A value that may be absent, which is its default. In a struct it is an optional key. When it is
 * absent and its default is not, it is written as `null`, so `inner` must not allow `null` itself.
 *
 * @example Absent against a default of 5
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, field, number, optional, toJson } from "@defaulted/defaulted";
 *
 * const Job = defineStruct({ limit: field(optional(number()), { default: 5 }) });
 *
 * assert.equal(toJson(Job, {}), '{"limit":null}');
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function optional<T>(inner: Type<T>): Type<T | undefined> {
  refuseDefault("optional", arguments, "type");
  return maybe(asImpl(inner), undefined) as Type<T | undefined>;
}
