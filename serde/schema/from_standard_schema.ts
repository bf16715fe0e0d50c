import { fail } from "../../core/_context.ts";
import { invalid } from "../../core/_definition.ts";
import { behaviourOf, equalPlain } from "../../core/_equal.ts";
import type { Impl, Writing } from "../../core/_impl.ts";
import { type Dict, get, put, same } from "../../core/_objects.ts";
import { type Step, write, writeOrOmit } from "../../core/_walk.ts";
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

/** The path of the first scalar that `theirs` has another value for. */
function alteredIn(ours: unknown, theirs: unknown): (string | number)[] | undefined {
  if (theirs === undefined) return;
  if (Object(ours) !== ours || Object(theirs) !== theirs) {
    return same(ours, theirs) ? undefined : [];
  }
  if (Array.isArray(ours) && ours.length !== Object(theirs).length) return [];
  for (const [key, value] of Object.entries(ours as Dict)) {
    const path = alteredIn(value, get(theirs as Dict, key));
    if (path) return [Array.isArray(ours) ? +key : key, ...path];
  }
}

const ALTERED = "the schema transforms this, so it would read back as another value";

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
      "fromStandardSchema() takes a schema that implements Standard JSON Schema, as those of zod 4 " +
        "and ArkType do but not those of zod 3 or zod/mini; pass a Valibot " +
        "one through toStandardJsonSchema() of @valibot/to-json-schema first",
    );
  }
  const [input, library] = describe(standard);
  const base = importSchema(input, library);

  /** What the library makes of `data`, if it accepts it and answers at once. */
  function parse(data: unknown): unknown {
    const result = Object(standard.validate?.(data));
    result.catch?.(() => {});
    return result.issues ? undefined : result.value;
  }

  const encodeBy = (step: Step<Writing>) => (value: unknown, context: Writing): unknown => {
    const data = step(base, value, context);
    if (data === undefined || context.issues.length) return data;
    // A JSON Schema is only the library's summary of itself. The library has the last word.
    const whole = context.keepDefaults
      ? data
      : write(base, value, { ...context, keepDefaults: true });
    const meant = parse(whole);
    const altered = alteredIn(whole, meant);
    if (altered) return fail(context, ALTERED, ...altered);
    return whole === data || meant === undefined || equalPlain(parse(data), meant) ? data : whole;
  };

  const type: Impl = {
    kind: "refined",
    inner: base,
    ...behaviourOf(base),
    encode: encodeBy(write),
    encodeOrOmit: encodeBy(writeOrOmit),
    decode(data, context) {
      const value = base.decode(data, context);
      if (context.issues.length) return value;
      const meant = parse(value);
      const altered = alteredIn(value, meant);
      if (!altered) {
        fillFrom(value, meant);
        return value;
      }
      // A transform such as trim() has nothing more to do to its own result, and so is harmless.
      return alteredIn(meant, parse(meant))
        ? fail(context, ALTERED, ...altered)
        : structuredClone(meant);
    },
  };
  return type as Type<T>;
}
