import { write } from "../../core/_context.ts";
import { invalid } from "../../core/_definition.ts";
import { equalPlain } from "../../core/_equal.ts";
import type { Impl } from "../../core/_impl.ts";
import { type Dict, get, put } from "../../core/_objects.ts";
import type { Type } from "../../core/type.ts";
import { importSchema } from "./_import.ts";
import { describe } from "./_library.ts";
import type { StandardJsonSchema } from "./_standard.ts";

/** Adds to `ours` the keys that only `theirs` has, at any depth. */
function fillFrom(ours: unknown, theirs: unknown): void {
  if (Object(ours) !== ours || Object(theirs) !== theirs) return;
  for (const [key, value] of Object.entries(theirs as Dict)) {
    const own = get(ours as Dict, key);
    if (own === undefined) put(ours as Dict, key, structuredClone(value));
    else fillFrom(own, value);
  }
}

/**
 * Makes a type from a zod 4 or ArkType schema, or a Valibot schema that has been through
 * `toStandardJsonSchema`, with its TypeScript type inferred. The library parses what this type
 * writes to the value that was given. A default that changes from call to call is never left out.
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
 * @throws {TypeError} If the schema has what JSON Schema cannot carry: a date, a transform.
 */
export function fromStandardSchema<T>(schema: StandardJsonSchema<T>): Type<T> {
  const standard = schema?.["~standard"];
  if (!standard?.jsonSchema) {
    invalid(
      "fromStandardSchema() takes a schema that implements Standard JSON Schema; pass a Valibot " +
        "one through toStandardJsonSchema() of @valibot/to-json-schema first",
    );
  }
  const [input, library] = describe(standard);
  const base = importSchema(input, library);
  const hasUnmodelled = /"(anyOf|oneOf|prefixItems|patternProperties|\$ref)"/.test(
    JSON.stringify(input),
  );

  /** What the library makes of `data`, if it accepts it and answers at once. */
  function parse(data: unknown): unknown {
    const result = Object(standard.validate?.(data));
    result.catch?.(() => {});
    return result.issues ? undefined : result.value;
  }

  const type: Impl = {
    ...base,
    sealed: true,
    encode(value, context, omit) {
      const data = base.encode(value, context, omit);
      if (data === undefined || context.issues.length || context.visit || context.keepDefaults) {
        return data;
      }
      // A JSON Schema is only the library's summary of itself. The library has the last word.
      const whole = write(base, value, { ...context, keepDefaults: true });
      const meant = parse(whole);
      return meant === undefined || equalPlain(parse(data), meant) ? data : whole;
    },
    decode(data, context) {
      const value = base.decode(data, context);
      if (hasUnmodelled && !context.issues.length) fillFrom(value, parse(value));
      return value;
    },
  };
  return type as Type<T>;
}
