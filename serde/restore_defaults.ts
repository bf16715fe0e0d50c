import { firstArgument } from "../core/_definition.ts";
import { read } from "../core/_walk.ts";
import type { Type } from "../core/type.ts";
import { beginReading, finishReading } from "./_begin.ts";
import type { ReadOptions } from "./_options.ts";

/**
 * Turns plain data into a whole, fresh value: the inverse of `omitDefaults`.
 *
 * @example Fill in a payload
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, restoreDefaults } from "@defaulted/defaulted";
 *
 * const Query = defineStruct({ page: 1, size: 20 });
 *
 * assert.deepEqual(restoreDefaults(Query, { page: 3 }), { page: 3, size: 20 });
 * ```
 *
 * @throws {DefaultedError} If the data does not fit the type.
 */
export function restoreDefaults<T>(type: Type<T>, data: unknown, options?: ReadOptions): T {
  const context = beginReading("restore defaults", options, { nonFinite: true });
  return finishReading(context, read(firstArgument(type, context.action), data, context)) as T;
}
