import { invalid } from "../../core/_definition.ts";
import { refuseMisspelt } from "../../core/_suggest.ts";
import type { Type } from "../../core/type.ts";
import type { StandardJsonSchema, ZodSchema } from "./_standard.ts";
import { importStandard } from "./standard/_import.ts";
import { importZod } from "./zod/_import.ts";
import { isZod } from "./zod/_schema.ts";

/** Options for {@linkcode fromStandardSchema}. */
export interface FromStandardSchemaOptions {
  /** Also refuse what the library's refinements refuse, with its messages, on read and on write. */
  validate?: boolean;
}

/**
 * Makes a type from a schema of zod 4 or zod/mini, or from one that implements Standard JSON
 * Schema: ArkType's, and Valibot's and Effect's through their converters. Its TypeScript type is
 * inferred. It reads to the library's own result, and the library parses what it writes back to
 * the value. A default that changes from call to call is never left out.
 *
 * @example Save a zod schema's value without its defaults
 * ```ts
 * import assert from "node:assert/strict";
 * import { toJson } from "@defaulted/defaulted";
 * import { fromStandardSchema } from "@defaulted/defaulted/schema";
 *
 * import { z } from "zod";
 *
 * const Settings = fromStandardSchema(z.object({ theme: z.string().default("dark"), id: z.int() }));
 *
 * assert.equal(toJson(Settings, { theme: "dark", id: 7 }), '{"id":7}');
 * ```
 *
 * @throws {TypeError} If the schema takes what no file can hold, or is asynchronous.
 */
export function fromStandardSchema<T>(
  schema: ZodSchema<T> | StandardJsonSchema<T>,
  options?: FromStandardSchemaOptions,
): Type<T> {
  // `schemas.map(fromStandardSchema)` passes an index.
  const { validate = false } = Object(options);
  refuseMisspelt("define a type", options, ["validate"]);
  if (typeof validate !== "boolean") invalid('"validate" must be a boolean');
  if (isZod(schema)) return importZod(schema, validate) as Type<T>;
  const standard = Object(schema)["~standard"];
  if (!standard?.jsonSchema) {
    invalid(
      "fromStandardSchema() takes a schema of zod 4, one of ArkType 2.1.28 or later, or one that " +
        "implements Standard JSON Schema; pass a Valibot one through toStandardJsonSchema() of " +
        "@valibot/to-json-schema 1.5 or later first, and one of Effect 4 through " +
        "toStandardJSONSchemaV1()",
    );
  }
  if (validate && !standard.validate) invalid('"validate" needs a schema that can validate');
  return importStandard(schema as StandardJsonSchema<T>, validate) as Type<T>;
}
