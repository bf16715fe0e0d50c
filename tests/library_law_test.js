// Law 11 over tables of zod, Valibot, ArkType and Effect schemas, with each library as its own judge.
import assert from "node:assert/strict";
import { test } from "node:test";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { scope, type as ark } from "arktype";
import * as Effect from "effect/Effect";
import * as S from "effect/Schema";
import * as v from "valibot";
import * as z from "zod";
import { fromJson, omitDefaults, toJson } from "@defaulted/defaulted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import {
  assertEdits,
  assertLayers,
  assertReadsAndWrites,
  assertReadsYaml,
} from "./support/library.js";
import { problemsOf, refusal } from "./support/mod.js";

const DAY = "2001-02-03T04:05:06.000Z";
const thousandfold = (n) => n * 1000;

// Each row is the schema of one key and what that key holds. Every row is also tried without it.
const vServer = v.object({ host: v.optional(v.string(), "h"), port: v.optional(v.number(), 80) });
const vTree = v.object({ kids: v.optional(v.array(v.lazy(() => vTree)), []) });
const VALIBOT = {
  "a default": [v.optional(v.number(), 1), 1, 2],
  "a default from a function": [v.optional(v.array(v.string()), () => ["a"]), [], ["a"]],
  "an optional": [v.optional(v.string()), "", "a"],
  "an exact optional": [v.exactOptional(v.string(), "x"), "x", "a"],
  "a nullable with a default": [v.nullable(v.string(), "x"), null, "a"],
  "an optional nullable with a default": [v.optional(v.nullable(v.string(), "x")), null, "x", "a"],
  "a nullish with a default": [v.nullish(v.number(), 1), null, 1, 2],
  "an infinite default": [v.optional(v.nullable(v.number()), Infinity), null, 1],
  "a picklist": [v.optional(v.picklist(["a", "b"]), "b"), "a", "b", "c"],
  "an enum": [v.enum({ One: 1, Two: 2 }), 1, 2, 3],
  "bounds": [v.pipe(v.number(), v.integer(), v.maxValue(5)), 1, 6, 1.5],
  "a check": [v.pipe(v.string(), v.check((s) => s !== "no")), "a", "no"],
  "trim": [v.pipe(v.string(), v.trim()), " a ", "b"],
  "a trimmed default": [v.optional(v.pipe(v.string(), v.trim(), v.toUpperCase()), " a "), "A", "b"],
  "a brand": [v.pipe(v.string(), v.brand("Id")), "a"],
  "readonly": [v.pipe(vServer, v.readonly()), {}, { port: 1 }],
  "a transform to a number": [v.pipe(v.string(), v.transform(Number), v.number()), "1.0", "2"],
  "a transformed default": [v.optional(v.pipe(v.string(), v.toNumber()), "3"), "3", "4"],
  "a transform to the same type": [v.pipe(v.number(), v.transform(thousandfold)), 1, 1000],
  "a transform to a date": [v.pipe(v.string(), v.isoTimestamp(), v.toDate()), DAY],
  "a transform to a list": [v.pipe(v.string(), v.transform((s) => s.split(","))), "a,b", ""],
  "a transform of an object": [v.pipe(vServer, v.transform((x) => ({ at: x.port }))), {}, {
    port: 1,
  }],
  "transformed items": [v.array(v.pipe(v.string(), v.toNumber())), ["1", "02"], []],
  "sorted items": [v.pipe(v.array(v.number()), v.sortItems()), [2, 1], [1]],
  "JSON in a string": [v.pipe(v.string(), v.parseJson(), vServer), '{"port":1}', "{}"],
  "a fallback": [v.fallback(v.picklist(["p", "q"]), "p"), "q", "old", {}],
  "a fallback from a function": [v.fallback(v.pipe(v.number(), v.minValue(0)), () => 7), 1, -1],
  "a section": [v.optional(vServer, {}), {}, { port: 1 }, { port: 80, other: 1 }],
  "a section with its own default": [v.optional(vServer, { port: 443 }), {}, { port: 443 }],
  "a loose object": [v.looseObject({ n: v.optional(v.number(), 1) }), { other: [1] }, { n: 2 }],
  "a strict object": [v.strictObject({ n: v.optional(v.number(), 1) }), {}, { other: 1 }],
  "an object with a rest": [v.objectWithRest({}, vServer), { k: {} }, { k: { port: 1 } }],
  "a record": [v.record(v.string(), vServer), { k: {} }, {}],
  "a record with changed keys": [v.record(v.pipe(v.string(), v.toLowerCase()), v.number()), {
    AB: 1,
  }, { c: 2 }],
  "a record with listed keys": [v.record(v.picklist(["k"]), v.number()), { k: 1 }, { l: 1 }],
  "a tuple": [v.tuple([v.string(), v.optional(v.number(), 1)]), ["a"], ["a", 2]],
  "a union": [v.union([v.boolean(), vServer]), true, { port: 1, other: 1 }],
  "a variant": [
    v.variant("kind", [
      v.object({ kind: v.literal("x"), n: v.optional(v.number(), 1) }),
      v.object({ kind: v.literal("y"), s: v.pipe(v.string(), v.trim()) }),
    ]),
    { kind: "x" },
    { kind: "y", s: " a " },
  ],
  "an intersection": [v.intersect([vServer, v.object({ n: v.number() })]), { n: 1, other: 1 }],
  "a recursion": [vTree, { kids: [{}, { kids: [{}] }] }, {}],
  "anything": [v.unknown(), null, { k: [1] }],
};

const arkServer = ark({ host: "string = 'h'", port: "number = 80" });
const ARKTYPE = {
  "a default": ["number = 1", 1, 2],
  "a default from a function": [ark("string[]").default(() => ["a"]), [], ["a"]],
  "an optional": ["string?", "", "a"],
  "a nullable with a default": ["string | null = 'x'", null, "x"],
  "a boolean": ["boolean = true", true, false],
  "names": ["'a' | 'b' = 'b'", "a", "b", "c"],
  "numbers": ["1 | 2", 1, 2, 3],
  "bounds": ["0 <= number.integer <= 5", 1, 6, 1.5],
  "a pattern": ["/^a+$/", "aa", "b"],
  "a format": ["string.email", "a@example.com", "a"],
  "a narrowing": [ark("string").narrow((s) => s !== "no"), "a", "no"],
  "a brand": ["string#id", "a"],
  "trim": ["string.trim", " a ", "b"],
  "lower case with a default": ["string.lower = 'A'", "a", "B"],
  "a parsed number": ["string.numeric.parse", "1.0", "2"],
  "a parsed default": ["string.integer.parse = '3'", "3", "4"],
  "a parsed date": ["string.date.iso.parse", DAY],
  "a parsed URL": ["string.url.parse", "https://example.com", "https://example.com/a"],
  "parsed JSON": [ark("string.json.parse").to(arkServer), '{"port":1}', "{}"],
  "a morph to the same type": [ark("number").pipe(thousandfold), 1, 1000],
  "a morph of an object": [arkServer.pipe((x) => ({ at: x.port })), {}, { port: 1 }],
  "morphed items": ["string.numeric.parse[]", ["1", "2.0"], []],
  "a section": [arkServer.default(() => ({})), {}, { port: 1 }, { port: 80, other: 1 }],
  "a section with its own default": [arkServer.default(() => ({ port: 443 })), {}, { port: 443 }],
  "deleted keys": [{ "+": "delete", n: "number = 1" }, { other: 1 }, { n: 2 }],
  "rejected keys": [{ "+": "reject", n: "number = 1" }, {}, { other: 1 }],
  "a record": [{ "[string]": arkServer }, { k: {} }, {}],
  "a list of sections": [arkServer.array(), [{}, { port: 1 }], []],
  "a tuple": [["string", "number = 1"], ["a"], ["a", 2]],
  "a union": [ark("boolean").or(arkServer), true, { port: 1 }],
  "a tagged union": [
    ark({ kind: "'x'", n: "number = 1" }).or({ kind: "'y'", s: "string.trim" }),
    { kind: "x" },
    { kind: "y", s: " a " },
  ],
  "an intersection": [arkServer.and({ n: "number" }), { n: 1 }],
  "a recursion": [scope({ tree: { n: "number = 1", "kids?": "tree[]" } }).export().tree, {
    kids: [{}],
  }],
  "anything": ["unknown", null, { k: [1] }],
};

const withDefault = (schema, value) => schema.pipe(S.withDecodingDefaultKey(Effect.succeed(value)));
const effectServer = S.Struct({ host: withDefault(S.String, "h"), port: withDefault(S.Int, 80) });
const EFFECT = {
  "a default": [withDefault(S.Finite, 1), 1, 2],
  "an optional": [S.optional(S.String), "", "a"],
  "an optional key": [S.optionalKey(S.Boolean), true, false],
  "a nullable": [S.NullOr(S.String), null, "a"],
  "a number": [S.Number, 0, 1.5],
  "bounds": [S.Int.check(S.isLessThan(5)), 1, 6],
  "names": [S.Literals(["a", "b"]), "a", "b", "c"],
  "trim": [S.Trim, " a ", "b"],
  "a number from a string": [S.FiniteFromString, "1.0", "2"],
  "a transformed default": [withDefault(S.FiniteFromString, "3"), "3", "4"],
  "a URL": [S.URLFromString, "https://example.com", "https://example.com/a"],
  "a date": [S.toCodecJson(S.Date), DAY],
  "a bigint": [S.toCodecJson(S.BigInt), "12"],
  "a section": [withDefault(effectServer, {}), {}, { port: 1, other: 1 }],
  "a list of sections": [S.Array(effectServer), [{}, { port: 1 }], []],
  "a record": [S.Record(S.String, S.Unknown), { k: [1] }, {}],
  "a struct with a rest": [S.StructWithRest(effectServer, [S.Record(S.String, S.Unknown)]), {
    other: 1,
  }],
  "a tuple": [S.Tuple([S.String, S.FiniteFromString]), ["a", "1"]],
  "a tagged union": [
    S.Union([S.TaggedStruct("x", { n: S.Finite }), S.TaggedStruct("y", { s: S.Trim })]),
    { _tag: "x", n: 1 },
    { _tag: "y", s: " a " },
  ],
  "a class": [class extends S.Class("Point")({ x: S.Finite }) {}, { x: 1 }, { x: 2 }],
  "a caught error": [S.Finite.pipe(S.catchDecoding(() => Effect.succeedSome(7))), 1, "old"],
};

// What the random zod schemas do not have.
const zodServer = z.object({ host: z.string().default("h"), port: z.number().default(80) });
const zodTree = z.object({
  name: z.string().trim().default(""),
  get kids() {
    return z.array(zodTree).default([]);
  },
  get next() {
    return zodTree.nullable().default(null);
  },
});
const zodSum = z.lazy(() => z.union([z.number(), z.object({ add: z.array(zodSum) })]));
const zodChain = zodServer.and(z.object({ next: z.lazy(() => zodChain.optional()) }));
const zodNode = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("leaf"), n: z.number().default(1) }),
  z.object({
    kind: z.literal("box"),
    inside: z.lazy(() => zodNode).default({ kind: "leaf", n: 2 }),
  }),
]);
const ZOD = {
  "a recursion by getters": [zodTree, { kids: [{ name: " a ", next: {} }] }, {}],
  "a recursive union": [zodSum, { add: [1, { add: [2] }] }, 3, { add: ["x"] }],
  "a recursive intersection": [zodChain, { next: { port: 1, next: {} } }, {}],
  "a recursive tagged union": [zodNode, { kind: "box", inside: { kind: "box" } }, { kind: "leaf" }],
  "a default that is not filled in": [zodServer.default({}), {}, { port: 1 }],
  "an invalid default": [z.email().default(""), "a@example.com", "a"],
  "a partial object": [zodServer.partial(), {}, { port: 1 }],
  "a required object": [z.object({ n: z.number().optional() }).required(), { n: 1 }, {}],
  "an exact optional": [z.string().exactOptional(), "a"],
  "a nullish": [z.string().nullish(), null, "a"],
  "an optional with a transform": [z.string().optional().transform((s) => s ?? "none"), "a", ""],
  "a catchall": [zodServer.catchall(z.coerce.number()), { k: "1" }, {}],
  "a partial record": [z.partialRecord(z.enum(["k", "l"]), z.number()), { k: 1 }, { m: 1 }],
  "a loose record": [z.looseRecord(z.string().regex(/^k/), z.coerce.number()), { k: "1", l: "1" }],
  "a record with defaults": [z.record(z.enum(["k", "l"]), z.number().default(1)), { k: 2 }, {}],
  "a tuple with a default": [z.tuple([z.string(), z.number().default(1)]), ["a"], ["a", 2]],
  "an exclusive union": [z.xor([z.string().min(2), z.string().max(2)]), "a", "abc", "ab"],
  "members told apart by a refinement": [
    z.union([z.number().max(5), z.number().transform(String)]),
    1,
    7,
  ],
  "tags that are numbers": [
    z.discriminatedUnion("v", [
      z.object({ v: z.literal(1) }),
      zodServer.extend({ v: z.literal(2) }),
    ]),
    { v: 2 },
    { v: 1 },
  ],
  "a tag with a default": [
    z.discriminatedUnion("kind", [
      z.object({ kind: z.literal("x").default("x") }),
      z.object({ kind: z.literal("y"), n: z.number() }),
    ]),
    {},
    { kind: "y", n: 1 },
  ],
  "an intersection with a union": [
    zodServer.and(z.union([z.object({ x: z.number() }), z.object({ y: z.string() })])),
    { y: "a" },
    { x: 1, port: 1 },
  ],
  "a shorthand for an object": [
    z.preprocess((x) => typeof x === "string" ? { host: x } : x, zodServer),
    "a",
    { port: 1 },
  ],
  "a shorthand in a union": [
    z.union([z.string().transform((host) => ({ host, port: 1 })), zodServer]),
    "a",
    { port: 2 },
  ],
  "JSON in a string": [
    z.string().transform((s) => JSON.parse(s)).pipe(zodServer),
    "{}",
    '{"port":1}',
  ],
  "a transform to a class": [z.url().transform((s) => new URL(s)), "https://example.com", "a"],
  "a catch from a function": [z.number().catch(({ value }) => String(value).length), 1, "abc"],
  "a superRefine": [z.string().superRefine((s, ctx) => void (s || ctx.addIssue("empty"))), "a", ""],
  "a custom schema": [z.custom((x) => x === "a"), "a", "b"],
  "a brand": [z.uuid().brand("Id"), "00000000-0000-0000-0000-000000000000", "a"],
  "a native enum": [z.enum({ One: 1, Two: "two" }), 1, "two", 2],
  "a success": [z.success(z.string()), "a"],
  "a key that must be missing": [z.object({ old: z.never().optional() }), {}, { old: 1 }],
};

const fromEffect = (schema) => S.toStandardJSONSchemaV1(S.toStandardSchemaV1(schema));

// A second key shows whether a change to one setting disturbs another.
const LIBRARIES = {
  zod: [ZOD, (a) => z.object({ a, z: z.number().default(0) })],
  Valibot: [VALIBOT, (a) => toStandardJsonSchema(v.object({ a, z: v.optional(v.number(), 0) }))],
  ArkType: [ARKTYPE, (a) => ark({ a, z: "number = 0" })],
  Effect: [EFFECT, (a) => fromEffect(S.Struct({ a, z: S.optionalKey(S.Finite) }))],
};

for (const [library, [table, holding]] of Object.entries(LIBRARIES)) {
  for (const [name, [child, ...inputs]] of Object.entries(table)) {
    test(`${library} has the last word on ${name}`, () => {
      const schema = holding(child);
      const parse = (data) => {
        const { value, issues } = schema["~standard"].validate(structuredClone(data));
        return issues ? undefined : { value };
      };
      const all = [...inputs.map((a) => ({ a })), {}];
      assert(parse(all[0]));
      for (const validate of [false, true]) {
        const type = fromStandardSchema(schema, { validate });
        all.filter(parse).forEach((data, index, taken) => {
          assertReadsAndWrites(type, data, parse);
          assertReadsYaml(type, data, parse);
          if (name !== "a caught error") assertLayers(type, data, parse);
          assertEdits(type, data, taken.at(index - 1));
          const changed = { ...fromJson(type, JSON.stringify(data)), z: 9 };
          assert.deepEqual(parse(omitDefaults(type, changed)), parse({ ...data, z: 9 }));
        });
        for (const data of validate ? all.filter((data) => !parse(data)) : []) {
          assert(refusal(() => fromJson(type, JSON.stringify(data))), JSON.stringify(data));
        }
      }
    });
  }
}

test("Effect's defaults are left out, though its JSON Schema does not show them", () => {
  const type = fromStandardSchema(fromEffect(S.Struct({ main: withDefault(effectServer, {}) })));
  assert.equal(toJson(type, { main: { host: "h", port: 80 } }), "{}");
  assert.equal(toJson(type, { main: { host: "h", port: 1 } }), '{"main":{"port":1}}');
});

test("an Effect default that changes is never left out", () => {
  let count = 0;
  const id = S.Finite.pipe(S.withDecodingDefaultKey(Effect.sync(() => count++)));
  const type = fromStandardSchema(fromEffect(S.Struct({ id })));
  const value = fromJson(type, "{}");
  assert.equal(toJson(type, value), `{"id":${value.id}}`);
});

test("an Effect schema that cannot be read as it is says what it needs", () => {
  assert.throws(() => fromStandardSchema(fromEffect(S.Struct({ a: S.Date }))), /toCodecJson/);
  const unparsing = S.toStandardJSONSchemaV1(S.Struct({ a: S.URLFromString }));
  assert.throws(() => fromStandardSchema(unparsing), /toStandardSchemaV1/);
});

test("a changed value of a one-way transform is refused, with its place", () => {
  for (const library of ["Valibot", "ArkType"]) {
    const [table, holding] = LIBRARIES[library];
    const [child] = table["a transform to a number"] ?? table["a parsed number"];
    const type = fromStandardSchema(holding(child));
    const value = fromJson(type, '{"a":"1.0"}');
    assert.equal(toJson(type, value), '{"a":"1.0"}');
    assert.match(problemsOf(() => toJson(type, { ...value, a: 2 }))[0], /^\$\.a: .* one way/);
  }
});

test("a failed refinement switches off no transform beside it", () => {
  const schemas = [
    toStandardJsonSchema(v.object({
      name: v.pipe(v.string(), v.trim()),
      sizes: v.array(v.pipe(v.number(), v.maxValue(5))),
      mode: v.optional(v.string(), "m"),
    })),
    ark({ name: "string.trim", sizes: "(number <= 5)[]", mode: "string = 'm'" }),
  ];
  for (const type of schemas.map(fromStandardSchema)) {
    const value = fromJson(type, '{"name":" x ","sizes":[7]}');
    assert.deepEqual(value, { name: "x", sizes: [7], mode: "m" });
    assert.equal(toJson(type, value), '{"name":"x","sizes":[7]}');
  }
});

test("where a failed refinement leaves the library without a result, it is an error", () => {
  const schemas = [
    toStandardJsonSchema(v.object({ a: v.pipe(v.string(), v.minLength(3), v.toNumber()) })),
    ark({ a: ark("string >= 3").pipe(Number) }),
    fromEffect(S.Struct({ a: S.FiniteFromString.check(S.isGreaterThan(5)) })),
  ];
  for (const type of schemas.map(fromStandardSchema)) {
    assert.match(problemsOf(() => fromJson(type, '{"a":"1"}'))[0], /^\$\.a: /);
  }
});

test("a default does not switch on Effect's refinements", () => {
  const schema = S.Struct({
    port: S.Number.check(S.isGreaterThan(0)),
    n: withDefault(S.Number, 3),
  });
  const type = fromStandardSchema(S.toStandardJSONSchemaV1(S.toStandardSchemaV1(schema)));
  assert.deepEqual(fromJson(type, '{"port":-1,"n":4}'), { port: -1, n: 4 });
  assert.equal(toJson(type, { port: -1, n: 4 }), '{"port":-1,"n":4}');
  assert.deepEqual(fromJson(type, '{"port":-1}'), { port: -1, n: 3 });
});

test("Effect's own option leaves the refinements beside a transform unchecked", () => {
  const schema = S.Struct({ a: S.FiniteFromString.check(S.isGreaterThan(5)) });
  const unchecked = S.toStandardSchemaV1(schema, { parseOptions: { disableChecks: true } });
  const type = fromStandardSchema(S.toStandardJSONSchemaV1(unchecked));
  assert.deepEqual(fromJson(type, '{"a":"1"}'), { a: 1 });
});
