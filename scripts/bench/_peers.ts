// One defaults object, declared in each library.
import fastJson from "fast-json-stringify";
import * as S from "sury";
import * as z from "zod";
import { array, defineStruct, string, type Type } from "@defaulted/defaulted";
import { type Defaults, isSection, mapValues } from "./_shapes.ts";

export function ours(defaults: Defaults): Type<unknown> {
  return defineStruct(
    mapValues(defaults, (x) => isSection(x) ? ours(x) : Array.isArray(x) ? array(string()) : x),
  );
}

export function inZod(defaults: Defaults): z.ZodObject {
  return z.object(mapValues(defaults, (x) => {
    if (isSection(x)) return inZod(x).prefault({});
    if (Array.isArray(x)) return z.array(z.string()).default([]);
    if (typeof x === "string") return z.string().default(x);
    return typeof x === "number" ? z.number().default(x) : z.boolean().default(x);
  }));
}

export function inSury(defaults: Defaults): S.Schema<unknown, unknown> {
  const schemaOf = (x: Defaults[string]): S.Schema<unknown, unknown> =>
    isSection(x)
      ? inSury(x)
      : Array.isArray(x)
      ? S.array(S.string)
      : S[typeof x as "string" | "number" | "boolean"];
  return S.schema(mapValues(defaults, (x) => S.optional(schemaOf(x), x)));
}

function jsonSchemaOf(x: Defaults[string] | Defaults[]): object {
  if (isSection(x)) return { type: "object", properties: mapValues(x, jsonSchemaOf) };
  return Array.isArray(x) ? { type: "array", items: jsonSchemaOf(x[0] ?? "") } : { type: typeof x };
}

export function inFastJson(sample: Defaults | Defaults[]): (value: unknown) => string {
  return fastJson(jsonSchemaOf(sample));
}
