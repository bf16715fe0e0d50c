// Faults that users have met in other libraries, each cut down to its core.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as YAML from "./support/yaml.js";
import {
  array,
  bigint,
  boolean,
  compile,
  date,
  defineEnum,
  defineStruct,
  field,
  fromDefaults,
  fromJson,
  integer,
  map,
  nullable,
  number,
  optional,
  record,
  string,
  toJson,
  union,
} from "@defaulted/defaulted";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromSearchParams, toSearchParams } from "@defaulted/defaulted/serde-url";
import { fromYaml, toYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import { lines, problemsOf } from "./support/mod.js";

/** Asserts that `value` is written as `json`, and survives every format, compiled or not. */
function assertWrites(plain, value, json) {
  for (const type of [plain, compile(plain)]) {
    assert.equal(toJson(type, value), json);
    assert.deepEqual(fromJson(type, json), value);
    assert.deepEqual(fromYaml(type, toYaml(type, value)), value);
    assert.deepEqual(fromSearchParams(type, toSearchParams(type, value)), value);
  }
}

const holding = (type, options = {}) => defineStruct({ a: field(type, options) });

test('case 1: 0, false and "" are written when the default is something else', () => {
  assertWrites(
    defineStruct({ retries: 3, public: true, name: "x" }),
    { retries: 0, public: false, name: "" },
    '{"retries":0,"public":false,"name":""}',
  );
});

test("case 2: null is written over a list that is there by default", () => {
  assertWrites(holding(nullable(array(string())), { default: ["a"] }), { a: null }, '{"a":null}');
});

test('case 3: "" is not the default of a nullable string', () => {
  assertWrites(holding(nullable(string())), { a: "" }, '{"a":""}');
});

test("case 4: an absent value is written as null when its default is present", () => {
  assertWrites(holding(optional(number()), { default: 5 }), {}, '{"a":null}');
});

test("case 5: a shorter list replaces the default list whole", () => {
  const type = holding(array(string()), { default: ["a", "b"] });
  assertWrites(type, { a: [] }, '{"a":[]}');
  assertWrites(type, { a: ["a"] }, '{"a":["a"]}');
});

test("case 6: an empty record replaces the default record whole", () => {
  assertWrites(holding(record(number()), { default: { k: 1 } }), { a: {} }, '{"a":{}}');
});

test("case 7: a map with one entry is not default", () => {
  const type = holding(map(string(), number()));
  assert(!type.isDefaulted({ a: new Map([["k", 0]]) }));
  assertWrites(type, { a: new Map([["k", 0]]) }, '{"a":{"k":0}}');
});

test("case 8: NaN is default when the default is NaN", () => {
  const type = defineStruct({ ratio: NaN });
  assert(type.isDefaulted({ ratio: NaN }));
  assertWrites(type, { ratio: NaN }, "{}");
});

test("case 9: Infinity survives JSON", () => {
  assertWrites(defineStruct({ max: 10 }), { max: Infinity }, '{"max":"Infinity"}');
});

test("case 10: a field's default holds inside the struct, for writing and reading", () => {
  const type = defineStruct({ n: field(defineStruct({ size: 0 }), { default: { size: 1 } }) });
  assertWrites(type, { n: { size: 0 } }, '{"n":{"size":0}}');
  assert.deepEqual(fromJson(type, '{"n":{}}'), { n: { size: 1 } });
});

const Themed = defineStruct({ theme: defineStruct({ a: 1, b: 2 }) });

test("case 11: a nested struct that is all default is left out", () => {
  assertWrites(Themed, { theme: { a: 1, b: 2 } }, "{}");
});

test("case 12: a partial nested struct keeps its other defaults", () => {
  assertWrites(Themed, { theme: { a: 9, b: 2 } }, '{"theme":{"a":9}}');
});

test("case 13: an enum's tag is written with any change, and fields stay in their variant", () => {
  const type = holding(defineEnum({ Cat: { lives: 9 }, Dog: {} }, { default: "Cat" }));
  assertWrites(type, { a: { type: "Dog" } }, '{"a":{"type":"Dog"}}');
  assertWrites(type, { a: { type: "Cat", lives: 3 } }, '{"a":{"type":"Cat","lives":3}}');
});

test("case 14: a generated value inside a nested struct is written", () => {
  const type = holding(defineStruct({ createdAt: field(date(), { generate: () => new Date() }) }));
  const value = type.default();
  assertWrites(type, value, `{"a":{"createdAt":"${value.a.createdAt.toISOString()}"}}`);
});

test("case 15: pushing into one default leaves the next one clean", () => {
  const clean = { headers: { accept: [] } };
  const declared = defineStruct({
    headers: field(record(array(string())), { default: { accept: [] } }),
  });
  for (const type of [declared, fromDefaults(clean)].flatMap((type) => [type, compile(type)])) {
    type.default().headers.accept.push("x");
    fromJson(type, "{}").headers.accept.push("y");
    assert.deepEqual([type.default(), fromJson(type, "{}")], [clean, clean]);
  }
  assert.deepEqual(clean.headers.accept, []);
});

test("case 16: true is not the default 1", () => {
  assertWrites(holding(union([number(), boolean()]), { default: 1 }), { a: true }, '{"a":true}');
});

test("case 17: __proto__ and constructor are data, and change no prototype", () => {
  const json = '{"__proto__":{"polluted":1},"constructor":{"polluted":2}}';
  const keeping = [
    record(record(number())),
    defineStruct({ a: optional(number()) }, { unknownKeys: "keep" }),
    defineStruct({ ["__proto__"]: record(number()), constructor: record(number()) }),
    fromDefaults(JSON.parse('{"__proto__":{"polluted":0},"constructor":0}')),
  ];
  for (const type of keeping.flatMap((type) => [type, compile(type)])) {
    for (const read of [fromJson, fromJsonc, fromYaml]) {
      const value = read(type, json);
      assert.equal(Object.getPrototypeOf(value), Object.prototype);
      assert.equal(JSON.stringify(value), json);
      assert.equal(toJson(type, value), json);
    }
  }
  assert.deepEqual(problemsOf(() => fromJson(Themed, json)), [
    "$.__proto__: unknown key",
    "$.constructor: unknown key",
  ]);
  assert.equal({}.polluted, undefined);
});

test("case 18: strings that look like something else are quoted in YAML", () => {
  for (const a of ["no", "on", "1.10", "2012-10-17", "null", "0o7", "y", "~", "1_000", "22:22"]) {
    const text = toYaml(holding(string()), { a });
    assert.equal(text, `a: "${a}"\n`);
    for (const version of ["1.1", "1.2"]) assert.deepEqual(YAML.parse(text, { version }), { a });
  }
});

test("case 19: a string field keeps the text of a YAML scalar", () => {
  for (const a of ["12.10", "no", "0755", "2012-10-17", "true", "1e3", "0x1F"]) {
    assert.deepEqual(fromYaml(holding(string()), `a: ${a}`), { a });
  }
});

test("case 20: a long integer is read exactly, or not at all", () => {
  for (const digits of ["8421999999999995999", "18446744073709551615"]) {
    const text = `{"a": ${digits}}`;
    for (const read of [fromYaml, fromJsonc]) {
      assert.deepEqual(read(holding(bigint()), text), { a: BigInt(digits) });
    }
    assert.match(problemsOf(() => fromJson(holding(bigint()), text))[0], /decimal string/);
    for (const read of [fromYaml, fromJsonc, fromJson]) {
      assert.match(problemsOf(() => read(holding(integer()), text))[0], /too large to be exact/);
    }
  }
});

test("case 21: one array in two fields is written twice, with no anchor", () => {
  const shared = ["x"];
  const type = defineStruct({ a: array(string()), b: array(string()) });
  assert.equal(toYaml(type, { a: shared, b: shared }), lines("a:", "  - x", "b:", "  - x"));
});

test("case 22: an empty or comment-only file is the defaults", () => {
  for (const text of ["", "\n", "# nothing\n", "---\n", "---\n# nothing\n...\n", "\ufeff"]) {
    assert.deepEqual(fromYaml(Themed, text), Themed.default());
  }
  for (const text of ["", " \r\n", "// nothing\n", "/* nothing */"]) {
    assert.deepEqual(fromJsonc(Themed, text), Themed.default());
  }
});

const Pair = defineStruct({ a: 1, b: 1 });

test("case 23: an update adds one line and touches nothing else", () => {
  assert.equal(updateYaml(Pair, "a: 2 # why\n", { a: 2, b: 3 }), "a: 2 # why\nb: 3\n");
  assert.equal(
    updateJsonc(Pair, lines("{", '  "a": 2, // why', "}"), { a: 2, b: 3 }),
    lines("{", '  "a": 2, // why', '  "b": 3,', "}"),
  );
});

test("case 24: a key from a newer version outlasts an update", () => {
  const value = { ...fromYaml(Pair, "z: 9\n", { unknownKeys: "ignore" }), a: 2 };
  assert.equal(updateYaml(Pair, "z: 9\n", value), "z: 9\na: 2\n");
  assert.equal(updateJsonc(Pair, '{"z": 9}', value), '{"z": 9, "a": 2}');
});

test("case 25: a pinned default stays, unless it is pruned", () => {
  const value = { a: 1, b: 2 };
  assert.equal(updateYaml(Pair, "a: 1\n", value), "a: 1\nb: 2\n");
  assert.equal(updateYaml(Pair, "a: 1\n", value, { prune: true }), "b: 2\n");
  assert.equal(updateJsonc(Pair, '{"a": 1}', value), '{"a": 1, "b": 2}');
  assert.equal(updateJsonc(Pair, '{"a": 1}', value, { prune: true }), '{"b": 2}');
});

test("case 26: a new default reaches a user who never changed the old one", () => {
  const [v1, v2] = ["old", "new"].map((theme) => defineStruct({ theme }));
  assert.deepEqual(fromJson(v2, toJson(v1, v1.default())), { theme: "new" });
  assert.deepEqual(fromYaml(v2, toYaml(v1, v1.default())), { theme: "new" });
});
