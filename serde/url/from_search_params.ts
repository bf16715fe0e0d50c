import { firstArgument } from "../../core/_definition.ts";
import { noteOrigin } from "../../core/_origins.ts";
import type { Type } from "../../core/type.ts";
import { beginReading, finishReading } from "../_begin.ts";
import type { ReadOptions } from "../_options.ts";
import type { Origin } from "../matching/_source.ts";
import { parametersIn, type Query } from "./_input.ts";
import { paramReader } from "./_open.ts";
import { Param } from "./_params.ts";
import { readQuery } from "./_read.ts";

/**
 * Reads query parameters, a query string, the query of a URL, a form, or the object that a
 * framework has made of a query. Values are read by their declared type. Unknown parameters are
 * ignored, unless `unknownKeys` is `"reject"`.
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
export function fromSearchParams<T>(type: Type<T>, input: Query, options?: ReadOptions): T {
  const nodes = paramReader(noteParam);
  const context = beginReading("read search parameters", options, { nodes });
  const impl = firstArgument(type, context.action);
  context.unknownKeys ??= "ignore";
  const { value } = readQuery(impl, parametersIn(input, context), context);
  return finishReading(context, value) as T;
}

/** Remembers the parameters that an object was read from, so that an update knows it again. */
function noteParam(node: unknown, value: unknown): void {
  if (node instanceof Param && node.kind !== "scalar") {
    noteOrigin(value, { node, root: node.root } satisfies Origin<Param>);
  }
}
