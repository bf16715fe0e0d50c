import { abort, begin, finish, read } from "../../core/_context.ts";
import type { Impl } from "../../core/_impl.ts";
import type { Type } from "../../core/type.ts";
import type { ReadOptions } from "../_options.ts";
import { toText } from "../_text.ts";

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
  const context = begin("read JSON", options);
  const text = toText(input, context);
  let data;
  try {
    data = JSON.parse(text);
  } catch (error) {
    // The rest of the engine's message is dropped, because it may quote the text.
    const place = / at position \d+/.exec(error as string) ?? "";
    const jsonc = /\/[/*]|,\s*[\]}]/.test(text.replace(/\\./g, "").replace(/".*?"/g, "0"));
    abort(
      context,
      jsonc ? "a comment or trailing comma needs fromJsonc" : "not valid JSON" + place,
    );
  }
  return finish(context, read(type as Impl, data, context)) as T;
}
