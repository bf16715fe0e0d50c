import { begin, type Context, fail, finish, write } from "../../core/_context.ts";
import type { Impl } from "../../core/_impl.ts";
import { isPlain } from "../../core/_objects.ts";
import type { Type } from "../../core/type.ts";
import { blankMeans } from "../_blank.ts";
import type { WriteOptions } from "../_options.ts";
import { bare, escapeValue, isFreeForm, joinName, parseFreeForm } from "./_syntax.ts";

/** Data whose kind its type does not tell. */
class FreeForm {
  constructor(readonly data: unknown) {}
}

/** Writes as usual, but marks the free-form values. */
function visit(type: Impl, value: unknown, context: Context, omit?: boolean): unknown {
  const shape = bare(type);
  const hasKeys = shape.kind === "section" && (value === undefined || isPlain(value));
  if (isFreeForm(shape) && !hasKeys) {
    const data = write(type, value, { ...context, visit: undefined }, omit);
    return data === undefined ? data : new FreeForm(data);
  }
  if (omit && !type.prunes && !context.keepDefaults && type.isDefaulted(value)) return;
  return type.encode(value, context, omit);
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
  value: NoInfer<T>,
  options?: Pick<WriteOptions, "keepDefaults">,
): URLSearchParams {
  const impl = type as Impl;
  const context = begin("write search parameters", { ...options, visit });
  const data = finish(context, write(impl, value, context));
  const params = new URLSearchParams();
  // A default struct may still have keys that are always written.
  const { slots, flat, whole, prunes } = bare(impl);
  const isPinned = (flat?.slots ?? slots)?.some((slot) => slot.type.pinned);
  const hasFields = isPinned && prunes && !whole && !impl.whole;
  const hasKeys = (hasFields || context.keepDefaults) && textOf(data) !== "{}";
  if (hasKeys && data !== null || !blankMeans(impl, value)) append(params, data, context);
  return finish(context, params);
}
