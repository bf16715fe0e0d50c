import { finish } from "../core/_context.ts";
import { firstArgument } from "../core/_definition.ts";
import { write } from "../core/_walk.ts";
import type { Given, Type } from "../core/type.ts";
import { beginWriting } from "./_begin.ts";
import type { WriteOptions } from "./_options.ts";

/**
 * Turns `value` into plain, JSON-safe data without the keys that `restoreDefaults` would restore.
 *
 * @example Shrink a payload
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, omitDefaults } from "@defaulted/defaulted";
 *
 * const Query = defineStruct({ page: 1, size: 20 });
 *
 * assert.deepEqual(omitDefaults(Query, { page: 3, size: 20 }), { page: 3 });
 * ```
 *
 * @throws {DefaultedError} If the value does not fit the type.
 */
export function omitDefaults<T>(type: Type<T>, value: Given<T>, options?: WriteOptions): unknown {
  const context = beginWriting("omit defaults", options);
  return finish(context, write(firstArgument(type, context.action), value, context));
}
