import assert from "node:assert/strict";
import { test } from "node:test";
import {
  array,
  bigint,
  date,
  defineStruct,
  field,
  jsonObject,
  jsonValue,
  nullable,
  number,
  optional,
  record,
  string,
  union,
} from "@defaulted/defaulted";
import { fromToml, toToml, updateToml } from "@defaulted/defaulted/serde-toml";
import { lines, problemsOf } from "./support/mod.js";

const textOf = (type, a) => toToml(record(type), { a }).slice(4, -1);
const WRITERS = [toToml, (type, value) => updateToml(type, "", value)];

test("toToml() writes pairs first, and a header only where it says something", () => {
  const value = {
    a: { b: { c: 1 }, empty: {} },
    items: [{ own: { d: 1 } }, {}],
    "x y": [1, { e: [] }],
  };
  assert.equal(
    toToml(jsonObject(), value),
    lines(
      ...['"x y" = [', "  1,", "  { e = [] },", "]", ""],
      ...["[a.b]", "c = 1", "", "[a.empty]", ""],
      ...["[[items]]", "", "[items.own]", "d = 1", "", "[[items]]"],
    ),
  );
});

test("toToml() writes nothing for the defaults", () => {
  assert.equal(toToml(defineStruct({ a: 1 }), { a: 1 }), "");
});

test("a long array gets a line for each item, indented by `indent`", () => {
  const item = "x".repeat(50);
  assert.equal(
    toToml(jsonObject(), { a: [item, item] }, { indent: 4 }),
    lines("a = [", `    "${item}",`, `    "${item}",`, "]"),
  );
});

test("text of several lines is written as lines, with the escapes of TOML 1.0", () => {
  assert.equal(textOf(string(), 'say "a"\n\\ """\r\n'), '"""\nsay "a"\n\\\\ \\"""\\r\n"""');
  assert.equal(textOf(string(), "\x1b\x7f"), '"\\u001b\\u007f"');
});

test("a number is an integer only where it is a safe one", () => {
  assert.equal(
    textOf(array(number()), [1, 0.5, 2 ** 60, 1e-7, NaN, -Infinity]),
    "[1, 0.5, 1.152921504606847e+18, 1e-7, nan, -inf]",
  );
});

test("a bigint is an integer where 64 bits hold it, and a date where its year has four digits", () => {
  assert.equal(
    textOf(array(bigint()), [2n ** 63n - 1n, -(2n ** 63n), 2n ** 63n]),
    '[9223372036854775807, -9223372036854775808, "9223372036854775808"]',
  );
  assert.equal(
    textOf(array(date()), [new Date(1000), new Date(1), new Date("+010000-01-01T00:00Z")]),
    '[1970-01-01T00:00:01Z, 1970-01-01T00:00:00.001Z, "+010000-01-01T00:00:00.000Z"]',
  );
});

test("a bigint or a date in a union is not read back as another member", () => {
  const Id = record(union([number(), bigint()]));
  assert.deepEqual(fromToml(Id, toToml(Id, { a: 5n, b: 5 })), { a: 5n, b: 5 });
  assert.deepEqual(fromToml(Id, updateToml(Id, "a = '1'", { a: 5n })), { a: 5n });
  const When = record(union([string(), date()]));
  assert.match(problemsOf(() => toToml(When, { a: new Date(1) }))[0], /would read back as/);
});

test("a value that needs null is an error that names its path", () => {
  const Config = defineStruct({
    limit: field(optional(number()), { default: 5 }),
    rows: array(defineStruct({ cells: array(nullable(number())) })),
  });
  for (const write of WRITERS) {
    assert.deepEqual(problemsOf(() => write(Config, { rows: [{ cells: [1, null] }] })), [
      "$.limit: TOML has no null, and this value cannot be left out",
      "$.rows[0].cells[1]: TOML has no null, and this value cannot be left out",
    ]);
  }
  const text = "[[rows]]\ncells = [1]\n";
  assert.deepEqual(
    problemsOf(() => updateToml(Config, text, { limit: 5, rows: [{ cells: [1, null] }] })),
    ["$.rows[0].cells[1]: TOML has no null, and this value cannot be left out"],
  );
});

test("a null that is the default is left out, even where defaults are kept", () => {
  const Limits = defineStruct({ soft: nullable(number()), hard: optional(number()), unit: "s" });
  const value = Limits.default();
  assert.equal(toToml(Limits, value, { keepDefaults: true }), 'unit = "s"\n');
  const Either = record(union([number(), Limits]));
  assert.equal(toToml(Either, { a: value }), '[a]\nunit = "s"\n');
});

test("a root that is no table is an error, and so is one that an empty text would not restore", () => {
  for (const write of WRITERS) {
    for (const value of [1, [], null]) {
      assert.deepEqual(problemsOf(() => write(jsonValue(), value)), [
        "$: a TOML document is a table; put this value under a key",
      ]);
    }
    const Ports = field(record(number()), { default: { http: 80 } });
    assert.match(problemsOf(() => write(Ports, {}))[0], /^\$: an empty document would read back/);
    assert.equal(write(jsonValue(), {}), "");
  }
});

test("half of a surrogate pair is an error that names its path", () => {
  for (const write of WRITERS) {
    assert.match(
      problemsOf(() => write(jsonObject(), { a: ["\ud83d"] }))[0],
      /^\$\.a\[0\]: .*half/,
    );
    assert.match(problemsOf(() => write(jsonObject(), { "\ud83d": 1 }))[0], /key with half/);
  }
});

test("a root that differs from its default by holding its fields' defaults writes those", () => {
  const Point = field(defineStruct({ x: 0 }), { default: { x: 5 }, cascade: false });
  for (const write of WRITERS) assert.equal(write(Point, { x: 0 }), "x = 0\n");
  assert.equal(updateToml(Point, "x = 5 # why\n", { x: 0 }), "x = 0 # why\n");
});
