import { finish } from "../../core/_context.ts";
import { firstArgument } from "../../core/_definition.ts";
import { write } from "../../core/_walk.ts";
import type { Given, Type } from "../../core/type.ts";
import { beginWriting } from "../_begin.ts";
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
export function toJson<T>(type: Type<T>, value: Given<T>, options?: WriteOptions): string {
  const impl = firstArgument(type, "write JSON");
  const text = !options && impl.printJson?.(value);
  if (text) return text;
  const context = beginWriting("write JSON", options);
  // With `null` for a replacer, V8 leaves its fast path.
  return JSON.stringify(finish(context, write(impl, value, context)), undefined, options?.indent);
}
