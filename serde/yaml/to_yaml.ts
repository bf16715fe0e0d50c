import { finish } from "../../core/_context.ts";
import { firstArgument } from "../../core/_definition.ts";
import { refuseMisspelt } from "../../core/_suggest.ts";
import { write } from "../../core/_walk.ts";
import type { Given, Type } from "../../core/type.ts";
import { beginWriting } from "../_begin.ts";
import type { WriteOptions } from "../_options.ts";
import type { TagOptions } from "./_parse.ts";
import { printDocument } from "./_print.ts";

/**
 * Writes `value` as YAML, leaving out every key that reading would restore. The text has no
 * anchors, and means the same to YAML 1.1 and 1.2 readers.
 *
 * @example A string that looks like a boolean is quoted
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { toYaml } from "@defaulted/defaulted/serde-yaml";
 *
 * const Site = defineStruct({ country: "se", port: 80 });
 *
 * assert.equal(toYaml(Site, { country: "no", port: 80 }), 'country: "no"\n');
 * ```
 *
 * @throws {DefaultedError} If the value does not fit the type.
 */
export function toYaml<T>(
  type: Type<T>,
  value: Given<T>,
  options?: WriteOptions & TagOptions,
): string {
  const context = beginWriting("write YAML", options, { nonFinite: true });
  refuseMisspelt(context.action, options, ["tags"]);
  const data = finish(context, write(firstArgument(type, context.action), value, context));
  // YAML needs indentation to nest, so an `indent` below 1 gives the default of 2.
  const step = options?.indent! >= 1 ? Math.floor(options!.indent!) : 2;
  return printDocument(data, { eol: "\n", step, listStep: step, quote: '"', tags: options?.tags });
}
