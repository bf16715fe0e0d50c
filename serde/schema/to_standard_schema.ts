import { firstArgument } from "../../core/_definition.ts";
import { DefaultedError } from "../../core/error.ts";
import type { Type } from "../../core/type.ts";
import { beginReading } from "../_begin.ts";
import type { ReadOptions } from "../_options.ts";
import { restoreDefaults } from "../restore_defaults.ts";
import type { StandardSchema } from "./_standard.ts";

/**
 * Makes a Standard Schema that takes the written form and restores its defaults, for tRPC, Hono,
 * TanStack and whatever else accepts one.
 *
 * @example Validation restores defaults
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { toStandardSchema } from "@defaulted/defaulted/schema";
 *
 * const schema = toStandardSchema(defineStruct({ page: 1, size: 20 }));
 *
 * assert.deepEqual(schema["~standard"].validate({ page: 2 }), { value: { page: 2, size: 20 } });
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function toStandardSchema<T>(
  type: Type<T>,
  options?: Pick<ReadOptions, "unknownKeys">,
): StandardSchema<unknown, T> {
  firstArgument(type, beginReading("make a Standard Schema", options).action);
  return {
    "~standard": {
      version: 1,
      vendor: "defaulted",
      validate(data) {
        try {
          return { value: restoreDefaults(type, data, options) };
        } catch (error) {
          if (error instanceof DefaultedError) return { issues: error.issues };
          throw error;
        }
      },
    },
  };
}
