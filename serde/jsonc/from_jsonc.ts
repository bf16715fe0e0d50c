import type { Type } from "../../core/type.ts";
import type { ReadOptions } from "../_options.ts";
import { readAs } from "../document/_read.ts";
import { JSONC } from "./_parse.ts";

/**
 * Reads JSON with comments and trailing commas, from a string or from UTF-8 or UTF-16 bytes. An
 * empty file is the defaults, a duplicate key is an error, and every issue has its line and column.
 *
 * @example Comments and a trailing comma
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { fromJsonc } from "@defaulted/defaulted/serde-jsonc";
 *
 * const Editor = defineStruct({ theme: "dark", size: 12 });
 *
 * assert.deepEqual(fromJsonc(Editor, '{ "size": 14, } // eyes'), { theme: "dark", size: 14 });
 * ```
 *
 * @throws {DefaultedError} If the input is not JSONC, or does not fit the type.
 */
export function fromJsonc<T>(type: Type<T>, input: string | Uint8Array, options?: ReadOptions): T {
  return readAs(JSONC, type, input, options) as T;
}
