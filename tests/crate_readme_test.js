// The twin of each example in the README of the Rust crate, in that README's order.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  array,
  defineEnum,
  defineStruct,
  field,
  fromJson,
  integer,
  isDefaulted,
  isEmpty,
  skipSerializingDefaults,
  string,
  toJson,
} from "@defaulted/defaulted";

test("a value with an isDefaulted() method answers for itself", () => {
  class Volume {
    level = 11;
    isDefaulted() {
      return this.level === 11;
    }
  }
  const volume = new Volume();
  assert.equal(isDefaulted(volume), true);
  volume.level = 0;
  assert.equal(isDefaulted(volume), false);
});

test("primitives, strings, absent values and collections need no declaration", () => {
  for (const value of [false, 0, 0n, "", null, undefined, [], new Map(), new Set()]) {
    assert.equal(isDefaulted(value), true);
  }
  for (const value of [true, 1, 1n, "a", [0], new Map([[0, 0]]), new Set([0])]) {
    assert.equal(isDefaulted(value), false);
  }
});

test("a struct is default until one of its fields changes", () => {
  const Config = defineStruct({ width: integer(), height: integer(), label: string() });
  assert.deepEqual(Config.default(), { width: 0, height: 0, label: "" });
  assert.equal(Config.isDefaulted(Config.default()), true);
  assert.equal(Config.isDefaulted({ ...Config.default(), width: 1920 }), false);
});

const Request = defineStruct({
  path: string(),
  timeoutSecs: field(integer(), { default: 30 }),
  tags: field(array(string()), { with: isEmpty }),
  requestId: field(integer(), { ignore: true }),
});
const request = { path: "", timeoutSecs: 30, tags: [], requestId: 0 };

test("a field without attributes asks its type", () => {
  assert.equal(Request.isDefaulted(request), true);
  assert.equal(Request.isDefaulted({ ...request, path: "/" }), false);
});

test("a field with a default of 30 is not default at 0", () => {
  assert.equal(Request.default().timeoutSecs, 30);
  assert.equal(Request.isDefaulted({ ...request, timeoutSecs: 0 }), false);
});

test("a field with a named function is default when the function says so", () => {
  assert.equal(Request.isDefaulted({ ...request, tags: [] }), true);
  assert.equal(Request.isDefaulted({ ...request, tags: [""] }), false);
});

test("a field with a closure is default when the closure says so", () => {
  const Note = defineStruct({ text: field(string(), { with: (text) => !text.trim() }) });
  assert.equal(Note.isDefaulted({ text: "  " }), true);
  assert.equal(Note.isDefaulted({ text: " a" }), false);
});

test("an ignored field never makes its struct non-default", () => {
  assert.equal(Request.isDefaulted({ ...request, requestId: 42 }), true);
});

test("an enum is default at its default variant alone", () => {
  const Status = defineEnum(
    { Idle: {}, Running: { task: string() }, Failed: integer() },
    { default: "Idle" },
  );
  assert.equal(Status.isDefaulted({ type: "Idle" }), true);
  assert.equal(Status.isDefaulted({ type: "Running", task: "build" }), false);
  assert.equal(Status.isDefaulted({ type: "Failed", value: 0 }), false);
});

test("the fields of a variant follow the rules of a struct's fields", () => {
  const Status = defineEnum(
    { Idle: { pollSecs: 5, since: field(integer(), { ignore: true }) }, Stopped: {} },
    { default: "Idle" },
  );
  assert.equal(Status.isDefaulted({ type: "Idle", pollSecs: 5, since: 99 }), true);
  assert.equal(Status.isDefaulted({ type: "Idle", pollSecs: 0, since: 0 }), false);
});

test("default() is built from the defaults of the fields", () => {
  const Settings = defineStruct({ theme: "dark", port: 8080, enabled: false });
  assert.deepEqual(Settings.default(), { theme: "dark", port: 8080, enabled: false });
  assert.equal(Settings.isDefaulted(Settings.default()), true);
});

const ApiConfig = defineStruct({
  baseUrl: "https://api.example.com",
  timeoutSecs: 60,
  tags: array(string()),
});
const api = { baseUrl: "https://api.example.com", timeoutSecs: 60, tags: [] };

test("a default struct is written as {} and restored from it", () => {
  assert.equal(toJson(ApiConfig, ApiConfig.default()), "{}");
  assert.deepEqual(fromJson(ApiConfig, "{}"), api);
});

test("skipSerializingDefaults() makes a format leave out and restore default fields", () => {
  const json = skipSerializingDefaults(ApiConfig, JSON);
  assert.equal(json.stringify(api), "{}");
  assert.equal(json.stringify({ ...api, timeoutSecs: 0 }), '{"timeoutSecs":0}');
  assert.deepEqual(json.parse('{"timeoutSecs":0}'), { ...api, timeoutSecs: 0 });
});

test("each feature flag with a subpath of its name gives the same exports there", async () => {
  const flags = [
    [import("@defaulted/defaulted/core"), "isDefaulted", isDefaulted],
    [import("@defaulted/defaulted/alloc"), "array", array],
    [import("@defaulted/defaulted/derive"), "defineStruct", defineStruct],
    [import("@defaulted/defaulted/serde"), "skipSerializingDefaults", skipSerializingDefaults],
    [import("@defaulted/defaulted/serde-json"), "toJson", toJson],
  ];
  for (const [module, name, expected] of flags) assert.equal((await module)[name], expected);

  const { bytes } = await import("@defaulted/defaulted/bytes");
  const { yamlValue } = await import("@defaulted/defaulted/serde-yaml");
  assert.equal(bytes().isDefaulted(new Uint8Array()), true);
  assert.equal(yamlValue().isDefaulted(null), true);
});

test("the flags without a subpath of their name are served by map(), set() and array()", async () => {
  const { map, set } = await import("@defaulted/defaulted/collections");
  const Index = defineStruct({
    ranks: map(string(), integer()),
    seen: set(string()),
    few: array(integer()),
  });
  assert.equal(Index.isDefaulted({ ranks: new Map(), seen: new Set(), few: [] }), true);

  const value = { ranks: new Map([["b", 1], ["a", 2]]), seen: new Set(["b", "a"]), few: [0] };
  assert.equal(toJson(Index, value), '{"ranks":{"b":1,"a":2},"seen":["b","a"],"few":[0]}');
});

test("the core subpath works alone, and with alloc, as the no_std builds do", async () => {
  const core = await import("@defaulted/defaulted/core");
  const Point = core.tuple([core.integer(), core.nullable(core.boolean())]);
  assert.equal(Point.isDefaulted([0, null]), true);
  assert.equal(Point.isDefaulted([0, false]), false);
  assert.equal("array" in core, false);

  const alloc = await import("@defaulted/defaulted/alloc");
  assert.equal(alloc.array(Point).isDefaulted([]), true);
  assert.equal(alloc.array(Point).isDefaulted([Point.default()]), false);
});
