import { finish } from "../../core/_context.ts";
import { firstArgument } from "../../core/_definition.ts";
import { barePresent } from "../../core/_wrappers.ts";
import type { Given, Type } from "../../core/type.ts";
import { isFreeForm } from "../_typed_text.ts";
import { beginWriting } from "../_begin.ts";
import { blankMeans, hasPinnedKeys } from "../_blank.ts";
import { joinDotted } from "../_dotted.ts";
import type { WriteOptions } from "../_options.ts";
import { textsFor } from "./_write.ts";

/**
 * Writes what differs from the default as query parameters that a person can read. Nested keys are
 * joined with dots, and a list of scalars repeats its name.
 *
 * @example Filters in a URL
 * ```ts
 * import assert from "node:assert/strict";
 * import { array, defineStruct, string } from "@defaulted/defaulted";
 * import { toSearchParams } from "@defaulted/defaulted/serde-url";
 *
 * const Search = defineStruct({ page: 1, size: 20, filter: { tag: array(string()) } });
 * const params = toSearchParams(Search, { page: 2, size: 20, filter: { tag: ["a", "b"] } });
 *
 * assert.equal(`${params}`, "page=2&filter.tag=a&filter.tag=b");
 * ```
 *
 * @throws {DefaultedError} If the value does not fit the type.
 */
export function toSearchParams<T>(
  type: Type<T>,
  value: Given<T>,
  options?: Pick<WriteOptions, "keepDefaults">,
): URLSearchParams {
  const context = beginWriting("write search parameters", options);
  const impl = firstArgument(type, context.action);
  const texts = textsFor({ type: impl, value }, [], context);
  const [{ path, text }] = texts;
  const isNone = text === "null" && !isFreeForm(barePresent(impl));
  const saysNothing = !path.length && texts.length === 1 && (text === "{}" || isNone);
  const showsDefaults = (hasPinnedKeys(impl) || context.keepDefaults) && !saysNothing;
  const params = new URLSearchParams();
  if (!showsDefaults && blankMeans(impl, value)) return params;
  for (const { path, text } of finish(context, texts)) params.append(joinDotted(path), text);
  return params;
}
