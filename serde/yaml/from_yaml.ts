import type { Type } from "../../core/type.ts";
import type { ReadOptions } from "../_options.ts";
import { readAs } from "../document/_read.ts";
import { YAML, type YamlOptions, yamlOptions } from "./_parse.ts";

/**
 * Reads YAML, from a string or from UTF-8 or UTF-16 bytes. Scalars are read by their declared
 * type, an empty file is the defaults, and every issue has its line and column.
 *
 * @example A string field keeps its text
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { fromYaml } from "@defaulted/defaulted/serde-yaml";
 *
 * const App = defineStruct({ version: "", debug: false });
 *
 * assert.deepEqual(fromYaml(App, "version: 12.10\ndebug: yes\n"), { version: "12.10", debug: true });
 * ```
 *
 * @throws {DefaultedError} If the input is not YAML, or does not fit the type.
 */
export function fromYaml<T>(
  type: Type<T>,
  input: string | Uint8Array,
  options?: ReadOptions & YamlOptions,
): T {
  return readAs({ ...YAML, options: yamlOptions("read YAML", options) }, type, input, options) as T;
}
