import { abort } from "../../core/_context.ts";
import { firstArgument } from "../../core/_definition.ts";
import { read } from "../../core/_walk.ts";
import type { Type } from "../../core/type.ts";
import { beginReading, finishReading } from "../_begin.ts";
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
  const context = beginReading("read JSON", options);
  const impl = firstArgument(type, context.action);
  const text = toText(input, context);
  let data;
  try {
    data = JSON.parse(text);
  } catch (error) {
    abort(context, whyNotJson(text, String(error)));
  }
  return finishReading(context, read(impl, data, context)) as T;
}

function whyNotJson(text: string, engineMessage: string): string {
  const withoutStrings = text.replace(/\\./g, "").replace(/".*?"/g, "0");
  if (/\/[/*]|,\s*[\]}]/.test(withoutStrings)) return "a comment or trailing comma needs fromJsonc";
  // The rest of the engine's message is dropped, because it may quote the text.
  return "not valid JSON" + (/ at position \d+/.exec(engineMessage) ?? "");
}
