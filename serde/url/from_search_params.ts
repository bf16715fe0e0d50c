import { abort, type Context } from "../../core/_context.ts";
import { firstArgument } from "../../core/_definition.ts";
import { classOf } from "../../core/_objects.ts";
import { read } from "../../core/_walk.ts";
import { barePresent } from "../../core/_wrappers.ts";
import type { Type } from "../../core/type.ts";
import { beginReading, finishReading } from "../_begin.ts";
import { readBlank } from "../_blank.ts";
import { firstAtEachPath } from "../_issues.ts";
import type { ReadOptions } from "../_options.ts";
import { toText } from "../_text.ts";
import { add, Param, paramReader } from "./_params.ts";
import { hasKeys } from "./_syntax.ts";

/** Whether decoding `pair` would put replacement characters where it has other bytes. */
function isDamaged(pair: string): boolean {
  try {
    for (const escapes of pair.match(/(%[\da-f]{2})+/gi) ?? []) decodeURIComponent(escapes);
    return false;
  } catch {
    return true;
  }
}

function parse(input: URLSearchParams | URL | string, context: Context): Param {
  if (classOf(input) === "URL") input = (input as URL).search;
  if (typeof input !== "string" && classOf(input) !== "URLSearchParams") {
    abort(context, "expected a query string, a URL or URLSearchParams");
  }
  let query = toText(String(input), context);
  // Taken for a query, a whole URL would hide its first parameter in an unknown name.
  if (/^([a-z][a-z\d+.-]*:\/)?\//i.test(query)) query = /^[^?#]*(\?[^#]*)?/.exec(query)![1] ?? "";
  const root = new Param();
  const pairs = query.replace(/^\?/, "").split("&").filter(Boolean);
  let index = 0;
  for (const [name, value] of new URLSearchParams(query)) {
    add(root, name, value, isDamaged(pairs[index++]));
  }
  return root;
}

/**
 * Reads query parameters, a query string, or the query of a URL. Values are read by
 * their declared type. Unknown parameters are ignored, unless `unknownKeys` is `"reject"`.
 *
 * @example A tracker's parameter does no harm
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { fromSearchParams } from "@defaulted/defaulted/serde-url";
 *
 * const Search = defineStruct({ page: 1, exact: false });
 *
 * assert.deepEqual(fromSearchParams(Search, "?page=2&utm_source=mail"), { page: 2, exact: false });
 * ```
 *
 * @throws {DefaultedError} If a parameter does not fit its type.
 */
export function fromSearchParams<T>(
  type: Type<T>,
  input: URLSearchParams | URL | string,
  options?: ReadOptions,
): T {
  const context = beginReading("read search parameters", options, { nodes: paramReader() });
  const impl = firstArgument(type, context.action);
  context.unknownKeys ??= "ignore";
  const root = parse(input, context);
  const hasIndex = [...root.children.keys()].some((key) => /^\d+$/.test(key));
  const takesNames = hasKeys(barePresent(impl)) || hasIndex ||
    context.unknownKeys === "reject";
  const blank = !root.values.length && !(root.children.size && takesNames);
  const value = blank ? readBlank(impl, context) : read(impl, root, context);
  context.issues = firstAtEachPath(context.issues);
  for (const entry of context.recovered ?? []) entry.issues = firstAtEachPath(entry.issues);
  return finishReading(context, value) as T;
}
