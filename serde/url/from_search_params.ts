// Reads a query, and records which parameters each object of the result came from.
import { firstArgument } from "../../core/_definition.ts";
import type { NodeReader } from "../../core/_impl.ts";
import type { Dict } from "../../core/_objects.ts";
import { inheritOrigin, noteOrigin } from "../../core/_origins.ts";
import type { Type } from "../../core/type.ts";
import { beginReading, finishReading } from "../_begin.ts";
import type { ReadOptions } from "../_options.ts";
import type { Origin } from "../matching/_identities.ts";
import { parametersIn, type Query } from "./_input.ts";
import { Param, unpacked } from "./_params.ts";
import { paramReader, readQuery } from "./_read.ts";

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
  const nodes = rememberingReader();
  const context = beginReading("read search parameters", options, { nodes });
  const impl = firstArgument(type, context.action);
  context.unknownKeys ??= "ignore";
  const { value } = readQuery(impl, parametersIn(input, context), context);
  return finishReading(context, value) as T;
}

/** A reader that records each object's parameters, so that an update can follow a moved one. */
function rememberingReader(): NodeReader {
  function note(node: unknown, value: unknown): void {
    if (!(node instanceof Param)) inheritOrigin(node, value);
    else if (node.kind !== "scalar") {
      noteOrigin(value, { node, root: node.root } satisfies Origin<Param>);
    }
  }
  function noteJson(param: Param, data: unknown): void {
    note(param, data);
    for (const [key, child] of unpacked(param).children) noteJson(child, (data as Dict)[key]);
  }
  const reader = paramReader(note);
  // A union's members read parsed JSON, not `Param`s. Record the origins of that JSON's objects, so
  // that `note` can pass them on to the values.
  const open: NodeReader["open"] = (node, type, context) => {
    const data = reader.strict!.open(node, type, context);
    const isJson = node instanceof Param && !node.children.size && data !== node;
    if (isJson && typeof data === "object" && data) noteJson(node, data);
    return data;
  };
  return { ...reader, strict: { open, note } };
}
