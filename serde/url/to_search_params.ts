import { type Context, fail, finish } from "../../core/_context.ts";
import { firstArgument } from "../../core/_definition.ts";
import type { Impl } from "../../core/_impl.ts";
import { type Dict, isPlain } from "../../core/_objects.ts";
import { write } from "../../core/_walk.ts";
import { bare, barePresent, isWhole, writtenStruct } from "../../core/_wrappers.ts";
import type { Given, Type } from "../../core/type.ts";
import { isPinned } from "../../derive/_struct.ts";
import { type Child, levelOf } from "../../derive/_written.ts";
import { beginWriting } from "../_begin.ts";
import { blankMeans } from "../_blank.ts";
import type { WriteOptions } from "../_options.ts";
import { escapeValue, isFreeForm, joinName, parseFreeForm } from "./_syntax.ts";

/** Data whose kind its type does not tell. */
class FreeForm {
  constructor(readonly data: unknown) {}
}

/** Marks the free-form values in `data`, which is the written form of `child`. */
function marked(data: unknown, { type, value }: Child): unknown {
  const shape = barePresent(type);
  const isSection = shape.kind === "section" && isPlain(value);
  return isFreeForm(shape) && !isSection ? new FreeForm(data) : markedInside(data, { type, value });
}

function markedInside(data: unknown, { type, value }: Child): unknown {
  if (typeof data !== "object" || !data) return data;
  const level = levelOf(type, value);
  if (level.kind === "leaf") return data;
  if (level.kind === "items") return level.items.map((item, i) => marked((data as Dict)[i], item));
  return Object.fromEntries(
    Object.entries(data).map(([key, child]) => [key, marked(child, level.entries.get(key)!)]),
  );
}

function isScalar(item: unknown): boolean {
  return typeof (item instanceof FreeForm ? item.data : item) !== "object";
}

/** The text of what fits in one parameter. */
function textOf(data: unknown): string | undefined {
  if (typeof data === "string") return escapeValue(data);
  if (data instanceof FreeForm) {
    const isRaw = typeof data.data === "string" && parseFreeForm(data.data) === data.data;
    return isRaw ? data.data as string : JSON.stringify(data.data);
  }
  if (isScalar(data) || !Object.keys(data ?? {}).length) return JSON.stringify(data);
}

function append(params: URLSearchParams, data: unknown, context: Context): void {
  const text = textOf(data);
  if (text !== undefined) {
    const name = joinName(context.path);
    // `URLSearchParams` would put a replacement character in its place.
    if (/\p{Cs}/u.test(name + " " + text)) fail(context, "a URL cannot hold a lone surrogate");
    params.append(name, text);
  } else if (Array.isArray(data) && data.every(isScalar)) {
    for (const item of data) append(params, item, context);
  } else {
    for (const [key, child] of Object.entries(data as object)) {
      context.path.push(Array.isArray(data) ? +key : key);
      append(params, child, context);
      context.path.pop();
    }
  }
}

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
 * const Search = defineStruct({ page: 1, size: 20, filter: defineStruct({ tag: array(string()) }) });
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
  const data = marked(finish(context, write(impl, value, context)), { type: impl, value });
  const params = new URLSearchParams();
  const hasKeys = (hasPinnedKeys(impl) || context.keepDefaults) && textOf(data) !== "{}";
  if (hasKeys && data !== null || !blankMeans(impl, value)) append(params, data, context);
  return finish(context, params);
}

/** A default struct may still have keys that are always written. */
function hasPinnedKeys(type: Impl): boolean {
  const shape = bare(type);
  if (isWhole(type)) return false;
  if ("inner" in shape) return hasPinnedKeys(shape.inner);
  return !!shape.encodeOrOmit && !!writtenStruct(shape)?.fields.some(isPinned);
}
