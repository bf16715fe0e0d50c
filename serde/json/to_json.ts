import { begin, finish, write } from "../../core/_context.ts";
import type { Impl } from "../../core/_impl.ts";
import type { Type } from "../../core/type.ts";
import type { WriteOptions } from "../_options.ts";

/**
 * Writes `value` as JSON, leaving out every key that reading would restore.
 *
 * @example A zero is written when the default is 60
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, toJson } from "@defaulted/defaulted";
 *
 * const Api = defineStruct({ timeoutSecs: 60, retries: 3 });
 *
 * assert.equal(toJson(Api, { timeoutSecs: 0, retries: 3 }), '{"timeoutSecs":0}');
 * ```
 *
 * @throws {DefaultedError} If the value does not fit the type.
 */
export function toJson<T>(type: Type<T>, value: NoInfer<T>, options?: WriteOptions): string {
  const impl = type as Impl;
  const context = begin("write JSON", options);
  // With `null` for a replacer, V8 leaves its fast path.
  return impl.json?.(impl, value, context) ??
    JSON.stringify(finish(context, write(impl, value, context)), undefined, options?.indent);
}
