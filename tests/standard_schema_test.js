// fromStandardSchema() with the real libraries.
import assert from "node:assert/strict";
import { test } from "node:test";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type as ark } from "arktype";
import * as fc from "fast-check";
import * as v from "valibot";
import * as z from "zod";
import { changes, defineStruct, fromJson, omitDefaults, toJson } from "@defaulted/defaulted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import { fromYaml } from "@defaulted/defaulted/serde-yaml";
import { problemsOf } from "./support/mod.js";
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
  "an ArkType date": () => ark({ a: "Date" }),
  "a Valibot date": () => toStandardJsonSchema(v.object({ a: v.date() })),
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

test("a transform to the same type is read, and written as its input", () => {
  const scale = { decode: (n) => n * 1000, encode: (n) => n / 1000 };
  const schemas = [
    z.object({ a: z.codec(z.number(), z.number(), scale) }),
    z.object({ a: z.number().overwrite(scale.decode) }),
    ark({ a: ark("number").pipe(scale.decode).to("number") }),
  ];
  const [codec, ...oneWay] = schemas.map(fromStandardSchema);
  for (const type of [codec, ...oneWay]) {
    assert.deepEqual(fromJson(type, '{"a":5}'), { a: 5000 });
    assert.equal(toJson(type, { a: 5000 }), '{"a":5}');
  }
  assert.equal(toJson(codec, { a: 7000 }), '{"a":7}');
  for (const type of oneWay) {
    assert.match(problemsOf(() => toJson(type, { a: 5 }))[0], /^\$\.a: the schema transforms/);
  }
});

test("a transform that leaves its own result alone is applied on reading", () => {
  const type = fromStandardSchema(z.object({ a: z.string().trim() }));
  assert.deepEqual(fromJson(type, '{"a":" b "}'), { a: "b" });
  assert.equal(toJson(type, { a: "b" }), '{"a":"b"}');
  assert.match(problemsOf(() => toJson(type, { a: " b " }))[0], /the schema transforms/);
});

const TAGGED = {
  zod: z.object({
    db: z.discriminatedUnion("kind", [
      z.object({ kind: z.literal("pg"), version: z.string(), ssl: z.boolean().default(true) }),
      z.object({ kind: z.enum(["file", "memory"]) }),
    ]).nullable(),
  }),
  ArkType: ark({
    db: ark({ kind: "'pg'", version: "string", ssl: "boolean = true" })
      .or({ kind: "'file' | 'memory'" }).or("null"),
  }),
  Valibot: toStandardJsonSchema(v.object({
    db: v.nullable(v.variant("kind", [
      v.object({ kind: v.literal("pg"), version: v.string(), ssl: v.optional(v.boolean(), true) }),
      v.object({ kind: v.picklist(["file", "memory"]) }),
    ])),
  })),
};

for (const [library, schema] of Object.entries(TAGGED)) {
  test(`a tagged ${library} union is read by its types, and written without its defaults`, () => {
    const type = fromStandardSchema(schema);
    const db = { kind: "pg", version: "12.10", ssl: false };
    assert.deepEqual(fromYaml(type, "db: { kind: pg, version: 12.10, ssl: no }"), { db });
    assert.deepEqual(omitDefaults(type, { db: { ...db, ssl: true } }), {
      db: { kind: "pg", version: "12.10" },
    });
    for (const text of ['{"db":null}', '{"db":{"kind":"memory"}}']) {
      assert.equal(toJson(type, fromJson(type, text)), text);
    }
    assert.match(problemsOf(() => fromJson(type, '{"db":42}'))[0], /expected an object/);
  });
}

test("a union of literals or of kinds takes those alone", () => {
  const digits = fromStandardSchema(z.union([z.literal("1"), z.literal("2")]));
  assert.equal(fromYaml(digits, "1"), "1");
  const either = fromStandardSchema(z.union([zodServer, z.string()]));
  assert.match(problemsOf(() => fromJson(either, "1"))[0], /object or string, found a number/);
});

test("unknown keys are dropped, kept or refused, as the library does", () => {
  const schemas = [
    z.object({}),
    z.looseObject({}),
    z.strictObject({}),
    ark({ "a?": "number" }),
    ...[v.object({}), v.looseObject({}), v.strictObject({})].map(toStandardJsonSchema),
  ];
  for (const schema of schemas) {
    const { value, issues } = schema["~standard"].validate({ z: 1 });
    const read = () => fromJson(fromStandardSchema(schema), '{"z":1}');
    assert.deepEqual(issues ? problemsOf(read) : read(), issues ? ["$.z: unknown key"] : value);
  }
});

test("changes() descends into a section whose default is that of its keys", () => {
  const type = fromStandardSchema(z.object({ main: zodServer.prefault({}) }));
  assert.deepEqual(changes(type, { main: { host: "", port: 1 } }), [
    { path: ["main", "port"], default: 80, value: 1 },
  ]);
});

test("a recursive schema leaves out its defaults at every level", () => {
  const Tree = z.object({
    get kids() {
      return z.array(Tree).default([]);
    },
    get next() {
      return Tree.nullable().default(null);
    },
  });
  const data = { kids: [{ kids: [{}], next: {} }] };
  assert.deepEqual(omitDefaults(fromStandardSchema(Tree), Tree.parse(data)), data);
});

test("a zod symbol is refused with its place, and a zod schema is no field", () => {
  assert.throws(
    () => fromStandardSchema(z.object({ a: z.object({ b: z.symbol() }) })),
    /\$\.a\.b /,
  );
  assert.throws(() => defineStruct({ a: z.string() }), /field "a": expected a type/);
});
