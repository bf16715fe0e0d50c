// Values that break a refinement of their schema. fixtures/stored.json holds them as 0.1.0 wrote
// them. `filled` is the value with a default that 0.1.0 did not know of.
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type as ark } from "arktype";
import * as Effect from "effect/Effect";
import * as S from "effect/Schema";
import * as v from "valibot";
import * as z from "zod";

const effect = (fields) => S.toStandardJSONSchemaV1(S.toStandardSchemaV1(S.Struct(fields)));
const withDefault = (schema, value) => schema.pipe(S.withDecodingDefaultKey(Effect.succeed(value)));

export const REFINED = {
  "an Effect default": {
    schema: effect({ n: S.NonEmptyString, k: withDefault(S.Finite, 3) }),
    value: { n: "" },
    filled: { n: "", k: 3 },
  },
  "an Effect transform": {
    schema: effect({ n: S.NonEmptyString, name: S.Trim.check(S.isMinLength(2)) }),
    value: { n: "", name: "a" },
  },
  "a Valibot pipe": {
    schema: toStandardJsonSchema(v.object({ a: v.pipe(v.string(), v.minLength(2), v.string()) })),
    value: { a: "a" },
  },
  "an ArkType morph": {
    schema: ark({ a: ark("string.trim").to("string >= 2") }),
    value: { a: "a" },
  },
  "an ArkType union": {
    schema: ark({
      a: ark({ kind: "'x'" }).or({ kind: "'y'", b: "string.email", c: "string.trim" }),
    }),
    value: { a: { kind: "y", b: "", c: "c" } },
  },
  "a zod union": {
    schema: z.object({ a: z.union([z.string(), z.number().positive()]) }),
    value: { a: 0 },
  },
};
