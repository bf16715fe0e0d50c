// serde's attributes, in the combinations that trip serde itself.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  array,
  defineEnum,
  defineStruct,
  field,
  fromJson,
  integer,
  record,
  string,
  toJson,
  union,
} from "@defaulted/defaulted";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import { errorOf, problemsOf } from "./support/mod.js";

const flat = (type) => field(type, { flatten: true });
const Paint = defineStruct({ color: field(string(), { default: "red", alias: ["colour"] }) });
const Wall = defineStruct({ height: 2, paint: flat(Paint) });

test("an alias works inside a flattened struct", () => {
  const value = fromJson(Wall, '{"colour":"blue"}');
  assert.deepEqual(value, { height: 2, paint: { color: "blue" } });
  assert.equal(toJson(Wall, value), '{"color":"blue"}');
});

test("a key and its alias in one file is an error", () => {
  for (const read of [fromJson, fromJsonc, fromYaml]) {
    const [{ path, message }] = errorOf(() => read(Wall, '{"color":"a","colour":"b"}')).issues;
    assert.deepEqual([path, message], [["colour"], 'also given as "color"']);
  }
});

test("an update keeps the alias that the user wrote", () => {
  const painted = (color) => ({ height: 2, paint: { color } });
  assert.equal(updateYaml(Wall, "colour: blue\n", painted("green")), "colour: green\n");
  assert.equal(updateJsonc(Wall, '{"colour": "blue"}', painted("green")), '{"colour": "green"}');
  assert.equal(updateYaml(Wall, "colour: blue\nheight: 2\n", painted("red")), "height: 2\n");
});

test("nested flatten rejects unknown keys, and suggests from every level", () => {
  const Room = defineStruct({ name: "", wall: flat(Wall) });
  assert.deepEqual(fromJson(Room, '{"height":3,"color":"a"}'), {
    name: "",
    wall: { height: 3, paint: { color: "a" } },
  });
  assert.deepEqual(problemsOf(() => fromJson(Room, '{"colr":"a","wall":{}}')), [
    '$.colr: unknown key, did you mean "color"?',
    "$.wall: unknown key",
  ]);
});

test("nested flatten keeps each unknown key once, and no known one", () => {
  const text = '{"height":3,"color":"a","z":1}';
  const wall = { height: 3, paint: { color: "a" } };
  const Keeping = defineStruct({ wall: flat(Wall) }, { unknownKeys: "keep" });
  assert.deepEqual(fromJson(Keeping, text), { wall, z: 1 });
  assert.equal(toJson(Keeping, { wall, z: 1 }), text);

  const Inner = defineStruct({ wall: flat(Wall), rest: flat(record(integer())) });
  const Outer = defineStruct({ inner: flat(Inner) });
  assert.deepEqual(fromJson(Outer, text), { inner: { wall, rest: { z: 1 } } });
  assert.equal(toJson(Outer, fromJson(Outer, text)), text);
});

test("a flattened record cannot hide a field", () => {
  const type = defineStruct({ a: 1, rest: flat(record(integer())) });
  assert.deepEqual(problemsOf(() => toJson(type, { a: 1, rest: { a: 2 } })), [
    "$.a: a field is written under this key already",
  ]);
});

test("unknown keys are rejected inside an enum of any tagging", () => {
  const forms = [
    [{}, '{"type":"Run","tsk":1}', "$.tsk"],
    [{ content: "c" }, '{"type":"Run","c":{"tsk":1}}', "$.c.tsk"],
    [{ external: true }, '{"Run":{"tsk":1}}', "$.Run.tsk"],
  ];
  for (const [form, text, path] of forms) {
    const type = defineEnum({ Idle: {}, Run: { task: 0 } }, { default: "Idle", ...form });
    assert.deepEqual(problemsOf(() => fromJson(type, text)), [
      `${path}: unknown key, did you mean "task"?`,
    ]);
  }
  const type = defineEnum({ Idle: {} }, { default: "Idle" });
  assert.deepEqual(problemsOf(() => fromJson(type, '{"type":"Idle","x":1}')), ["$.x: unknown key"]);
});

test("a failed union says why each member did not fit", () => {
  const type = union([integer(), array(string()), defineStruct({ port: 0 })]);
  assert.deepEqual(problemsOf(() => fromJson(type, '{"port":"x"}')), [
    "$: no member of the union fits: (1) expected an integer, found an object; " +
    "(2) expected an array, found an object; (3) .port: expected a number, found a string",
  ]);
});

test("errors name keys as the file spells them", () => {
  const type = defineStruct({
    maxAge: 0,
    ttl: field(integer(), { rename: "TTL", alias: ["life"] }),
    apiKey: field(string(), { required: true }),
  }, { renameAll: "kebab-case" });
  assert.deepEqual(problemsOf(() => fromJson(type, '{"max-age":"","life":"","maxAge":1}')), [
    '$["max-age"]: expected a number, found a string',
    "$.life: expected an integer, found a string",
    '$["api-key"]: missing required key',
    '$.maxAge: unknown key, did you mean "max-age"?',
  ]);
});

test("an unknown variant reads as other, and an update leaves it in the file", () => {
  const type = defineStruct({
    size: 0,
    job: defineEnum({ Idle: {}, Unknown: {} }, { default: "Idle", other: "Unknown" }),
  });
  const text = "job:\n  type: Newer\n  detail: 1\n";
  const value = fromYaml(type, text);
  assert.deepEqual(value.job, { type: "Unknown" });
  assert.equal(updateYaml(type, text, { ...value, size: 1 }), text + "size: 1\n");
});
