// Structs and the attributes of their fields, `changes` and `fromDefaults`.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  array,
  changes,
  compile,
  defineEnum,
  defineStruct,
  field,
  fromDefaults,
  fromJson,
  integer,
  isEmpty,
  lazy,
  optional,
  string,
  toJson,
} from "@defaulted/defaulted";
import { toYaml } from "@defaulted/defaulted/serde-yaml";
import { lines, problemsOf } from "./support/mod.js";

const Server = defineStruct({ host: "", port: 80 });

test("keys are written in declaration order, whatever the value's order", () => {
  assert.equal(toJson(Server, { port: 1, host: "a" }), '{"host":"a","port":1}');
});

test("keepDefaults writes everything, and indent lays it out", () => {
  const type = defineStruct({ server: Server });
  for (const each of [type, compile(type)]) {
    const value = each.default();
    assert.equal(toJson(each, value, { keepDefaults: true }), '{"server":{"host":"","port":80}}');
    value.server.port = 1;
    assert.equal(toJson(each, value, { indent: 1 }), '{\n "server": {\n  "port": 1\n }\n}');
    assert.equal(toYaml(each, value, { indent: 4 }), lines("server:", "    port: 1"));
  }
});

test("an instance of a class is written by its fields, getters included", () => {
  class Local {
    host = "a";
    get port() {
      return 1;
    }
  }
  for (const type of [Server, compile(Server)]) {
    assert.equal(toJson(type, new Local()), '{"host":"a","port":1}');
  }
});

test("with decides what is default, and a missing key restores the field's default", () => {
  const type = defineStruct({ note: field(string(), { with: (text) => isEmpty(text.trim()) }) });
  assert.equal(toJson(type, { note: "  " }), "{}");
  assert.deepEqual(fromJson(type, "{}"), { note: "" });
});

test("an ignored field is never written, but is read", () => {
  const type = defineStruct({ cache: field(integer(), { ignore: true }) });
  assert(type.isDefaulted({ cache: 5 }));
  assert.equal(toJson(type, { cache: 5 }, { keepDefaults: true }), "{}");
  assert.deepEqual(fromJson(type, '{"cache":5}'), { cache: 5 });
});

test("required and always fields are written whenever their struct is", () => {
  const Inner = defineStruct({
    id: field(string(), { required: true }),
    version: field(integer(), { default: 2, always: true }),
    size: 0,
  });
  const type = defineStruct({ inner: Inner });
  assert.equal(toJson(type, type.default()), "{}");
  assert.equal(toJson(Inner, Inner.default()), '{"id":"","version":2}');
  assert.deepEqual(fromJson(type, "{}"), type.default());
  assert.equal(fromJson(Inner, '{"id":"a"}').version, 2);
  assert.deepEqual(problemsOf(() => fromJson(type, '{"inner":{"size":1}}')), [
    "$.inner.id: missing required key",
  ]);
});

test("a generated field is made anew for each default and each missing key", () => {
  let next = 0;
  const type = defineStruct({ id: field(integer(), { generate: () => ++next }) });
  const first = type.default().id;
  assert.equal(fromJson(type, "{}").id, first + 1);
  assert.equal(fromJson(type, '{"id":0}').id, 0);
  assert(!type.isDefaulted({ id: 0 }));
});

test("a default cascades into a struct, through optional too", () => {
  for (const inner of [Server, optional(Server)]) {
    const type = defineStruct({ tls: field(inner, { default: { host: "", port: 443 } }) });
    assert.deepEqual(fromJson(type, '{"tls":{"host":"a"}}').tls, { host: "a", port: 443 });
    assert.equal(toJson(type, { tls: { host: "", port: 80 } }), '{"tls":{"port":80}}');
  }
});

test("with cascade: false, a present struct uses its own defaults", () => {
  const tls = field(Server, { default: { host: "", port: 443 }, cascade: false });
  const type = defineStruct({ tls });
  assert.equal(fromJson(type, "{}").tls.port, 443);
  assert.equal(fromJson(type, '{"tls":{"host":"a"}}').tls.port, 80);
  assert.equal(toJson(type, { tls: Server.default() }), '{"tls":{}}');
});

test("a default cascades into an enum's same variant only", () => {
  const Pet = defineEnum({ Cat: { age: 1 }, Dog: { age: 1 } }, { default: "Cat" });
  const type = field(Pet, { default: { type: "Dog", age: 5 } });
  assert.equal(fromJson(type, '{"type":"Dog"}').age, 5);
  assert.equal(fromJson(type, '{"type":"Cat"}').age, 1);
});

test("layers of defaults each hold only what differs from the one below", () => {
  for (const base of [Server, fromDefaults({ host: "", port: 80 })]) {
    const team = field(base, { default: fromJson(base, '{"port":8080}') });
    const mine = field(team, { default: fromJson(team, '{"host":"a"}') });
    assert.deepEqual(mine.default(), { host: "a", port: 8080 });
    assert.equal(toJson(mine, { host: "a", port: 80 }), '{"port":80}');
  }
});

test("unknown keys are rejected, ignored or kept, as the struct or the read says", () => {
  const [reject, ignore, keep] = ["reject", "ignore", "keep"].map((unknownKeys) =>
    defineStruct({ a: 1 }, { unknownKeys })
  );
  const text = '{"z":[0]}';
  assert.deepEqual(problemsOf(() => fromJson(reject, text)), ["$.z: unknown key"]);
  assert.deepEqual(fromJson(reject, text, { unknownKeys: "ignore" }), { a: 1 });
  assert.deepEqual(fromJson(ignore, text), { a: 1 });
  assert.equal(problemsOf(() => fromJson(keep, text, { unknownKeys: "reject" })).length, 1);
  const kept = fromJson(keep, text);
  assert(!keep.isDefaulted(kept));
  assert.equal(toJson(keep, kept), text);
  assert.deepEqual(problemsOf(() => toJson(reject, kept)), ["$.z: unknown key"]);
});

test("$schema is let through at the top alone", () => {
  assert.deepEqual(fromJson(Server, '{"$schema":"a"}'), Server.default());
  assert.equal(problemsOf(() => fromJson(array(Server), '[{"$schema":"a"}]')).length, 1);
});

test("a recursive type leaves out defaults at every level", () => {
  const Tree = defineStruct({ name: "", children: array(lazy(() => Tree)) });
  const value = { name: "", children: [{ name: "a", children: [Tree.default()] }] };
  assert.equal(toJson(Tree, value), '{"children":[{"name":"a","children":[{}]}]}');
  assert.deepEqual(fromJson(Tree, toJson(Tree, value)), value);
});

test("a change at the bottom of a deep type is looked at once", () => {
  let looks = 0;
  let type = defineStruct({ leaf: 0 });
  let value = {
    get leaf() {
      return ++looks;
    },
  };
  for (let level = 0; level < 50; level++) {
    [type, value] = [defineStruct({ a: type }), { a: value }];
  }
  for (const each of [type, compile(type)]) {
    looks = 0;
    toJson(each, value);
    assert.equal(looks, 1);
  }
});

test("changes() lists fields in declaration order, and descends through structs", () => {
  const type = defineStruct({ server: Server, tags: array(string()), debug: false });
  assert.deepEqual(changes(type, { tags: ["a"], debug: false, server: { port: 0, host: "" } }), [
    { path: ["server", "port"], default: 80, value: 0 },
    { path: ["tags"], default: [], value: ["a"] },
  ]);
});

const Chart = fromDefaults({ image: { tag: "", pull: true }, labels: {}, args: ["a"] });

test("fromDefaults() takes any plain value in place of a default", () => {
  for (const text of ['{"image":null}', '{"image":{"tag":1.5}}', '{"labels":[],"args":{"a":1}}']) {
    assert.equal(toJson(Chart, fromJson(Chart, text)), text);
  }
});

test("fromDefaults() keeps unknown keys, and counts an absent key as default", () => {
  const value = fromJson(Chart, '{"image":{"digest":"d"}}');
  assert.deepEqual(value.image, { tag: "", pull: true, digest: "d" });
  assert.deepEqual(changes(Chart, value), [
    { path: ["image", "digest"], default: undefined, value: "d" },
  ]);
  assert(Chart.isDefaulted({ image: {} }));
});

test("fromDefaults() refuses a whole document that is no object", () => {
  assert.deepEqual(problemsOf(() => fromJson(Chart, "[]")), [
    "$: expected an object, found an array",
  ]);
});

test("a variation of a compiled type keeps its own default", () => {
  const type = field(compile(Server), { default: { host: "a", port: 80 }, cascade: false });
  assert.equal(toJson(type, Server.default()), "{}");
  assert.equal(toJson(defineStruct({ type }), { type: Server.default() }), '{"type":{}}');
  const cascaded = field(compile(Server), { default: { host: "a", port: 80 } });
  assert.equal(toJson(cascaded, Server.default()), '{"host":""}');
});
