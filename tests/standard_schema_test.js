// fromStandardSchema() with the real libraries.
import assert from "node:assert/strict";
import { test } from "node:test";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type as ark } from "arktype";
import * as fc from "fast-check";
import * as v from "valibot";
import * as z from "zod";
import { fromJson, omitDefaults, toJson } from "@defaulted/defaulted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import { property } from "./support/property.js";

const zodServer = z.object({ host: z.string().default(""), port: z.number().default(80) });
const arkServer = ark({ host: "string = ''", port: "number = 80" });
const valibotServer = v.object({
  host: v.optional(v.string(), ""),
  port: v.optional(v.number(), 80),
});
const TLS = { host: "", port: 443 };

const SETTINGS = {
  zod: z.object({
    name: z.string().min(1),
    theme: z.enum(["light", "dark"]).default("dark"),
    note: z.string().optional(),
    owner: z.string().nullable().default("me"),
    main: zodServer.prefault({}),
    tls: zodServer.default(TLS),
    spares: z.array(zodServer).default([]),
  }),
  ArkType: ark({
    name: "string > 0",
    theme: "'light' | 'dark' = 'dark'",
    "note?": "string",
    owner: "string | null = 'me'",
    main: arkServer.default(() => ({})),
    tls: arkServer.default(() => ({ ...TLS })),
    spares: arkServer.array().default(() => []),
  }),
  Valibot: toStandardJsonSchema(v.object({
    name: v.pipe(v.string(), v.minLength(1)),
    theme: v.optional(v.picklist(["light", "dark"]), "dark"),
    note: v.optional(v.string()),
    owner: v.optional(v.nullable(v.string()), "me"),
    main: v.optional(valibotServer, {}),
    tls: v.optional(valibotServer, TLS),
    spares: v.optional(v.array(valibotServer), []),
  })),
};

const plainRecord = (fields, more) => fc.record(fields, { noNullPrototype: true, ...more });
const servers = plainRecord({ host: fc.constantFrom("", "a"), port: fc.constantFrom(0, 80, 443) });
const values = plainRecord({
  name: fc.constant("n"),
  theme: fc.constantFrom("light", "dark"),
  note: fc.constantFrom("", "a"),
  owner: fc.constantFrom(null, "", "me"),
  main: servers,
  tls: servers,
  spares: fc.array(servers, { maxLength: 2 }),
}, { requiredKeys: ["name", "theme", "owner", "main", "tls", "spares"] });

for (const [library, schema] of Object.entries(SETTINGS)) {
  const type = fromStandardSchema(schema);
  const parse = (data) => schema["~standard"].validate(data).value;

  property(`${library} parses what is written to the value that was given`, values, (value) => {
    const text = toJson(type, value);
    assert.deepEqual(parse(JSON.parse(text)), value);
    assert.deepEqual(fromJson(type, text), value);
  });

  test(`the defaults of a ${library} schema are left out, nested ones too`, () => {
    const value = parse({ name: "n" });
    assert.equal(toJson(type, value), '{"name":"n"}');
    const changed = { ...value, main: { host: "", port: 0 }, spares: [value.main] };
    assert.deepEqual(omitDefaults(type, changed), { name: "n", main: { port: 0 }, spares: [{}] });
  });
}

const DEFAULTING = {
  zod: (make) => z.object({ id: z.number().default(make) }),
  ArkType: (make) => ark({ id: ark("number").default(make) }),
  Valibot: (make) => toStandardJsonSchema(v.object({ id: v.optional(v.number(), make) })),
};

for (const [library, withDefault] of Object.entries(DEFAULTING)) {
  test(`a ${library} default that changes from call to call is never left out`, () => {
    let count = 0;
    for (const make of [() => count++, Date.now]) {
      const type = fromStandardSchema(withDefault(make));
      const value = type.default();
      assert.equal(toJson(type, value), `{"id":${value.id}}`);
    }
  });
}

const UNCARRIED = {
  "a zod date": () => z.object({ a: z.date() }),
  "a zod transform": () => z.object({ a: z.string().transform(Number) }),
  "a zod codec": () => z.object({ a: z.stringbool() }),
  "an ArkType date": () => ark({ a: "Date" }),
  "an ArkType morph": () => ark({ a: "string.numeric.parse" }),
  "a Valibot date": () => toStandardJsonSchema(v.object({ a: v.date() })),
  "a Valibot transform": () =>
    toStandardJsonSchema(v.object({ a: v.pipe(v.string(), v.transform(Number)) })),
};

for (const [name, make] of Object.entries(UNCARRIED)) {
  test(`fromStandardSchema() refuses ${name}, and says what to use`, () => {
    assert.throws(() => fromStandardSchema(make()), {
      name: "TypeError",
      message: /JSON Schema cannot carry.*such as date\(\) or custom\(\)/s,
    });
  });
}

test("fromStandardSchema() says how to pass a Valibot schema", () => {
  assert.throws(() => fromStandardSchema(valibotServer), /through toStandardJsonSchema\(\)/);
});

test("a zod default that zod does not fill in is not mistaken for the filled one", () => {
  const schema = z.object({ main: zodServer.default({}) });
  const value = { main: { host: "", port: 80 } };
  assert.deepEqual(schema.parse(omitDefaults(fromStandardSchema(schema), value)), value);
});

test("the defaults inside a union are filled in as the library does", () => {
  const schema = z.object({ main: z.union([zodServer, z.string()]) });
  assert.deepEqual(fromJson(fromStandardSchema(schema), '{"main":{}}'), schema.parse({ main: {} }));
});
