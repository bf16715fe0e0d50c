// A plain object of fields stands for a struct.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as v from "valibot";
import * as d from "@defaulted/defaulted";
import { toJsonSchema } from "@defaulted/defaulted/schema";
import { toEnv } from "@defaulted/defaulted/serde-env";
import { updateYaml, yamlTemplate } from "@defaulted/defaulted/serde-yaml";
import { problemsOf } from "./support/mod.js";

test("a nested object is the struct that defineStruct() would make with the same options", () => {
  const inner = { maxSize: d.field(4, { alias: ["size"] }), tags: d.array(d.string()) };
  for (const unknownKeys of [undefined, "reject", "ignore", "keep"]) {
    const options = { renameAll: "kebab-case", unknownKeys };
    const struct = (fields) => d.defineStruct(fields, options);
    const short = struct({ myDb: { myPool: inner, url: "" } });
    const long = struct({ myDb: struct({ myPool: struct(inner), url: "" }) });
    for (const type of [short, d.compile(short)]) {
      assert.deepEqual(toJsonSchema(type), toJsonSchema(long));
      assert.equal(yamlTemplate(type), yamlTemplate(long));
      const value = d.fromJson(type, '{"my-db":{"my-pool":{"size":8}}}');
      assert.deepEqual(value, { myDb: { myPool: { maxSize: 8, tags: [] }, url: "" } });
      assert.equal(d.toJson(type, value), '{"my-db":{"my-pool":{"max-size":8}}}');
      assert.deepEqual(toEnv(type, value), { MY_DB_MY_POOL_MAX_SIZE: "8" });
      assert.equal(updateYaml(type, "", value), "my-db:\n  my-pool:\n    max-size: 8\n");
    }
  }
});

test("a nested object takes unknownKeys, and a struct inside it keeps its own options", () => {
  const Own = d.defineStruct({ maxSize: 1 });
  const type = d.defineStruct({ a: { b: { n: 0 }, own: Own } }, {
    unknownKeys: "keep",
    renameAll: "snake_case",
  });
  const text = '{"a":{"b":{"x":1},"own":{"maxSize":2}}}';
  assert.equal(d.toJson(type, d.fromJson(type, text)), text);
  assert.deepEqual(problemsOf(() => d.fromJson(type, '{"a":{"own":{"x":1}}}')), [
    "$.a.own.x: unknown key",
  ]);
});

test("in a variant, a nested object takes renameAllFields and not renameAll", () => {
  const Job = d.defineEnum({ Idle: {}, RunNow: { onHost: { sshPort: 22 } } }, {
    default: "Idle",
    renameAll: "kebab-case",
    renameAllFields: "snake_case",
  });
  const value = { type: "RunNow", onHost: { sshPort: 2 } };
  assert.equal(d.toJson(Job, value), '{"type":"run-now","on_host":{"ssh_port":2}}');
  assert.deepEqual(d.fromJson(Job, '{"type":"run-now"}').onHost, { sshPort: 22 });
});

test("the keys of a nested object may be named as a type's members", () => {
  const type = d.defineStruct({ a: { default: 1, decode: "", isDefaulted: true } });
  assert.deepEqual(type.default(), { a: { default: 1, decode: "", isDefaulted: true } });
});

test("a later change to the nested object does not reach the type", () => {
  const db = { port: 1 };
  const type = d.defineStruct({ db });
  db.port = 2;
  assert.deepEqual(type.default(), { db: { port: 1 } });
});

test("what is no object of fields is still an error, at any depth", () => {
  const cases = [
    [{}, /field "b".*write defineStruct/],
    [[], /field "b".*write array/],
    [new Date(), /field "b".*give it a default/],
    [v.object({ c: v.string() }), /field "b".*fromStandardSchema/],
    [d.field(1, { default: "" }), /field "b".*a default of the field's type/],
  ];
  for (const [b, message] of cases) {
    assert.throws(() => d.defineStruct({ a: { b } }), { name: "TypeError", message });
    assert.throws(() => d.defineEnum({ A: { a: { b } } }, { default: "A" }), { message });
  }
});

test("field(), optional() and the collections refuse a plain object, and name the options", () => {
  const object = { port: 80 };
  const calls = [
    () => d.field(object, {}),
    () => d.optional(object),
    () => d.nullable(object),
    () => d.array(object),
    () => d.set(object),
    () => d.record(object),
    () => d.map(d.string(), object),
    () => d.tuple([object]),
    () => d.union([object]),
  ];
  const message =
    /write defineStruct\(\{ \.\.\. \}\), and repeat any "renameAll" and "unknownKeys"/;
  for (const call of calls) assert.throws(call, { name: "TypeError", message });
});
