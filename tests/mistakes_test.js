// Calls that TypeScript would refuse, as plain JavaScript makes them.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as v from "valibot";
import { z } from "zod";
import * as d from "@defaulted/defaulted";
import { array, defineEnum, defineStruct, field, number, string } from "@defaulted/defaulted";
import * as schema from "@defaulted/defaulted/schema";
import * as env from "@defaulted/defaulted/serde-env";
import * as jsonc from "@defaulted/defaulted/serde-jsonc";
import * as toml from "@defaulted/defaulted/serde-toml";
import * as url from "@defaulted/defaulted/serde-url";
import * as yaml from "@defaulted/defaulted/serde-yaml";
import { envLayer, openSettings, openSettingsSync } from "@defaulted/defaulted/settings";
import { CASES } from "./support/mod.js";

const ALL = {
  ...d,
  ...schema,
  ...env,
  ...jsonc,
  ...toml,
  ...url,
  ...yaml,
  openSettings,
  openSettingsSync,
};
const T = defineStruct({ a: 1 });
const SCHEMAS = [z.object({ a: z.number() }), v.object({ a: v.number() })];

/** Asserts that `call`, or the first use of the type that it makes, says each of `parts`. */
function assertSays(call, ...parts) {
  return assert.rejects(async () => (await call()).default?.(), (error) => {
    assert(error instanceof TypeError, error);
    for (const part of parts) assert(error.message.includes(part), error.message);
    return true;
  });
}

/** The right arguments of each function that makes a type and takes no options. */
const FACTORIES = {
  ...Object.fromEntries(
    "string number integer boolean bigint date bytes jsonValue jsonObject yamlValue yamlMapping"
      .split(" ").map((name) => [name, []]),
  ),
  ...Object.fromEntries(
    "optional nullable array set record".split(" ").map((name) => [name, [string()]]),
  ),
  map: [string(), string()],
  tuple: [[string()]],
  union: [[string()]],
  lazy: [() => string()],
};

for (const [name, args] of Object.entries(FACTORIES)) {
  test(`${name}() refuses a default, and shows where that goes`, async () => {
    for (const preset of ["x", 0, false, null, [], { default: "x" }]) {
      await assertSays(() => ALL[name](...args, preset), `field(${name}(`, "{ default: value }");
    }
  });
}

test("a factory still serves as a callback of an array's method", () => {
  for (const wrap of [d.optional, d.nullable, array, d.set, d.record]) {
    assert.equal([string(), number()].map(wrap).length, 2);
  }
  assert.deepEqual([{ a: 1 }].map(defineStruct)[0].default(), { a: 1 });
  assert([0, ""].every(d.isDefaulted));
});

/** The arguments that follow the type, for each function that takes one first. */
const TAKERS = {
  ...Object.fromEntries(
    "omitDefaults toJson toYaml toToml toSearchParams toEnv changes applyOverrides restoreDefaults"
      .split(" ").map((name) => [name, [{ a: 2 }]]),
  ),
  ...Object.fromEntries(
    "fields overridesOf yamlTemplate jsoncTemplate tomlTemplate toJsonSchema toStandardSchema"
      .split(" ").map((name) => [name, []]),
  ),
  ...Object.fromEntries(
    "updateYaml updateJsonc updateToml updateSearchParams"
      .split(" ").map((name) => [name, ["", { a: 2 }]]),
  ),
  ...Object.fromEntries(
    "fromJsonc fromYaml fromToml fromSearchParams".split(" ").map((name) => [name, [""]]),
  ),
  redact: [{ a: 2 }],
  fromJson: ["{}"],
  fromEnv: [{}],
  fromAssignments: [[]],
  withMigrations: [[]],
  skipSerializingDefaults: [JSON],
  openSettings: [{ layers: {} }],
  openSettingsSync: [{ layers: {} }],
};

for (const [name, args] of Object.entries(TAKERS)) {
  test(`${name}() refuses a library's schema, and a type that is not first`, async () => {
    await ALL[name](T, ...args);
    for (const foreign of SCHEMAS) {
      await assertSays(() => ALL[name](foreign, ...args), "fromStandardSchema()");
    }
    await assertSays(() => ALL[name](args[0], T), "a type as the first argument", "the order is");
  });
}

test("every exported function is among those whose mistakes are tested", () => {
  const others = "DefaultedError compile custom defineEnum defineStruct field fromDefaults " +
    "fromJsonSchema fromStandardSchema isDefaulted isEmpty";
  const tested = [...Object.keys(FACTORIES), ...Object.keys(TAKERS), ...others.split(" ")];
  const functions = Object.keys(ALL).filter((name) => typeof ALL[name] === "function");
  assert.deepEqual(functions.sort(), tested.sort());
});

for (const [name, args] of Object.entries(TAKERS)) {
  if (!/^(from|update|restore)/.test(name)) continue;
  test(`${name}() names the choices of unknownKeys`, async () => {
    for (const unknownKeys of ["strip", "keep", true]) {
      await assertSays(() => ALL[name](T, ...args, { unknownKeys }), '"ignore", "reject"');
    }
  });
}

/** Each puts what should be a type somewhere in a definition. */
const PLACES = {
  ...Object.fromEntries(
    "optional nullable array set record compile".split(" ").map((name) => [name, ALL[name]]),
  ),
  "a map's key": (x) => d.map(x, string()),
  "a map's value": (x) => d.map(string(), x),
  tuple: (x) => d.tuple([string(), x]),
  union: (x) => d.union([string(), x]),
  field: (x) => field(x, {}),
  "a struct's field": (x) => defineStruct({ x }),
  "a variant's field": (x) => defineEnum({ A: { x } }, { default: "A" }),
  "a migration": (type) => d.withMigrations(T, [{ from: "b", to: "a", type }]),
};

const NO_TYPES = [
  [[], "array(string())"],
  [{}, "defineStruct({"],
  [null, "nullable(string())"],
  [string, "such as string(); call it"],
  [new Date(0), "field(type, { default })"],
  ...SCHEMAS.map((foreign) => [foreign, "fromStandardSchema()"]),
];

for (const [name, place] of Object.entries(PLACES)) {
  test(`what is no type is refused in ${name}, with the function that makes one`, async () => {
    for (const [given, mend] of NO_TYPES) await assertSays(() => place(given), mend);
  });
}

const codec = { default: () => 0, encode: String, decode: Number };
const withDefault = { default: "A" };

const MISTAKES = [
  [() => field(number(), 5), "field(type, { default: value })"],
  [() => field(array(string()), ["a"]), "field(type, { default: value })"],
  [() => field(T, { a: 2 }), "field(type, { default: value })"],
  [() => field(5), "field(type, { default: value })"],
  [() => field("", { alias: [1] }), '"alias" must be a list of keys'],
  [() => field("", { description: 1 }), '"description" must be a string'],
  [() => field("", { check: /a/ }), '"check" must be a function or a Standard Schema'],
  [() => field("", { skip: true, required: true }), '"skip" cannot go with "required"'],
  [() => d.optional(field("", { skip: true })), "field(optional(type), { skip: true })"],
  [() => defineStruct({ a: 1 }, { default: { a: 2 } }), "field(type, { default: value })"],
  [() => defineStruct({ a: 1 }, { unknownKeys: "strip" }), '"reject", "ignore", "keep"'],
  [() => defineStruct({ a: 1 }, { renameAll: "kebab" }), ...CASES],
  [() => defineStruct(), "defineStruct({"],
  [() => defineStruct([string()]), "defineStruct({"],
  [() => defineStruct(T), "defineStruct({"],
  [() => defineStruct(SCHEMAS[1]), "fromStandardSchema()"],
  [() => defineEnum("A", "B"), 'defineEnum(["a", "b"], { default: "a" })'],
  [() => defineEnum(["A", "B"], "A"), 'defineEnum(["a", "b"], { default: "a" })'],
  [() => defineEnum(["A", "B"], { default: "C" }), "one of A, B"],
  [() => defineEnum(z.enum(["A"]), withDefault), "fromStandardSchema()"],
  [() => defineEnum({ A: SCHEMAS[1] }, withDefault), "fromStandardSchema()"],
  [() => defineEnum({ A: null }, withDefault), "A: {}"],
  [() => defineEnum(["A"], { ...withDefault, renameAll: "kebab" }), ...CASES],
  [() => defineEnum({ A: {} }, { ...withDefault, renameAllFields: "kebab" }), ...CASES],
  [() => defineEnum({ A: {} }, { ...withDefault, content: true }), "must be a key's name"],
  [() => defineEnum(["A"], { ...withDefault, rename: "a" }), '"rename" goes by variant'],
  [() => defineEnum(["A"], { ...withDefault, alias: ["a"] }), '"alias" goes by variant'],
  [() => defineEnum(["A"], { ...withDefault, alias: { A: "a" } }), "a list of strings"],
  [() => defineEnum(["A"], { ...withDefault, rename: { B: "b" } }), "use one of A"],
  [() => defineEnum(["A", "B"], { ...withDefault, alias: { A: ["B"] } }), 'written as "B"'],
  [() => d.tuple(string(), number()), "tuple([string(), number()])"],
  [() => d.union(string(), number()), "union([string(), number()])"],
  [() => d.union(["a", "b"]), "defineEnum(["],
  [() => d.record(string(), number()), "record(type)"],
  [() => d.lazy(string()), "lazy(() => type)"],
  [() => d.lazy(() => SCHEMAS[0]), "fromStandardSchema()"],
  [() => d.custom(), "custom({ default"],
  [() => d.custom(string()), "custom({ default"],
  [() => d.custom(codec, 5), "custom({ default"],
  [() => d.custom({ ...codec, equals: true }), 'a function as "equals"'],
  [() => d.fromDefaults(SCHEMAS[0]), "fromStandardSchema()"],
  [() => d.isDefaulted(T, { a: 1 }), "type.isDefaulted(value)"],
  [() => schema.fromStandardSchema({ a: 1 }), "fromStandardSchema() takes a schema"],
  [() => schema.fromJsonSchema("{}"), "a parsed JSON Schema"],
  [() => openSettings(T, { layers: {}, unknownKeys: "strip" }), '"ignore", "reject"'],
  [
    () => d.skipSerializingDefaults(T, JSON).parse("{}", { unknownKeys: "x" }),
    '"ignore", "reject"',
  ],
  [
    () => defineStruct({ m: field(d.record(string(), { merge: true }), { flatten: true }) }),
    '"flatten" cannot go with "merge"',
  ],
  [
    () => defineStruct({ m: field(d.withMigrations(T, [{ from: "b" }]), { flatten: true }) }),
    "give the migrations to its holder",
  ],
];

test("each mistake in a call gets a TypeError that says how to write it", async () => {
  for (const [call, ...parts] of MISTAKES) {
    await assertSays(call, ...parts).catch((cause) => assert.fail(`${call}: ${cause.message}`));
  }
});

test("a yamlVersion that does not exist is refused with those that do", () => {
  for (const yamlVersion of [1.1, "1.3"]) {
    assert.throws(() => yaml.fromYaml(T, "", { yamlVersion }), /"1\.1".*"1\.2".*"kubernetes"/);
  }
});

test("an option that is a slip for a real one is a TypeError that names both", async () => {
  const value = { a: 1 };
  const methods = { default: () => 0, encode: String, decode: Number };
  const slips = [
    ["unknownkeys", "unknownKeys", (options) => defineStruct({}, options)],
    ["renameall", "renameAll", (options) => defineEnum(["a"], { default: "a", ...options })],
    ["equal", "equals", (options) => d.custom({ ...methods, ...options })],
    ["unknownKey", "unknownKeys", (options) => d.fromJson(T, "{}", options)],
    ["on_issue", "onIssue", (options) => d.restoreDefaults(T, {}, options)],
    ["keepdefaults", "keepDefaults", (options) => d.toJson(d.compile(T), value, options)],
    ["indnet", "indent", (options) => toml.toToml(T, value, options)],
    ["maxLen", "maxLength", (options) => jsonc.fromJsonc(T, "", options)],
    ["yamlversion", "yamlVersion", (options) => yaml.fromYaml(T, "", options)],
    ["Tags", "tags", (options) => yaml.toYaml(T, value, options)],
    ["prun", "prune", (options) => yaml.updateYaml(T, "", value, options)],
    ["Migrate", "migrate", (options) => url.updateSearchParams(T, "", value, options)],
    ["prefx", "prefix", (options) => env.fromEnv(T, {}, options)],
    ["prefx", "prefix", (options) => env.toEnv(T, value, options)],
    ["prefx", "prefix", (options) => envLayer({}, options)],
    ["validation", "validate", (options) => schema.fromStandardSchema(SCHEMAS[0], options)],
  ];
  for (const [slip, name, call] of slips) {
    await assertSays(() => call({ [slip]: true }), `"${slip}", did you mean "${name}"?`);
  }
});

test("one object of options serves several functions", () => {
  const options = { prefix: "A_", indent: 2, prune: true, index: 0, minLength: 1, path: "a" };
  assert.deepEqual(d.fromJson(T, d.toJson(T, { a: 2 }, options), options), { a: 2 });
  assert.deepEqual(env.fromEnv(defineStruct({ a: 1 }, options), { A_A: "2" }, options), { a: 2 });
});
