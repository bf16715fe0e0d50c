// Schemas as people write them, each with the result of its library or its draft.
import assert from "node:assert/strict";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type as ark } from "arktype";
import * as Effect from "effect/Effect";
import * as S from "effect/Schema";
import * as v from "valibot";
import * as z from "zod";
import * as mini from "zod/mini";
import { defineStruct, field, fromJson, omitDefaults, toJson } from "@defaulted/defaulted";
import { fromJsonSchema, fromStandardSchema, toStandardSchema } from "@defaulted/defaulted/schema";
import { fromEnv, toEnv } from "@defaulted/defaulted/serde-env";
import { fromToml, toToml } from "@defaulted/defaulted/serde-toml";
import { fromSearchParams, toSearchParams } from "@defaulted/defaulted/serde-url";
import { fromYaml, toYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import { problemsOf } from "./support/mod.js";
import { opened } from "./support/storage.js";
import { test } from "./support/stores.js";

const zod = (shape, options) => fromStandardSchema(z.object(shape), options);
const valibot = (entries) => fromStandardSchema(toStandardJsonSchema(v.object(entries)));
const effect = (fields, options) =>
  fromStandardSchema(S.toStandardJSONSchemaV1(S.toStandardSchemaV1(S.Struct(fields))), options);
const withDefault = (schema, value) => schema.pipe(S.withDecodingDefaultKey(Effect.succeed(value)));
const read = (type, data) => fromJson(type, JSON.stringify(data));

test("a missing key gets zod's default, and neither its catch nor its metadata", () => {
  const type = zod({
    a: z.number().default(1).catch(2),
    b: z.number().optional().meta({ default: 5 }),
  });
  assert.deepEqual(read(type, {}), { a: 1 });
  assert.equal(toJson(type, { a: 1 }, { keepDefaults: true }), '{"a":1}');
  assert.equal(toJson(type, { a: 2, b: 5 }), '{"a":2,"b":5}');
});

test("Valibot's default for null is not one for a missing key", () => {
  const type = valibot({ a: v.optional(v.nullable(v.string(), "x")) });
  assert.deepEqual([read(type, {}), read(type, { a: null })], [{}, { a: "x" }]);
  assert.equal(toJson(type, { a: "x" }), '{"a":"x"}');
});

test("trim() applies beside an invalid default and beside a value over its max", () => {
  const type = zod({ url: z.url().default(""), name: z.string().trim(), n: z.number().max(1) });
  assert.deepEqual(read(type, { name: " x ", n: 2 }), { url: "", name: "x", n: 2 });
});

test("a default behind a transform is filled in to an empty file", () => {
  const type = zod({ a: z.string().transform((s) => s.trim()).pipe(z.string()).default("a") });
  assert.deepEqual(fromYaml(type, ""), { a: "a" });
  assert.equal(toJson(type, { a: "a" }), "{}");
});

test("a flattened schema keeps its transforms", () => {
  const parts = [
    zod({ a: z.string().trim() }),
    valibot({ a: v.pipe(v.string(), v.trim()) }),
    fromStandardSchema(z.object({ a: z.string() }).transform(({ a }) => ({ a: a.trim() }))),
  ];
  for (const part of parts) {
    const type = defineStruct({ n: 0, part: field(part, { flatten: true }) });
    assert.deepEqual(read(type, { a: " b " }), { n: 0, part: { a: "b" } });
    assert.equal(toJson(type, { n: 1, part: { a: "b" } }), '{"n":1,"a":"b"}');
    assert.match(problemsOf(() => toJson(type, { n: 1, part: { a: " c " } }))[0], /transforms/);
  }
});

test("an infinite default is left out, and its old spelling is still read", () => {
  for (const number of [z.number(), z.number().nullable()]) {
    const type = zod({ a: number.default(Infinity) });
    for (const keepDefaults of [false, true]) {
      assert.equal(toJson(type, { a: Infinity }, { keepDefaults }), "{}");
    }
    for (const data of [{}, { a: "Infinity" }]) assert.deepEqual(read(type, data), { a: Infinity });
  }
});

test("a record key that the schema changes is read once", () => {
  const type = fromStandardSchema(z.record(z.string().toLowerCase(), z.number()));
  assert.deepEqual(read(type, { AB: 1 }), { ab: 1 });
  assert.equal(String(toSearchParams(type, { ab: 1 })), "ab=1");
  assert.equal(updateYaml(type, "AB: 1\n", { ab: 2 }), "AB: 2\n");
});

test("Effect's URLFromString reads and writes a URL", () => {
  const schema = S.toStandardJSONSchemaV1(S.toStandardSchemaV1(S.Struct({ a: S.URLFromString })));
  const type = fromStandardSchema(schema);
  assert.equal(read(type, { a: "https://example.com/" }).a.host, "example.com");
  assert.equal(
    toJson(type, { a: new URL("https://example.org/") }),
    '{"a":"https://example.org/"}',
  );
});

test("an object in a union drops its undeclared keys, as zod does", () => {
  const type = fromStandardSchema(z.union([z.boolean(), z.object({ x: z.number() })]));
  assert.deepEqual(read(type, { x: 1, junk: 1 }), { x: 1 });
});

test("catch, coercion and fallback take what the library takes", () => {
  const type = zod({ a: z.enum(["p", "q"]).catch("p"), b: z.coerce.number() });
  assert.deepEqual(read(type, { a: "old", b: "5" }), { a: "p", b: 5 });
  assert.deepEqual(read(valibot({ a: v.fallback(v.number(), 3) }), {}), { a: 3 });
});

test("a fallback that no input gives is written as what sets it off", () => {
  const type = fromStandardSchema(z.array(z.string().transform((s) => s.split(",")).catch([])));
  assert.deepEqual(fromYaml(type, toYaml(type, read(type, [5]))), [[]]);
});

test("zod's dates, bigints, sets, maps, codecs and transforms are read and written", () => {
  const type = zod({
    date: z.date(),
    coerced: z.coerce.date(),
    big: z.bigint(),
    set: z.set(z.string()),
    map: z.map(z.string(), z.number()),
    codec: z.codec(z.string(), z.instanceof(URL), { decode: (s) => new URL(s), encode: String }),
    flag: z.stringbool(),
    list: z.string().transform((s) => s.split(",")),
  });
  const day = "2001-02-03T00:00:00.000Z";
  const data = {
    date: day,
    coerced: day,
    big: "12",
    set: ["a"],
    map: { k: 1 },
    codec: "https://example.com/",
    flag: "true",
    list: "a,b",
  };
  const value = read(type, data);
  assert.deepEqual({ ...value, codec: value.codec.host }, {
    date: new Date(day),
    coerced: new Date(day),
    big: 12n,
    set: new Set(["a"]),
    map: new Map([["k", 1]]),
    codec: "example.com",
    flag: true,
    list: ["a", "b"],
  });
  assert.deepEqual(omitDefaults(type, value), data);
  assert.deepEqual(omitDefaults(type, fromYaml(type, toYaml(type, value))), data);
  assert.deepEqual(omitDefaults(type, fromToml(type, toToml(type, value))), data);
  assert.equal(omitDefaults(type, { ...value, flag: false }).flag, "false");
  assert.deepEqual(problemsOf(() => toJson(type, { ...value, list: ["c"] })), [
    "$.list: the schema transforms this one way, so a changed value cannot be written",
  ]);
});

test("a zod/mini schema is taken as it is", () => {
  const type = fromStandardSchema(mini.object({
    a: mini._default(mini.string().check(mini.trim()), "x"),
    b: mini.optional(mini.date()),
  }));
  assert.deepEqual(read(type, { a: " y ", b: "1970-01-01" }), { a: "y", b: new Date(0) });
  assert.equal(toJson(type, { a: "x" }), "{}");
});

test("Valibot's trim, brand and readonly are taken", () => {
  const type = valibot({ a: v.pipe(v.string(), v.trim(), v.brand("Id"), v.readonly()) });
  assert.deepEqual(read(type, { a: " b " }), { a: "b" });
});

test("a URL gives digits to a union of strings, and nothing to an optional number", () => {
  const type = zod({ id: z.union([z.string(), z.array(z.string())]), n: z.number().optional() });
  assert.deepEqual(fromSearchParams(type, "id=12&n="), { id: "12" });
});

test("a URL gives digits to the list in a Valibot union as its items' type has them", () => {
  const type = valibot({ id: v.union([v.string(), v.array(v.string())]) });
  assert.deepEqual(fromSearchParams(type, "id=1&id=2"), { id: ["1", "2"] });
  assert.deepEqual(fromSearchParams(type, "id=12"), { id: "12" });
});

test("the items of a zod tuple are spelt in a URL as JSON, or bare", () => {
  const point = z.object({ x: z.number() });
  for (const a of [z.tuple([z.string(), point]), z.tuple([z.string()], point)]) {
    const text = "a.0=%22true%22&a.1=%7B%22x%22%3A1%7D";
    const value = { a: ["true", { x: 1 }] };
    assert.deepEqual(fromSearchParams(zod({ a }), text), value);
    assert.equal(String(toSearchParams(zod({ a }), value)), text);
  }
});

test("a type in place of a JSON Schema, and a wrong option, are refused at once", () => {
  const type = defineStruct({ a: 1 });
  assert.throws(() => fromJsonSchema(type), /takes a parsed JSON Schema/);
  assert.throws(() => toStandardSchema(type, { unknownKeys: "strip" }), /must be one of/);
});

test("a JSON Schema's integer may be large, but is never rounded", () => {
  const type = fromJsonSchema({ type: "integer" });
  assert.equal(toJson(type, fromJson(type, "1e18")), "1000000000000000000");
  assert.equal(fromYaml(type, "1000000000000000000"), 1e18);
  assert.match(problemsOf(() => fromJson(type, "9007199254740993"))[0], /too large/);
  assert.match(problemsOf(() => fromYaml(type, "1000000000000000001"))[0], /too large/);
});

test("up to draft 7, what stands beside a $ref limits nothing", () => {
  const schema = {
    definitions: { any: { type: ["string", "number"] } },
    properties: { a: { $ref: "#/definitions/any", type: "string", default: "x" } },
  };
  const old = fromJsonSchema({ $schema: "http://json-schema.org/draft-07/schema#", ...schema });
  assert.deepEqual([read(old, { a: 1 }), read(old, {})], [{ a: 1 }, { a: "x" }]);
  assert.match(problemsOf(() => read(fromJsonSchema(schema), { a: 1 }))[0], /expected a string/);
});

test("a $ref finds a $dynamicAnchor, and a name with a percent sign", () => {
  const type = fromJsonSchema({
    $defs: { a: { $dynamicAnchor: "a", type: "string" }, "5%": { type: "boolean" } },
    definitions: { c: { $id: "#c%", type: "number" } },
    properties: { a: { $ref: "#a" }, b: { $ref: "#/$defs/5%" }, c: { $ref: "#c%" } },
  });
  assert.deepEqual(fromYaml(type, "{ a: 1, b: on, c: 1 }"), { a: "1", b: true, c: 1 });
});

const REFUSED = {
  symbol: z.symbol(),
  function: z.function(),
  promise: z.promise(z.string()),
  file: z.file(),
  custom: z.instanceof(RegExp),
};

for (const [kind, schema] of Object.entries(REFUSED)) {
  test(`a zod ${kind} is refused with its place, as no file holds one`, () => {
    assert.throws(() => zod({ a: z.object({ b: schema }) }), {
      name: "TypeError",
      message: new RegExp(`\\$\\.a\\.b is a zod ${kind}`),
    });
  });
}

test("an asynchronous schema is refused, unless that part is an unchecked refinement", () => {
  const later = async (value) => await value;
  assert.throws(() => zod({ a: z.string().transform(later) }), /\$\.a is asynchronous/);
  const refined = { a: z.string().refine(later) };
  assert.throws(() => zod(refined, { validate: true }), /\$\.a is asynchronous/);
  assert.deepEqual(read(zod(refined), { a: "" }), { a: "" });
  const hidden = zod({ a: z.string().transform((s) => Promise.resolve(s)) });
  assert.throws(() => read(hidden, { a: "" }), /asynchronous/);
});

test("writing through a recursive transform does not double its work at each level", () => {
  let calls = 0;
  const Chain = z.object({ next: z.lazy(() => Chain).optional() }).transform((x) => (calls++, x));
  const type = fromStandardSchema(Chain);
  const text = '{"next":'.repeat(16) + "{}" + "}".repeat(16);
  assert.equal(toJson(type, fromJson(type, text)), text);
  assert(calls < 16 ** 3, String(calls));
});

test("a zod schema that is made anew at each level is refused", () => {
  const make = () => z.object({ next: z.lazy(make).optional() });
  assert.throws(() => fromStandardSchema(make()), { name: "TypeError", message: /without end/ });
});

test("a fallback that no text sets off is refused in a URL", () => {
  const list = z.string().transform((text) => text.split(",")).catch([]);
  const type = fromStandardSchema(z.object({ lists: z.array(list) }));
  assert.throws(
    () => toSearchParams(type, fromJson(type, '{"lists":[5]}')),
    /lists\[0\]: no text would read back/,
  );
});

test("Effect fills in defaults and transforms beside a failed refinement, at any depth", () => {
  const row = S.Struct({ n: S.NonEmptyString, k: withDefault(S.Finite, 3) });
  const fields = { rows: S.Array(row), name: S.Trim, port: S.FiniteFromString };
  const data = { rows: [{ n: "" }], name: " a ", port: "80" };
  assert.deepEqual(read(effect(fields), data), { rows: [{ n: "", k: 3 }], name: "a", port: 80 });
  assert.throws(() => read(effect(fields, { validate: true }), data), /rows\[0\]\.n/);
  assert.throws(() => read(effect(fields), { ...data, port: "http" }), /\$\.port/);
});

test("a refinement beside a transform that keeps the type is not checked", () => {
  const types = [
    effect({ a: S.Trim.check(S.isMinLength(2)) }),
    valibot({ a: v.pipe(v.string(), v.minLength(2), v.string()) }),
    fromStandardSchema(ark({ a: ark("string.trim").to("string >= 2") })),
    fromStandardSchema(ark({ a: ark("string >= 2").to("string.lower") })),
  ];
  for (const type of types) {
    assert.deepEqual(read(type, { a: "a" }), { a: "a" });
    assert.equal(toJson(type, { a: "a" }), '{"a":"a"}');
  }
});

test("an ArkType morph that fails is an error, though it keeps the type", () => {
  const host = ark("string").pipe.try((url) => new URL(url).host).to("string");
  assert.throws(() => read(fromStandardSchema(ark({ host })), { host: "no URL" }), /\$\.host/);
});

test("a member of an ArkType union is transformed beside its failed refinement", () => {
  const a = ark({ kind: "'x'", n: "number" })
    .or({ kind: "'y'", mail: "string.email", name: "string.trim" });
  assert.deepEqual(
    read(fromStandardSchema(ark({ a })), { a: { kind: "y", mail: "", name: " b" } }),
    {
      a: { kind: "y", mail: "", name: "b" },
    },
  );
});

test("a value that breaks the refinement of its zod member is not read as another member", () => {
  const type = zod({ a: z.union([z.string(), z.number().positive()]) });
  assert.deepEqual([fromYaml(type, "a: 0"), fromSearchParams(type, "a=0")], [{ a: 0 }, { a: 0 }]);
  assert.deepEqual(fromYaml(type, toYaml(type, { a: "0" })), { a: "0" });
  assert.deepEqual(fromSearchParams(type, toSearchParams(type, { a: "0" })), { a: "0" });
});

test("a missing section says how its library would fill in its defaults", async () => {
  const hints = [
    [zod({ ui: z.object({ n: z.number().default(1) }) }), "prefault({})"],
    [valibot({ ui: v.object({ n: v.optional(v.number(), 1) }) }), "v.optional(section, {})"],
    [fromStandardSchema(ark({ ui: { n: "number = 1" } })), "section.default(() => ({}))"],
    [effect({ ui: S.Struct({ n: withDefault(S.Finite, 1) }) }), "Key(Effect.succeed({}))"],
  ];
  for (const [type, hint] of hints) {
    const hasHint = ({ message }) =>
      message.includes("$.ui: missing required key; ") && message.includes(hint);
    assert.throws(() => fromYaml(type, ""), hasHint);
    assert.throws(() => fromJson(type, "{}"), hasHint);
    await assert.rejects(opened(type), hasHint);
  }
});

test("a missing key gets no hint where an empty section would not do", () => {
  const types = [
    zod({ a: z.string(), b: z.object({ id: z.string() }) }),
    valibot({ a: v.string(), b: v.object({ id: v.string() }) }),
  ];
  for (const type of types) {
    assert.deepEqual(problemsOf(() => read(type, {})), [
      "$.a: missing required key",
      "$.b: missing required key",
    ]);
  }
});

test("an infinite default that cannot be left out is refused, and never spelt as a string", async () => {
  const limit = z.number().default(Infinity);
  const refusal = /has Infinity only as the default of a missing key/;
  assert.throws(() => toJson(fromStandardSchema(limit), Infinity), refusal);
  assert.throws(() => toJson(zod({ a: z.array(limit) }), { a: [Infinity] }), refusal);
  assert.deepEqual(read(zod({ a: z.array(limit) }), { a: ["Infinity"] }), { a: [Infinity] });
  for (const type of [zod({ a: limit }), valibot({ a: v.optional(v.number(), Infinity) })]) {
    const { settings, user } = await opened(type, '{"a":5}');
    await assert.rejects(settings.set({ a: Infinity }), refusal);
    await settings.unset("a");
    assert.deepEqual([user.text, settings.value], ["{}", { a: Infinity }]);
  }
});

test("a store that has the string of an infinite default can still be written", async () => {
  const type = zod({ a: z.number().default(Infinity), b: z.number().default(0) });
  const { settings, user } = await opened(type, '{"a":"Infinity"}');
  await settings.set({ b: 1 });
  assert.equal(user.text, '{"a":"Infinity","b":1}');
});

test("a record with changed keys keeps an entry that is undefined, as any record does", () => {
  const entry = z.string().transform((text) => text || undefined);
  const type = zod({ a: z.record(z.string().toLowerCase(), entry) });
  const value = read(type, { a: { K: "" } });
  assert.deepEqual(value, { a: { k: undefined } });
  assert.deepEqual(fromEnv(type, toEnv(type, value)), value);
});

test("before 4.3, zod gives a record's key to its schema only as a string", () => {
  const schema = z.record(z.number(), z.string());
  assert.deepEqual(read(fromStandardSchema(schema, { validate: true }), { 1: "a" }), { 1: "a" });
  schema._zod.version = { major: 4, minor: 2, patch: 1 };
  assert.throws(() => read(fromStandardSchema(schema, { validate: true }), { 1: "a" }), /number/);
});

test("ArkType's defaults are left out where its standard JSON Schema lacks them, as in version 2", () => {
  const schema = ark({ rows: ark({ n: "number = 1" }).array() });
  const standard = schema["~standard"];
  const input = (options) =>
    JSON.parse(
      JSON.stringify(standard.jsonSchema.input(options)),
      (key, value) => key === "default" ? undefined : value,
    );
  const older = Object.create(schema, {
    "~standard": { value: { ...standard, jsonSchema: { ...standard.jsonSchema, input } } },
  });
  assert.equal(toJson(fromStandardSchema(older), { rows: [{ n: 1 }] }), '{"rows":[{}]}');
});

test("a schema of a library that is too old names the version that is needed", () => {
  const versions = { zod: /zod 4/, arktype: /ArkType 2\.1\.28/, effect: /Effect 4/ };
  for (const [vendor, version] of Object.entries(versions)) {
    const schema = { "~standard": { version: 1, vendor, validate: (value) => ({ value }) } };
    assert.throws(() => fromStandardSchema(schema), version);
  }
});

test("a tuple's transformed item is written where another item has the same value", () => {
  const type = zod({ a: z.tuple([z.number().overwrite((n) => n * 2), z.number()]) });
  assert.equal(toJson(type, read(type, { a: [1, 2] })), '{"a":[1,2]}');
});

test("an ArkType union whose members have other keys is read beside a failed refinement", () => {
  const x = ark({ kind: "'x'", a: "unknown", b: ark("unknown").default(() => []) });
  const a = x.or({ kind: "'y'", b: "string", c: ark("string.trim").to("string >= 2") });
  const data = { a: { kind: "y", b: "", c: "b" } };
  assert.deepEqual(read(fromStandardSchema(ark({ a })), data), data);
});

test("a key that a record renames goes with the record when the variant changes", () => {
  const type = zod({
    a: z.discriminatedUnion("kind", [
      z.object({ kind: z.literal("x"), b: z.record(z.string().toLowerCase(), z.string()) }),
      z.object({ kind: z.literal("z"), b: z.strictObject({ c: z.number() }) }),
    ]),
  });
  const value = { a: { kind: "z", b: { c: 1 } } };
  const text = updateYaml(type, "a:\n  kind: x\n  b:\n    L: old\n", value);
  assert.equal(text, "a:\n  kind: z\n  b:\n    c: 1\n");
});
