// The written form of each type, and what each takes and refuses.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  array,
  bigint,
  boolean,
  bytes,
  changes,
  custom,
  date,
  defineEnum,
  defineStruct,
  field,
  fromJson,
  integer,
  jsonObject,
  jsonValue,
  map,
  nullable,
  number,
  record,
  restoreDefaults,
  set,
  string,
  toJson,
  tuple,
  union,
} from "@defaulted/defaulted";
import { fromYaml, toYaml, yamlValue } from "@defaulted/defaulted/serde-yaml";
import { problemsOf } from "./support/mod.js";

const Point = defineStruct({ x: 0, y: 0 });
const Link = custom({
  default: () => new URL("https://example.com/"),
  encode: (url) => url.href,
  decode: (text) => new URL(text),
});

const WRITTEN = {
  "NaN as a string": [number(), NaN, '"NaN"'],
  "-Infinity as a string": [number(), -Infinity, '"-Infinity"'],
  "a bigint as a decimal string": [bigint(), -(2n ** 64n), '"-18446744073709551616"'],
  "bytes as base64": [bytes(), new Uint8Array([0, 255, 62]), '"AP8+"'],
  "a date in ISO 8601": [date(), new Date(86_400_001), '"1970-01-02T00:00:00.001Z"'],
  "a tuple whole": [tuple([string(), Point]), ["", { x: 1, y: 0 }], '["",{"x":1}]'],
  "a set as an array": [set(integer()), new Set([2, 1]), "[2,1]"],
  "a map with integer keys as an object": [
    map(integer(), string()),
    new Map([[-1, ""]]),
    '{"-1":""}',
  ],
  "a map with other keys as pairs": [
    map(boolean(), string()),
    new Map([[true, ""]]),
    '[[true,""]]',
  ],
  "a struct in a list without its defaults": [array(Point), [{ x: 0, y: 0 }], "[{}]"],
  "a struct in a union with its defaults": [
    union([string(), Point]),
    { x: 1, y: 0 },
    '{"x":1,"y":0}',
  ],
  "a present zero": [nullable(number()), 0, "0"],
  "a JSON object as it is": [jsonObject(), { a: [null, { b: 0 }] }, '{"a":[null,{"b":0}]}'],
  "an enum of numbers": [defineEnum([1, 2], { default: 1 }), 2, "2"],
};

for (const [name, [type, value, json]] of Object.entries(WRITTEN)) {
  test(`toJson() writes ${name}`, () => {
    assert.equal(toJson(type, value), json);
    assert.deepEqual(fromJson(type, json), value);
    assert(!type.isDefaulted(value));
  });
}

const ALSO_READ = {
  "an integer as a bigint": [bigint(), "-12", -12n],
  "an array of numbers as bytes": [bytes(), "[0,255]", new Uint8Array([0, 255])],
  "a date alone as UTC": [date(), '"1970-01-02"', new Date(86_400_000)],
  "a time with an offset": [date(), '"1970-01-01 01:00:01+01:00"', new Date(1000)],
};

for (const [name, [type, json, value]] of Object.entries(ALSO_READ)) {
  test(`fromJson() reads ${name}`, () => assert.deepEqual(fromJson(type, json), value));
}

const REFUSED = {
  "a fraction as an integer": [integer(), "1.5", /found a fraction/],
  "a numeric string as a number": [number(), '"1"', /expected a number, found a string/],
  "a fraction as a bigint": [bigint(), "1.5", /decimal string/],
  "an empty string as a bigint": [bigint(), '""', /decimal string/],
  "a list of digits as a bigint": [bigint(), '["1"]', /found an array/],
  "null as a string": [string(), "null", /expected a string, found null/],
  "a time without a zone": [date(), '"2020-01-01T10:00"', /a time needs a zone/],
  "30 February": [date(), '"2020-02-30"', /does not exist/],
  "a date in another form": [date(), '"1/2/2020"', /ISO 8601/],
  "text that is not base64": [bytes(), '"a!"', /expected base64/],
  "words as base64": [bytes(), '"hello world"', /expected base64/],
  "256 as a byte": [bytes(), "[256]", /\$\[0\]: expected a byte/],
  "a tuple of another length": [tuple([string()]), '["",""]', /length 1, found length 2/],
  "a second spelling of an integer key": [map(integer(), string()), '{"01":""}', /an integer/],
  "a key that a map has twice": [map(boolean(), string()), '[[true,""],[true,""]]', /duplicate/],
  "a list as a record": [record(string()), "[]", /expected an object, found an array/],
  "a value that an enum lacks": [defineEnum(["a"], { default: "a" }), '"b"', /one of "a"/],
  "a variant without its tag": [defineEnum({ A: {} }, { default: "A" }), "{}", /names the variant/],
  "what a custom type throws on": [Link, '"no scheme"', /decode\(\) refused this string/],
};

for (const [name, [type, json, reason]] of Object.entries(REFUSED)) {
  test(`fromJson() refuses ${name}`, () => {
    assert.match(problemsOf(() => fromJson(type, json)).join(), reason);
  });
}

const UNWRITABLE = {
  "an invalid date": [date(), new Date(NaN), /a valid date/],
  "a hole in an array": [array(number()), Array(1), /found undefined/],
  "a Map as a record": [record(number()), new Map([["a", 1]]), /found a map/],
  "a date as a JSON value": [jsonValue(), [new Date()], /expected a JSON value, found a date/],
  "NaN as a JSON value": [jsonValue(), NaN, /expected a JSON value/],
  "a string that would read back as a date": [
    union([date(), string()]),
    "2020-01-01",
    /would read back as another value/,
  ],
};

for (const [name, [type, value, reason]] of Object.entries(UNWRITABLE)) {
  test(`toJson() refuses ${name}`, () => {
    assert.match(problemsOf(() => toJson(type, value)).join(), reason);
  });
}

test("-0 is the default 0", () => {
  assert.equal(toJson(Point, { x: -0, y: 0 }), "{}");
});

test("order does not count in a set, a map or a record", () => {
  const isSame = (type, a, b) => field(type, { default: a }).isDefaulted(b);
  assert(isSame(set(array(number())), new Set([[1], [2]]), new Set([[2], [1]])));
  assert(
    isSame(map(string(), number()), new Map([["a", 1], ["b", 2]]), new Map([["b", 2], ["a", 1]])),
  );
  assert(isSame(record(number()), { a: 1, b: 2 }, { b: 2, a: 1 }));
  assert(!isSame(array(number()), [1, 2], [2, 1]));
});

test("a custom type compares what it encodes, unless it has equals", () => {
  assert(Link.isDefaulted(new URL("https://EXAMPLE.com")));
  assert.equal(fromJson(Link, toJson(Link, new URL("a:b"))).href, "a:b");
  const equals = (a, b) => a.toLowerCase() === b.toLowerCase();
  const Name = custom({ default: () => "a", encode: String, decode: String, equals });
  assert.deepEqual(changes(Name, "A"), []);
});

test("only null is the default of a free-form value", () => {
  for (const type of [jsonValue(), yamlValue()]) {
    assert.deepEqual([null, 0, "", {}].map(type.isDefaulted), [true, false, false, false]);
  }
});

test("YAML has numbers of its own for NaN and the infinities", () => {
  const value = [NaN, Infinity, -Infinity];
  for (const type of [array(number()), yamlValue()]) {
    assert.equal(toYaml(type, value), "- .nan\n- .inf\n- -.inf\n");
    assert.deepEqual(fromYaml(type, toYaml(type, value)), value);
  }
});

test("restoreDefaults() takes the dates, bigints and bytes that other parsers make", () => {
  const value = [new Date(5), 5n, new Uint8Array([5])];
  const restored = restoreDefaults(tuple([date(), bigint(), bytes()]), value);
  assert.deepEqual(restored, value);
  assert(restored[0] !== value[0] && restored[2] !== value[2]);
});

test("a member that ignores unknown keys does not swallow the value of a later one", () => {
  const type = union([defineStruct({}, { unknownKeys: "ignore" }), Point]);
  assert(!type.isDefaulted({ x: 1, y: 0 }));
  assert.match(problemsOf(() => toJson(type, { x: 1, y: 0 }))[0], /would read back as another/);
  assert.equal(toJson(type, { z: 1 }), "{}");
});
