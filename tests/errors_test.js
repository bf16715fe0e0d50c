import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import {
  array,
  boolean,
  custom,
  date,
  defineEnum,
  defineStruct,
  field,
  fromJson,
  integer,
  jsonValue,
  omitDefaults,
  record,
  string,
  toJson,
  union,
} from "@defaulted/defaulted";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromSearchParams, toSearchParams } from "@defaulted/defaulted/serde-url";
import { fromYaml, toYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import { errorOf, lines, problemsOf, refusal } from "./support/mod.js";
import { property } from "./support/property.js";
import { jsoncText, styles, yamlText } from "./support/random_texts.js";
import { samples } from "./support/random_types.js";

const Config = defineStruct({ server: defineStruct({ port: integer() }), timeoutSecs: 60 });

test("an error lists every problem with its path, the wanted and the found kind", () => {
  const error = errorOf(() => fromJson(Config, '{"server":{"port":"x"},"timeoutSec":1}'));
  assert.equal(error.name, "DefaultedError");
  assert.deepEqual(error.message.split("\n"), [
    "Cannot read JSON: 2 problems",
    "  $.server.port: expected an integer, found a string",
    '  $.timeoutSec: unknown key, did you mean "timeoutSecs"?',
  ]);
  assert.deepEqual(error.issues[0], {
    path: ["server", "port"],
    message: "expected an integer, found a string",
  });
});

test("a path shows indexes and awkward keys in brackets", () => {
  assert.deepEqual(problemsOf(() => fromJson(record(array(string())), '{"a.b":["",1],"0":2}')), [
    '$["0"]: expected an array, found a number',
    '$["a.b"][1]: expected a string, found a number',
  ]);
});

test("writing a value that does not fit is an error of the same form", () => {
  assert.deepEqual(problemsOf(() => toJson(Config, { server: { port: 0.5 }, timeoutSec: 1 })), [
    "$.server.port: expected an integer, found a fraction",
    "$.timeoutSecs: expected a number, found undefined",
    '$.timeoutSec: unknown key, did you mean "timeoutSecs"?',
  ]);
});

test("an error holds at most 100 issues", () => {
  const text = JSON.stringify(Array(500).fill([]));
  for (const read of [fromJson, fromJsonc, fromYaml]) {
    assert.equal(errorOf(() => read(array(string()), text)).issues.length, 100);
  }
});

test("a key that differs in case, spaces, - or _ gets the declared key as its suggestion", () => {
  for (
    const key of ["TIMEOUT_SECS", "timeout-secs", "Timeout Secs", " timeoutSecs ", "timeotSecs"]
  ) {
    const [{ message }] = errorOf(() => fromJson(Config, JSON.stringify({ [key]: 1 }))).issues;
    assert.equal(message, 'unknown key, did you mean "timeoutSecs"?');
  }
  assert.deepEqual(problemsOf(() => fromJson(Config, '{"colour":1}')), ["$.colour: unknown key"]);
});

test("issues in YAML and JSONC have their line and column, whatever the line ends", () => {
  const places = (call) => errorOf(call).issues.map(({ line, column }) => [line, column]);
  for (const eol of ["\n", "\r\n", "\r"]) {
    const yaml = lines("# top", "server:", "  port: many", "other: 1").replaceAll("\n", eol);
    assert.deepEqual(places(() => fromYaml(Config, "\ufeff" + yaml)), [[3, 9], [4, 1]]);
    const jsonc = lines("{ // top", '  "server": { "port": [] },', '  "other": 1', "}");
    assert.deepEqual(places(() => fromJsonc(Config, jsonc.replaceAll("\n", eol))), [[2, 23], [
      3,
      3,
    ]]);
  }
  const error = errorOf(() => fromYaml(Config, "timeoutSecs: x"));
  assert.equal(error.issues[0].message, "expected a number, found a string");
  assert.match(error.message, /found a string \(line 1, column 14\)$/);
});

test("fromJson() points to fromJsonc where the cause is a comment or a trailing comma", () => {
  for (const text of ["// a\n{}", '{"a": 1 /* b */}', '{"a": 1,\n}', '{"a": [1,]}']) {
    assert.match(problemsOf(() => fromJson(jsonValue(), text))[0], /needs fromJsonc/);
  }
  for (const text of ['{"url": "http://a,]" "b": 1}', "", "{a: 1}"]) {
    const [problem] = problemsOf(() => fromJson(jsonValue(), text));
    assert.match(problem, /^\$: not valid JSON( at position \d+)?$/);
  }
});

test("a reader that is given no text says so", () => {
  for (const read of [fromJson, fromJsonc, fromYaml]) {
    assert.deepEqual(problemsOf(() => read(Config, {})), ["$: expected a string or a Uint8Array"]);
  }
});

const FRAGMENTS = [
  ..."\"'{}[]:,-#&*!|>%@`?\\\t\r\n \0\ud800é",
  ...["<<: ", "---\n", "...\n", "? ", "!!", "/*", "*/", "//", "null", "0755", "1e999", "%FF", "=."],
];

const mutations = fc.array(
  fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom("", ...FRAGMENTS), fc.boolean()),
  { minLength: 1, maxLength: 3 },
);

/** Cuts a few characters at each place, and puts in a fragment or another piece of the text. */
function mutate(text, steps) {
  return steps.reduce((text, [seed, cut, fragment, repeat]) => {
    const at = seed % (text.length + 1);
    const piece = repeat ? text.slice(seed % 97 % (text.length + 1)).slice(0, 12) : fragment;
    return text.slice(0, at) + piece + text.slice(at + cut);
  }, text);
}

const FORMATS = {
  JSON: [(type, value) => toJson(type, value), fromJson],
  JSONC: [(type, x, style) => jsoncText(omitDefaults(type, x), style), fromJsonc, updateJsonc],
  YAML: [(type, x, style) => yamlText(omitDefaults(type, x), style), fromYaml, updateYaml],
  "a URL": [(type, value) => String(toSearchParams(type, value)), fromSearchParams],
};

const Vault = defineStruct({
  token: "",
  pin: integer(),
  mode: defineEnum(["a", "b"], { default: "a" }),
  auth: defineEnum({ None: {}, Key: { key: "" } }, { default: "None" }),
  expires: date(),
  either: union([integer(), boolean()]),
  link: custom({ default: () => new URL("a:"), encode: String, decode: (x) => new URL(x) }),
  keys: array(field(string(), { with: (key) => !key })),
});

/** Each of its values is a secret, and most are in the wrong place. */
const LEAKY = {
  token: "zqzqzqzq",
  pin: 73737373.5,
  mode: "zqzqzqzq",
  auth: { type: "zqzqzqzq" },
  expires: "zqzqzqzq",
  either: "zqzqzqzq",
  link: "zqzqzqzq",
  keys: ["zqzqzqzq", 73737373],
};

for (const [name, [print, read, update]] of Object.entries(FORMATS)) {
  property(
    `mutated ${name} throws nothing but DefaultedError`,
    fc.tuple(samples(), styles, mutations),
    ([{ model: { type }, value, other }, style, steps]) => {
      const text = mutate(print(type, value, style), steps);
      const error = refusal(() => read(type, text));
      if (!update) return;
      assert(error?.issues.every(({ line, column }) => line > 0 && column > 0) ?? true);
      refusal(() => update(type, text, other));
    },
  );

  property(`no message about mutated ${name} quotes a value`, fc.tuple(styles, mutations), (
    [style, steps],
  ) => {
    const text = mutate(print(record(jsonValue()), LEAKY, style), steps);
    // A mutation can turn a value into a key, which a path then shows. No message may.
    for (const { message } of refusal(() => read(Vault, text))?.issues ?? []) {
      assert.doesNotMatch(message, /zq|7373/);
    }
  });
}

test("an error about secrets in the wrong places shows none of them", () => {
  const text = JSON.stringify(LEAKY);
  const calls = [
    ...[fromJson, fromJsonc, fromYaml].map((read) => () => read(Vault, text)),
    ...[toJson, toYaml, toSearchParams].map((write) => () => write(Vault, LEAKY)),
  ];
  for (const call of calls) {
    const error = errorOf(call);
    assert(error.issues.length >= 6);
    assert.doesNotMatch(error.stack + error.message, /zq|7373/);
    // What a custom type throws is the one thing that is passed on, for whoever debugs it.
    assert.match(String(error.cause), /^undefined$|^TypeError: .*URL/);
  }
});
