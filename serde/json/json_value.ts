import { refuseDefault } from "../../core/_definition.ts";
import type { Impl } from "../../core/_impl.ts";
import { plain } from "../../core/_plain.ts";
import type { Type } from "../../core/type.ts";

/**
 * The value of `jsonValue()` and of `yamlValue()`.
 *
 * @example Annotate free-form data
 * ```ts
 * import assert from "node:assert/strict";
 * import { type JsonValue, jsonValue } from "@defaulted/defaulted";
 *
 * const extra: JsonValue = { retries: [1, 2] };
 *
 * assert(!jsonValue().isDefaulted(extra));
 * ```
 */
export type JsonValue = null | boolean | number | string | JsonValue[] | {
  [key: string]: JsonValue;
};

/**
 * Any JSON value, written as it is. Only `null` is default.
 *
 * @example An empty object is not default
 * ```ts
 * import assert from "node:assert/strict";
 * import { jsonValue } from "@defaulted/defaulted";
 *
 * assert(jsonValue().isDefaulted(null));
 * assert(!jsonValue().isDefaulted({}));
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function jsonValue(): Type<JsonValue> {
  refuseDefault("jsonValue", arguments);
  const base = plain();
  // `NaN` is not JSON, so it is refused even in a format that has it, such as YAML.
  const type: Impl = {
    ...base,
    encode: (value, context) => base.encode(value, { ...context, nonFinite: false }),
    decode: (data, context) => base.decode(data, { ...context, nonFinite: false }),
  };
  return type as Type<JsonValue>;
}
