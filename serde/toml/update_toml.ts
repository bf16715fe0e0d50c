import type { Impl } from "../../core/_impl.ts";
import type { Given, Type } from "../../core/type.ts";
import type { UpdateOptions } from "../_options.ts";
import { type SameForm, updateAs } from "../document/_update.ts";
import { editableToml } from "./toml_format.ts";

/**
 * Edits a TOML text so that it reads as `value`, and touches nothing else: comments, order,
 * spelling, unknown keys and pinned defaults stay. Given bytes, it returns bytes in their encoding.
 *
 * @example A new key is written as its neighbours are
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { updateToml } from "@defaulted/defaulted/serde-toml";
 *
 * const App = defineStruct({ server: { host: "localhost", port: 80 } });
 *
 * assert.equal(
 *   updateToml(App, "server.host = 'a' # why\n", { server: { host: "b", port: 443 } }),
 *   "server.host = 'b' # why\nserver.port = 443\n",
 * );
 * ```
 *
 * @throws {DefaultedError} If the text cannot be read, or the value does not fit the type, is no
 * table, or needs a `null`.
 */
export function updateToml<T, Text extends string | Uint8Array>(
  type: Type<T>,
  text: Text,
  value: Given<T>,
  options?: UpdateOptions,
): SameForm<Text> {
  return updateAs(editableToml(type as Impl, value), type, text, value, options);
}
