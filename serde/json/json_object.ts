import { recordOf } from "../../collections/record.ts";
import { refuseDefault } from "../../core/_definition.ts";
import type { Impl } from "../../core/_impl.ts";
import type { Type } from "../../core/type.ts";
import { type JsonValue, jsonValue } from "./json_value.ts";

/**
 * Any JSON object, written as it is. Its default is empty.
 *
 * @example A key that holds null is not default
 * ```ts
 * import assert from "node:assert/strict";
 * import { jsonObject } from "@defaulted/defaulted";
 *
 * assert(jsonObject().isDefaulted({}));
 * assert(!jsonObject().isDefaulted({ a: null }));
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function jsonObject(): Type<Record<string, JsonValue>> {
  refuseDefault("jsonObject", arguments);
  return recordOf(jsonValue() as Impl) as Type<Record<string, JsonValue>>;
}
