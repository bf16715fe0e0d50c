import assert from "node:assert/strict";
import { test } from "node:test";
import {
  applyOverrides,
  array,
  compile,
  date,
  defineEnum,
  defineStruct as S,
  field,
  fromDefaults,
  fromJson,
  integer,
  lazy,
  map,
  nullable,
  number,
  optional,
  overridesOf,
  record,
  string,
  toJson,
  union,
  withMigrations,
} from "@defaulted/defaulted";
import { fromJsonSchema } from "@defaulted/defaulted/schema";
import { fromYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import { lines, problemsOf } from "./support/mod.js";

const flat = (type) => field(type, { flatten: true });
const Point = S({ x: 0, y: 0 });
const Config = S({ theme: "dark", editor: S({ size: 14, wrap: true }), tags: array(string()) });
const Layer = overridesOf(Config);

test("the default of overrides is {}, whatever that of the whole", () => {
  for (const type of [Config, field(Point, { default: { x: 1, y: 1 }, cascade: false })]) {
    assert.deepEqual(overridesOf(type).default(), {});
    assert.deepEqual(fromYaml(overridesOf(type), "# nothing\n"), {});
  }
});

test("a key that overrides lack is not set, and one that they have is written at its default", () => {
  assert.deepEqual(fromJson(Layer, '{"editor":{"size":14}}'), { editor: { size: 14 } });
  assert.equal(toJson(Layer, { theme: "dark", tags: [] }), '{"theme":"dark","tags":[]}');
  assert.equal(toJson(Layer, { theme: undefined }, { keepDefaults: true }), "{}");
});

test("an empty section in overrides is written as it is", () => {
  assert.equal(toJson(Layer, { editor: {} }), '{"editor":{}}');
  assert.deepEqual(fromYaml(Layer, "editor:\n"), { editor: {} });
});

test("an update with overrides pins a key at its default, and unpins it", () => {
  const text = lines("# Mine.", "tags: [a]");
  const pinned = updateYaml(Layer, text, { tags: ["a"], theme: "dark" });
  assert.equal(pinned, lines("# Mine.", "tags: [a]", "theme: dark"));
  assert.equal(updateYaml(Layer, pinned, { tags: ["a"], theme: "dark" }, { prune: true }), pinned);
  assert.equal(updateYaml(Layer, pinned, { tags: ["a"] }), text);
});

test("structs behind optional(), nullable() and lazy() are partial too", () => {
  const Chain = S({ a: optional(Point), b: nullable(Point), next: optional(lazy(() => Chain)) });
  const text = '{"a":{"x":0},"b":{"y":1},"next":{"next":{"a":{}}}}';
  assert.deepEqual(fromJson(overridesOf(Chain), text), JSON.parse(text));
  assert.deepEqual(
    applyOverrides(Chain, { next: { a: { x: 1 } } }, { next: { a: { y: 2 } } }),
    { b: null, next: { a: { x: 1, y: 2 }, b: null } },
  );
});

test("lists, records, maps, unions and enums are set whole", () => {
  const Job = defineEnum({ Run: { x: 0, y: 0 } }, { default: "Run" });
  const Whole = S({
    list: array(Point),
    record: record(Point),
    map: map(string(), number()),
    union: union([Point, string()]),
    job: Job,
  });
  const layers = [
    '{"list":[{"x":1}],"record":{"a":{}},"map":{"a":1},"union":{"x":1},"job":{"type":"Run","x":1}}',
    '{"list":[{"y":2}],"record":{"b":{}},"map":{"b":2},"union":{"y":2},"job":{"type":"Run","y":2}}',
  ];
  const [lower, higher] = layers.map((text) => fromJson(overridesOf(Whole), text));
  assert.deepEqual(higher, fromJson(Whole, layers[1]));
  assert.deepEqual(applyOverrides(Whole, lower, higher), higher);
});

test("null sets an optional field to absent, so that a PATCH body has three states", () => {
  const User = S({ nick: field(optional(string()), { default: "new" }) });
  const patched = (body) =>
    applyOverrides(User, { nick: "old" }, fromJson(overridesOf(User), body));
  assert.deepEqual(patched("{}"), { nick: "old" });
  assert.deepEqual(patched('{"nick":"b"}'), { nick: "b" });
  assert.deepEqual(patched('{"nick":null}'), {});
});

test("null is a value of a nullable field, absence in a union, and else refused", () => {
  const type = S({
    a: field(nullable(number()), { default: 1 }),
    b: field(union([number(), optional(string())]), { default: 1 }),
    c: 1,
  });
  const layer = fromJson(overridesOf(type), '{"a":null,"b":null}');
  assert.deepEqual(layer, { a: null, b: null });
  assert.deepEqual(applyOverrides(type, layer), { a: null, c: 1 });
  assert.deepEqual(problemsOf(() => applyOverrides(type, { c: null })), [
    "$.c: expected a number, found null",
  ]);
});

test("overrides never write an ignored or a skipped field", () => {
  const type = S({ token: field("", { ignore: true }), cache: field(0, { skip: true }) });
  assert.equal(toJson(overridesOf(type), { token: "secret", cache: 1 }), "{}");
  assert.deepEqual(applyOverrides(type, fromJson(overridesOf(type), '{"token":"a"}')), {
    token: "a",
    cache: 0,
  });
  assert.deepEqual(problemsOf(() => fromJson(overridesOf(type), '{"cache":1}')), [
    "$.cache: unknown key",
  ]);
});

test("what a layer has for an ignored field must still be of its type", () => {
  const type = S({ at: field(Point, { ignore: true }) });
  assert.deepEqual(problemsOf(() => applyOverrides(type, { at: null })), [
    "$.at: expected an object, found null",
  ]);
});

test("with, always, required and generate do not apply to overrides", () => {
  const type = overridesOf(S({
    note: field("", { with: (text) => !text.trim() }),
    version: field(1, { always: true }),
    name: field("", { required: true }),
    id: field("", { generate: assert.fail }),
  }));
  assert.deepEqual(fromJson(type, "{}"), {});
  assert.equal(toJson(type, { note: " " }), '{"note":" "}');
});

test("overrides have the written names and aliases of the whole", () => {
  const type = S({ maxAge: field(1, { alias: ["ttl"] }) }, { renameAll: "kebab-case" });
  assert.deepEqual(fromJson(overridesOf(type), '{"ttl":1}'), { maxAge: 1 });
  assert.equal(toJson(overridesOf(type), { maxAge: 1 }), '{"max-age":1}');
});

test("a flattened struct is set key by key, and is missing while it sets nothing", () => {
  const type = S({ at: flat(Point), z: 0 });
  assert.deepEqual(fromJson(overridesOf(type), '{"z":1}'), { z: 1 });
  assert.equal(toJson(overridesOf(type), { at: { x: 0 } }), '{"x":0}');
  assert.deepEqual(applyOverrides(type, { at: { x: 1 } }, { at: { y: 2 } }).at, { x: 1, y: 2 });
});

test("overrides may lack a flattened part that has one of its own", () => {
  assert.equal(toJson(overridesOf(S({ p: flat(S({ a: flat(S({})) })) })), {}), "{}");
});

test("kept keys come from the highest layer that has them, each set whole", () => {
  const Open = S({ a: 1 }, { unknownKeys: "keep" });
  assert.deepEqual(applyOverrides(Open, { b: { x: 1 }, c: 1 }, { b: { y: 2 } }), {
    a: 1,
    b: { y: 2 },
    c: 1,
  });
});

test("every type with declared keys has overrides", () => {
  const keyed = [
    Point,
    fromDefaults({ x: 0, y: 0 }),
    lazy(() => Point),
    fromJsonSchema({ properties: { x: { default: 0 }, y: { default: 0 } } }),
  ];
  const wrappers = [
    (type) => type,
    (type) => field(type, { description: "A point." }),
    compile,
    (type) => withMigrations(type, [{ from: "left", to: "x" }]),
  ];
  for (const type of keyed.flatMap((type) => wrappers.map((wrap) => wrap(type)))) {
    assert.equal(toJson(overridesOf(type), fromJson(overridesOf(type), '{"x":0}')), '{"x":0}');
    assert.deepEqual(applyOverrides(type, { x: 1 }), { x: 1, y: 0 });
  }
});

test("a type without declared keys has no overrides", () => {
  for (const type of [string(), array(Point), record(Point), optional(Point), fromDefaults([1])]) {
    const error = { name: "TypeError", message: /no declared keys; give one from defineStruct/ };
    assert.throws(() => overridesOf(type), error);
    assert.throws(() => applyOverrides(type, {}), error);
  }
});

test("applyOverrides() takes each setting from the last layer that sets it", () => {
  const layers = [{ theme: "a", editor: { size: 9, wrap: false } }, { editor: { size: 14 } }];
  assert.deepEqual(applyOverrides(Config, ...layers, { theme: undefined }), {
    theme: "a",
    editor: { size: 14, wrap: false },
    tags: [],
  });
});

test("applyOverrides() shares nothing with a layer", () => {
  const layer = { days: [new Date(0)] };
  const { days } = applyOverrides(S({ days: array(date()) }), layer);
  assert.deepEqual(days, layer.days);
  assert(days !== layer.days && days[0] !== layer.days[0]);
});

test("applyOverrides() refuses a bad layer, even under one that hides it", () => {
  assert.deepEqual(problemsOf(() => applyOverrides(Config, { theme: 1, tgs: [] }, { theme: "" })), [
    "$.theme: expected a string, found a number",
    '$.tgs: unknown key, did you mean "tags"?',
  ]);
  assert.deepEqual(problemsOf(() => applyOverrides(Config, [])), [
    "$: expected an object, found an array",
  ]);
});

test("a required key may come from any layer, but must come from one", () => {
  const Login = S({ user: field("", { required: true }), port: 22 });
  assert.deepEqual(applyOverrides(Login, { user: "a" }, { port: 1 }), { user: "a", port: 1 });
  for (const layers of [[], [{ port: 1 }]]) {
    assert.deepEqual(problemsOf(() => applyOverrides(Login, ...layers)), [
      "$.user: missing required key",
    ]);
  }
});

test("a struct's check looks at the merged value, and a field's at each layer", () => {
  const size = field(integer(), { check: (x) => x < 0 ? "negative" : undefined });
  const check = ({ min, max }) => min > max ? "min is over max" : undefined;
  const type = S({ range: field(S({ min: size, max: size }), { check }) });
  const low = fromJson(overridesOf(type), '{"range":{"min":5}}');
  assert.deepEqual(applyOverrides(type, low, { range: { max: 6 } }).range, { min: 5, max: 6 });
  assert.deepEqual(problemsOf(() => applyOverrides(type, low)), ["$.range: min is over max"]);
  assert.deepEqual(problemsOf(() => fromJson(overridesOf(type), '{"range":{"min":-1}}')), [
    "$.range.min: negative",
  ]);
});

test("a generated key is made once, and only if no layer has it", () => {
  let made = 0;
  const type = S({ user: S({ id: field(0, { generate: () => ++made }), name: "" }) });
  assert.equal(applyOverrides(type, { user: { id: 9 } }, { user: { name: "a" } }).user.id, 9);
  assert.equal(made, 0);
  assert.equal(applyOverrides(type, { user: {} }, { user: { name: "a" } }).user.id, 1);
  assert.equal(made, 1);
});

test("an empty section is an override where it changes the result", () => {
  const Far = field(Point, { default: { x: 5, y: 5 }, cascade: false });
  const type = S({ far: Far, maybe: optional(Point) });
  assert.deepEqual(applyOverrides(type, {}), { far: { x: 5, y: 5 } });
  assert.deepEqual(applyOverrides(type, { far: {}, maybe: {} }), {
    far: { x: 0, y: 0 },
    maybe: { x: 0, y: 0 },
  });
  assert.deepEqual(applyOverrides(Far, {}), { x: 0, y: 0 });
  assert.deepEqual(applyOverrides(Far), { x: 5, y: 5 });
});

test("in a fromDefaults() type, mappings merge at every depth, and lists do not", () => {
  const Chart = fromDefaults({ image: { tag: "1" }, labels: {}, ports: [80] });
  const lower = {
    image: { pull: { a: 1 } },
    labels: { x: { a: 1 } },
    own: { a: 1 },
    ports: [1, 2],
  };
  const higher = { image: { pull: { b: 2 } }, labels: { x: { b: 2 } }, own: { b: 2 }, ports: [3] };
  const both = { a: 1, b: 2 };
  assert.deepEqual(applyOverrides(Chart, lower, higher), {
    image: { tag: "1", pull: both },
    labels: { x: both },
    own: both,
    ports: [3],
  });
  assert.deepEqual(applyOverrides(fromDefaults({}), { own: { a: 1 } }, { own: { b: 2 } }), {
    own: both,
  });
});
