import { firstArgument } from "../../core/_definition.ts";
import { read } from "../../core/_walk.ts";
import type { Type } from "../../core/type.ts";
import { beginReading, finishReading } from "../_begin.ts";
import type { ReadOptions } from "../_options.ts";
import { toText } from "../_text.ts";
import { parseJson } from "./_parse.ts";

/**
 * Reads strict JSON, from a string or from UTF-8 or UTF-16 bytes, and restores what was left out.
 *
 * @example Missing keys get their defaults
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, fromJson } from "@defaulted/defaulted";
 *
 * const Api = defineStruct({ timeoutSecs: 60, retries: 3 });
 *
 * assert.deepEqual(fromJson(Api, '{"timeoutSecs":0}'), { timeoutSecs: 0, retries: 3 });
 * ```
 *
 * @throws {DefaultedError} If the input is not JSON, or does not fit the type.
 */
export function fromJson<T>(type: Type<T>, input: string | Uint8Array, options?: ReadOptions): T {
  const context = beginReading("read JSON", options);
  const impl = firstArgument(type, context.action);
  const data = parseJson(toText(input, context), context);
  return finishReading(context, read(impl, data, context)) as T;
}
