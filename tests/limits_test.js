import assert from "node:assert/strict";
import { test } from "node:test";
import {
  array,
  compile,
  defineStruct,
  fromJson,
  jsonObject,
  jsonValue,
  lazy,
  omitDefaults,
  optional,
  restoreDefaults,
  skipSerializingDefaults,
  string,
  toJson,
} from "@defaulted/defaulted";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromSearchParams, toSearchParams } from "@defaulted/defaulted/serde-url";
import { fromYaml, toYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import { errorOf } from "./support/mod.js";

const Nested = array(lazy(() => Nested));
const Chain = defineStruct({ next: optional(lazy(() => Chain)) });
const WRITERS = [omitDefaults, toJson, toYaml, toSearchParams];

const lists = (levels) => "[".repeat(levels) + "]".repeat(levels);
const chain = (levels) => '{"next":'.repeat(levels - 1) + "{}" + "}".repeat(levels - 1);

function assertRefused(call, reason) {
  assert.match(errorOf(call).issues[0].message, reason);
}

for (const [name, plain, nest] of [["lists", Nested, lists], ["structs", Chain, chain]]) {
  test(`256 levels of ${name} are read and written, and one more is refused`, () => {
    for (const type of [plain, compile(plain), jsonValue()]) {
      for (const read of [fromJson, fromJsonc, fromYaml]) {
        assert.equal(toJson(type, read(type, nest(256))), nest(256));
        assertRefused(() => read(type, nest(257)), /nested deeper than 256 levels/);
      }
      const deepest = JSON.parse(nest(256));
      assert.equal(toJson(type, fromYaml(type, toYaml(type, deepest))), nest(256));
      assert.equal(toJson(type, fromSearchParams(type, toSearchParams(type, deepest))), nest(256));
      for (const write of WRITERS) {
        assertRefused(() => write(type, JSON.parse(nest(257))), /nested deeper than 256 levels/);
      }
    }
  });
}

test("100,000 levels are refused without overflowing the stack", () => {
  const calls = [
    () => fromJson(Nested, lists(100_000)),
    () => fromJsonc(Nested, lists(100_000)),
    () => fromYaml(Nested, lists(100_000)),
    () => fromYaml(Nested, "- ".repeat(100_000) + "[]"),
    () => updateYaml(Nested, lists(100_000), []),
    () => updateJsonc(Nested, lists(100_000), []),
    () => fromSearchParams(jsonObject(), "a.".repeat(100_000) + "a=1"),
  ];
  for (const call of calls) assertRefused(call, /nested deeper than 256 levels/);
});

test("a cycle is refused", () => {
  const cycle = {};
  cycle.next = cycle;
  for (const type of [Chain, compile(Chain), jsonValue()]) {
    for (const call of [...WRITERS, restoreDefaults]) {
      assertRefused(() => call(type, cycle), /cyclic/);
    }
    assert(!type.isDefaulted(cycle));
  }
  assertRefused(() => fromYaml(Chain, "&a { next: *a }"), /cyclic/);
});

test("input over 64 MiB is refused, unless maxLength says otherwise", () => {
  const { parse } = skipSerializingDefaults(string(), JSON);
  const readers = [fromJson, fromJsonc, fromYaml, fromSearchParams, (_, ...rest) => parse(...rest)];
  const long = '""' + " ".repeat(2 ** 26 - 1);
  for (const read of readers) {
    assertRefused(() => read(string(), long), /longer than maxLength \(67108864\)/);
    assertRefused(() => read(string(), '"abc"', { maxLength: 4 }), /longer than maxLength \(4\)/);
  }
  assert.equal(fromJson(string(), '"abc"', { maxLength: 5 }), "abc");
  assert.equal(fromJson(string(), long, { maxLength: Infinity }), "");
  assertRefused(() => updateYaml(string(), "abc", "d", { maxLength: 2 }), /longer than/);
});

test("aliases may expand to a million nodes, and no more", () => {
  const text = (aliases) => `- &a [${"0,".repeat(1000)}]\n` + "- *a\n".repeat(aliases);
  assert.equal(fromYaml(jsonValue(), text(1000)).flat().length, 1_001_000);
  assertRefused(() => fromYaml(jsonValue(), text(1001)), /more than a million nodes/);
});

test("aliases that multiply at each level are refused, in lists and in merges", () => {
  for (const wrap of [(aliases) => `[${aliases}]`, (aliases) => `{<<: [${aliases}]}`]) {
    const level = (_, i) => `a${i + 1}: &a${i + 1} ${wrap(`*a${i},`.repeat(10))}\n`;
    const text = "a0: &a0 {x: 1}\n" + Array.from({ length: 30 }, level).join("");
    assertRefused(() => fromYaml(jsonValue(), text), /more than a million nodes/);
  }
});

test("aliases cannot nest deeper than the limit either", () => {
  const level = (_, i) => `- &a${i + 1} [*a${i}]\n`;
  const text = "- &a0 []\n" + Array.from({ length: 300 }, level).join("");
  assertRefused(() => fromYaml(Nested, text), /nested deeper than 256 levels/);
});
