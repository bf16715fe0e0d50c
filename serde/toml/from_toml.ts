import type { Impl } from "../../core/_impl.ts";
import type { Type } from "../../core/type.ts";
import type { ReadOptions } from "../_options.ts";
import { readAs } from "../document/_read.ts";
import { tomlFor } from "./_parse.ts";

/**
 * Reads TOML 1.1 from a string, or from UTF-8 or UTF-16 bytes. An empty file is the defaults, and
 * every issue has its line and column. Only `date()` makes a `Date`: to any other type, a date or a
 * time is its text.
 *
 * @example Missing keys are their defaults
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { fromToml } from "@defaulted/defaulted/serde-toml";
 *
 * const App = defineStruct({ server: { host: "localhost", port: 80 } });
 *
 * assert.deepEqual(fromToml(App, "[server]\nport = 8_080\n").server, {
 *   host: "localhost",
 *   port: 8080,
 * });
 * ```
 *
 * @throws {DefaultedError} If the input is not TOML, or does not fit the type.
 */
export function fromToml<T>(type: Type<T>, input: string | Uint8Array, options?: ReadOptions): T {
  return readAs(tomlFor(type as Impl), type, input, options) as T;
}
