// skipSerializingDefaults() with formats from elsewhere.
import assert from "node:assert/strict";
import { test } from "node:test";
import { dump, load } from "js-yaml";
import JSON5 from "json5";
import * as TOML from "smol-toml";
import * as YAML from "./support/yaml.js";
import {
  array,
  bigint,
  compile,
  custom,
  date,
  defineEnum,
  defineStruct,
  field,
  integer,
  jsonValue,
  nullable,
  number,
  skipSerializingDefaults,
  string,
  union,
} from "@defaulted/defaulted";
import { errorOf, lines, problemsOf } from "./support/mod.js";

const Config = defineStruct({
  retries: 3,
  since: date(),
  owner: field(nullable(string()), { default: "me" }),
  server: defineStruct({ port: 80, hosts: array(string()) }),
});
const VALUE = { ...Config.default(), retries: 0, server: { port: 80, hosts: ["a"] } };
const [json, toml, yaml] = [JSON, TOML, YAML].map((each) => skipSerializingDefaults(Config, each));

test("with JSON, it writes what differs and reads it back", () => {
  assert.equal(json.stringify(VALUE), '{"retries":0,"server":{"hosts":["a"]}}');
  assert.deepEqual(json.parse(json.stringify(VALUE)), VALUE);
  assert.equal(JSON.parse(json.stringify(VALUE, { keepDefaults: true })).server.port, 80);
});

test("with TOML, it writes what differs and reads it back", () => {
  assert.equal(toml.stringify(VALUE), lines("retries = 0", "", "[server]", 'hosts = [ "a" ]'));
  assert.deepEqual(toml.parse(toml.stringify(VALUE)), VALUE);
});

test("TOML's own dates and infinities are read, but not a time without a zone", () => {
  const { since, retries } = toml.parse("since = 1970-01-01T01:00:01+01:00\nretries = inf");
  assert.deepEqual([since, retries], [new Date(1000), Infinity]);
  assert.match(problemsOf(() => toml.parse("since = 1970-01-01T01:00:01"))[0], /needs a zone/);
});

test("a null that TOML would drop is an error", () => {
  assert.deepEqual(problemsOf(() => toml.stringify({ ...VALUE, owner: null })), [
    "$.owner: the format cannot hold this, and would read back another value",
  ]);
});

test("a file of comments is the defaults", () => {
  for (const { parse } of [toml, yaml]) assert.deepEqual(parse("\ufeff# a\n"), Config.default());
});

test("a format's own error gives its position, but not the text that it quotes", () => {
  const error = errorOf(() => toml.parse("retries = 1\nowner = hunter2"));
  assert.equal(error.issues[0].line, 2);
  assert.match(problemsOf(() => json.parse("{"))[0], /parse\(\) threw SyntaxError on the text/);
  assert.doesNotMatch(error.message, /hunter2/);
});

/** The line and column of the error that reading `text` with `parse` ends in. */
function positionIn(text, parse) {
  const [{ line, column }] = errorOf(() => skipSerializingDefaults(Config, { parse }).parse(text))
    .issues;
  return [line, column];
}

const throwing = (keys) => () => {
  throw { name: "ParseError", ...keys };
};

const TOML_TEXT = "a = 1\r\nb = 1\r\nc =  @\r\n";
const YAML_TEXT = "a: 1\nb: 1\nc:   @x\n";

for (
  const [name, parse, text] of [
    ["json5", JSON5.parse, "{\na: 1,\nb:   @\n}"],
    ["yaml", YAML.parse, YAML_TEXT],
    ["js-yaml", load, YAML_TEXT],
    ["smol-toml", TOML.parse, TOML_TEXT],
    ["a parser that gives an offset", throwing({ index: 19 }), TOML_TEXT],
    ["a parser that counts from 0, as @iarna/toml does", throwing({ line: 2, col: 5 }), TOML_TEXT],
    ["a Peggy parser", throwing({ location: { start: { line: 3, column: 6 } } }), TOML_TEXT],
  ]
) {
  test(`the position of an error is kept, counted from 1, with ${name}`, () => {
    assert.deepEqual(positionIn(text, parse), [3, 6]);
  });
}

test("the offset in a message of V8's JSON.parse becomes a line and a column", () => {
  for (const end of ["at position 15", "at position 15 (line 3 column 6)"]) {
    const parse = () => {
      throw new SyntaxError(`Expected ',' or '}' after property value in JSON ${end}`);
    };
    assert.deepEqual(positionIn('{\n"a": 1,\n"b":1@}', parse), [3, 6]);
  }
});

test("a place in the program, or one that the text spells out, is not taken for a position", () => {
  const hidden = Object.defineProperties(new Error("no"), {
    line: { value: 7 },
    column: { value: 7 },
    lineNumber: { value: 7 },
    columnNumber: { value: 7 },
  });
  for (const thrown of [hidden, null, "no"]) {
    const parse = () => {
      throw thrown;
    };
    assert.deepEqual(positionIn("", parse), [undefined, undefined]);
  }
  assert.deepEqual(positionIn("@ JSON at position 3", JSON.parse), [undefined, undefined]);
});

const BIG_TOML = {
  parse: (text) => TOML.parse(text, { integersAsBigInt: true }),
  stringify: TOML.stringify,
};

test("a small bigint from a parser is read where a number is declared", () => {
  const Numbers = defineStruct({
    count: integer(),
    ratio: number(),
    level: defineEnum([1, 2], { default: 1 }),
    sizes: array(nullable(integer())),
    either: union([string(), integer()]),
    extra: jsonValue(),
    hex: custom({
      default: () => "0",
      encode: (hex) => parseInt(hex, 16),
      decode: (n) => n.toString(16),
    }),
  });
  const value = {
    count: 5,
    ratio: -2,
    level: 2,
    sizes: [0, 1],
    either: 3,
    extra: { a: [4] },
    hex: "ff",
  };
  for (const type of [Numbers, compile(Numbers)]) {
    const { parse, stringify } = skipSerializingDefaults(type, BIG_TOML);
    assert.deepEqual(parse(stringify(value)), value);
  }
});

test("a bigint from a parser stays one for a type that takes it", () => {
  const Wide = defineStruct({
    small: bigint(),
    large: bigint(),
    either: union([integer(), bigint()]),
    count: integer(),
  });
  const text = lines("small = 5", "large = 9007199254740993", "either = 5", "count = 5");
  assert.deepEqual(skipSerializingDefaults(Wide, BIG_TOML).parse(text), {
    small: 5n,
    large: 9007199254740993n,
    either: 5n,
    count: 5,
  });
});

test("a bigint that a number would round is refused", () => {
  for (const type of [integer(), number(), jsonValue()]) {
    const { parse } = skipSerializingDefaults(defineStruct({ id: type }), BIG_TOML);
    assert.match(problemsOf(() => parse("id = 9007199254740993"))[0], /^\$\.id: .*bigint/);
  }
});

test("onIssue hears of a bad entry once, and not of the bigints beside it", () => {
  const paths = [];
  const { parse } = skipSerializingDefaults(Config, BIG_TOML);
  const value = parse("retries = 5\nowner = 5", { onIssue: ({ path }) => paths.push(path) });
  assert.deepEqual([value, paths], [{ ...Config.default(), retries: 5 }, [["owner"]]]);
});

test("a format with only parse() parses, and says what it lacks to write", () => {
  const { parse, stringify } = skipSerializingDefaults(Config, { parse: JSON.parse });
  assert.equal(parse('{"retries":0}').retries, 0);
  assert.throws(() => stringify(VALUE), { name: "TypeError", message: /no stringify\(\)/ });
});

test("a format without parse() is a TypeError that shows the right form", () => {
  for (const format of [{ stringify: JSON.stringify }, { load, dump }, JSON.parse, undefined]) {
    assert.throws(() => skipSerializingDefaults(Config, format).parse("{}"), {
      name: "TypeError",
      message: /no parse\(\).*\{ parse, stringify \}/,
    });
  }
  const { stringify } = skipSerializingDefaults(Config, { stringify: JSON.stringify });
  assert.throws(() => stringify(VALUE), { name: "TypeError", message: /no parse\(\)/ });
});
