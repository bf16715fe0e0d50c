import assert from "node:assert/strict";
import { test } from "node:test";
import { z } from "zod";
import * as d from "@defaulted/defaulted";
import { defineEnum, defineStruct, field, fields, string } from "@defaulted/defaulted";
import { fromJsonSchema, fromStandardSchema, toJsonSchema } from "@defaulted/defaulted/schema";
import { FORMATS } from "./support/formats.js";

const Editor = defineStruct({
  fontSize: field(14, { description: "In points." }),
  rulers: field(d.array(d.integer()), { default: [80] }),
}, { renameAll: "kebab-case" });

const Config = defineStruct({
  theme: defineEnum(["Light", "Dark"], { default: "Dark", renameAll: "lowercase" }),
  editor: field(Editor, { rename: "ed", description: "How text looks." }),
  token: field(d.optional(field(string(), { description: "From the console." })), {
    required: true,
  }),
  cache: field(0, { skip: true }),
  net: field(defineStruct({ port: 80 }), { flatten: true }),
});

const withoutTypes = (type) => fields(type).map(({ type: _, ...info }) => info);
const column = (type, name) =>
  Object.fromEntries(fields(type).map((info) => [info.path.join("."), info[name]]));

test("fields() lists each struct before its fields, in order, and no skipped one", () => {
  const plain = { optional: false, required: false };
  const expected = [
    {
      path: ["theme"],
      written: ["theme"],
      kind: "enum",
      default: "Dark",
      choices: ["Light", "Dark"],
    },
    {
      path: ["editor"],
      written: ["ed"],
      kind: "struct",
      default: Editor.default(),
      description: "How text looks.",
    },
    {
      path: ["editor", "fontSize"],
      written: ["ed", "font-size"],
      kind: "number",
      default: 14,
      description: "In points.",
    },
    { path: ["editor", "rulers"], written: ["ed", "rulers"], kind: "array", default: [80] },
    {
      path: ["token"],
      written: ["token"],
      kind: "string",
      default: undefined,
      optional: true,
      required: true,
      description: "From the console.",
    },
    { path: ["net"], written: [], kind: "struct", default: { port: 80 } },
    { path: ["net", "port"], written: ["port"], kind: "number", default: 80 },
  ].map((info) => ({ ...plain, ...info }));
  for (const type of [Config, d.compile(Config), d.withMigrations(Config, [{ from: "old" }])]) {
    assert.deepEqual(withoutTypes(type), expected);
  }
});

test("a field's kind names the function that made it, behind optional and nullable", () => {
  const types = {
    ...Object.fromEntries(
      "string number integer boolean bigint date bytes".split(" ").map((name) => [name, d[name]()]),
    ),
    ...Object.fromEntries(["array", "set", "record"].map((name) => [name, d[name](Editor)])),
    map: d.map(string(), Editor),
    tuple: d.tuple([Editor]),
    union: d.union([Editor, string()]),
    custom: d.custom({ default: () => 0, encode: String, decode: Number }),
    enum: defineEnum({ A: { x: 1 } }, { default: "A" }),
    struct: defineStruct({}),
  };
  for (const [kind, type] of Object.entries(types)) {
    const holder = defineStruct({
      a: type,
      b: d.optional(type),
      c: d.nullable(d.lazy(() => type)),
    });
    assert.deepEqual(column(holder, "kind"), { a: kind, b: kind, c: kind });
    assert.deepEqual(column(holder, "optional"), { a: false, b: true, c: true });
  }
});

test("fields() enters an optional struct, and stops at a recursion", () => {
  const Tree = defineStruct({ leaf: d.optional(Editor), next: d.optional(d.lazy(() => Tree)) });
  const defaults = { leaf: undefined, "leaf.fontSize": 14, "leaf.rulers": [80], next: undefined };
  for (const type of [Tree, d.compile(Tree)]) assert.deepEqual(column(type, "default"), defaults);
  assert.deepEqual(fields(string()), []);
});

test("a field's default is the one in effect, and a copy", () => {
  for (const cascade of [true, false]) {
    const editor = field(Editor, { default: { fontSize: 9, rulers: [1] }, cascade });
    const type = defineStruct({ editor });
    const [section, size, rulers] = fields(type);
    rulers.default.push(2);
    assert.deepEqual([size.default, size.description], [9, "In points."]);
    assert.deepEqual([section.default.rulers, fields(type)[2].default], [[1], [1]]);
  }
});

test("fields() lists the keys of a defaults document, and those of overrides", () => {
  const Chart = d.fromDefaults({ image: { tag: "" }, args: [], labels: {}, extra: null });
  assert.deepEqual(column(Chart, "kind"), {
    image: "struct",
    "image.tag": "string",
    args: "array",
    labels: "record",
    extra: "jsonValue",
  });
  assert.deepEqual(column(d.overridesOf(Config), "description"), column(Config, "description"));
});

for (const [name, { write, read }] of Object.entries(FORMATS)) {
  test(`a field's written path is where ${name} has it`, () => {
    const fieldsWith = { fontSize: 1, port: 2 };
    for (const { path, written } of fields(Config).filter(({ kind }) => kind === "number")) {
      const n = fieldsWith[path.at(-1)];
      const nest = (keys, leaf, wrap) =>
        keys.reduceRight((inner, key) => wrap({ [key]: inner }), leaf);
      const text = write(nest(written, 0, defineStruct), nest(written, n, Object));
      assert.deepEqual(read(d.overridesOf(Config), text), nest(path, n, Object));
    }
  });
}

test("toJsonSchema() has each description, and no skipped field", () => {
  for (const type of [Config, d.compile(Config)]) {
    const { properties } = toJsonSchema(type);
    assert.equal(properties.ed.description, "How text looks.");
    assert.equal(properties.ed.properties["font-size"].description, "In points.");
    assert.equal(properties.token.description, "From the console.");
    assert(!("description" in properties.port) && !("cache" in properties));
  }
});

test("descriptions come from a JSON Schema, also behind $ref and allOf, and from a library", () => {
  const imported = fromJsonSchema({
    type: "object",
    $defs: { port: { type: "integer", description: "Shared." } },
    properties: {
      a: {
        type: "object",
        description: "A.",
        properties: { b: { default: 1, description: "B." } },
      },
      ref: { $ref: "#/$defs/port" },
      own: { $ref: "#/$defs/port", description: "Its own." },
      all: { allOf: [{ $ref: "#/$defs/port" }] },
      none: { type: "string" },
    },
  });
  const expected = {
    a: "A.",
    "a.b": "B.",
    ref: "Shared.",
    own: "Its own.",
    all: "Shared.",
    none: undefined,
  };
  assert.deepEqual(column(imported, "description"), expected);
  assert.deepEqual(column(fromJsonSchema(toJsonSchema(imported)), "description"), expected);

  const size = z.number().describe("In points.");
  const library = fromStandardSchema(z.object({ a: size.default(1), b: size.optional() }));
  assert.deepEqual(column(library, "description"), { a: "In points.", b: "In points." });
});

test("fields() has env, meta and secret only where they were given, through any wrapper", () => {
  const given = { env: ["A", "B"], meta: { label: "Key" }, secret: true };
  const key = field("", given);
  const type = defineStruct({
    direct: key,
    inside: d.optional(key),
    outside: field(d.optional(string()), given),
    again: field(d.nullable(key), { default: "a" }),
    deferred: d.lazy(() => key),
    flat: field(defineStruct({ plain: "" }), { ...given, flatten: true }),
  });
  for (
    const own of [
      type,
      d.overridesOf(type),
      d.compile(type),
      field(type, { default: type.default() }),
    ]
  ) {
    const all = fields(own);
    const plain = all.pop();
    assert.equal(all.length, 6);
    for (const { env, meta, secret } of all) assert.deepEqual({ env, meta, secret }, given);
    assert.equal(all[0].meta, given.meta);
    assert.deepEqual(Object.keys(given).filter((name) => name in plain), []);
  }
});
