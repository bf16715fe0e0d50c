import { finish } from "../../core/_context.ts";
import { firstArgument } from "../../core/_definition.ts";
import type { Given, Type } from "../../core/type.ts";
import { beginWriting } from "../_begin.ts";
import type { WriteOptions } from "../_options.ts";
import { plainStyle, printDocument } from "./_print.ts";
import { ABILITIES, checkData, writeRoot } from "./_writable.ts";

/**
 * Writes `value` as TOML 1.0, leaving out every key that reading would restore. `indent` is for the
 * items of an array that takes several lines.
 *
 * @example A table gets a header
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { toToml } from "@defaulted/defaulted/serde-toml";
 *
 * const App = defineStruct({ server: { host: "localhost", port: 80 } });
 *
 * assert.equal(toToml(App, { server: { host: "localhost", port: 443 } }), "[server]\nport = 443\n");
 * ```
 *
 * @throws {DefaultedError} If the value does not fit the type, is no table, or needs a `null`.
 */
export function toToml<T>(type: Type<T>, value: Given<T>, options?: WriteOptions): string {
  const context = beginWriting("write TOML", options, ABILITIES);
  const data = writeRoot(firstArgument(type, context.action), value, context);
  checkData(data, context);
  const step = " ".repeat(Math.max(0, options?.indent ?? 2));
  return printDocument(finish(context, data), { ...plainStyle(), step });
}
