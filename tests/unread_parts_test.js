// What no type reads cannot be wrong, and what stops a read says why.
import assert from "node:assert/strict";
import { test } from "node:test";
import { defineStruct, field, jsonObject } from "@defaulted/defaulted";
import { fromJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromToml } from "@defaulted/defaulted/serde-toml";
import { fromYaml } from "@defaulted/defaulted/serde-yaml";
import { assertJsoncEdit, assertTomlEdit, assertYamlEdit } from "./support/edits.js";
import { errorOf, lines, problemsOf } from "./support/mod.js";

const Config = defineStruct({ a: 1, secret: field("", { ignore: true }) }, {
  unknownKeys: "ignore",
});

const FORMATS = {
  YAML: [fromYaml, assertYamlEdit, (key, value) => `a: 2\n${key}: ${value}\n`, [
    "\n  <<: !include x.yaml",
    "\n  k: 1\n  k: 1",
    "!secret pw",
    "{{ template }}",
    "\n  ? [k]\n  : 1",
  ]],
  JSONC: [fromJsonc, assertJsoncEdit, (key, value) => `{"a": 2, "${key}": ${value}}`, [
    '{"k": 1, "k": 1}',
  ]],
  TOML: [fromToml, assertTomlEdit, (key, value) => `a = 2\n${key} = ${value}\n`, [
    "{ k = 1, k = 1 }",
  ]],
};

for (const [name, [read, assertEdit, textOf, flaws]] of Object.entries(FORMATS)) {
  test(`a flaw in ${name} is let be under an ignored key, and is an error where it is read`, () => {
    for (const key of ["other", "secret"]) {
      for (const text of flaws.map((flaw) => textOf(key, flaw))) {
        assert.deepEqual(read(Config, text), { a: 2, secret: "" });
        assertEdit(Config, text, (value) => value.a = 3, text.replace("2", "3"));
        assert.equal(errorOf(() => read(jsonObject(), text)).issues[0].path[0], key);
      }
    }
  });
}

test("a template where a value belongs is one bad entry", () => {
  const issues = [];
  const onIssue = ({ path, line, column }) => issues.push([path, line, column]);
  assert.deepEqual(fromYaml(jsonObject(), "a: {{ x }}\nb: 1", { onIssue }), { b: 1 });
  assert.deepEqual(issues, [[["a"], 1, 5]]);
});

test("a merge brings the flaws of its source into what is read", () => {
  const text = "other: &x {{ template }}\n<<: *x";
  assert.match(problemsOf(() => fromYaml(Config, text))[0], /a key must be a scalar/);
});

test("a YAML document with nothing in it is no second one", () => {
  for (const text of ["a: 1\n---\n", "---\n---\na: 1\n---\n# c\n", "a: 1\n...\n---\n...\n"]) {
    assert.deepEqual(fromYaml(jsonObject(), text), { a: 1 });
  }
});

test("two merges in a mapping are read, unless both bring the same key", () => {
  const text = (key) => lines("a: &a {p: 1}", `b: &b {${key}: 2}`, "c:", "  <<: *a", "  <<: *b");
  assert.deepEqual(fromYaml(jsonObject(), text("q")).c, { p: 1, q: 2 });
  assert.match(problemsOf(() => fromYaml(jsonObject(), text("p")))[0], /duplicate key/);
});

const conflict = (line) => lines("<<<<<<< HEAD", line, "=======", line, ">>>>>>> main");

const CAUSES = [
  [fromJsonc, "```json\n{}\n```", /Markdown fence/, 1],
  [fromJsonc, '{\n"a": NaN}', /no NaN or Infinity/, 2],
  [fromJsonc, '{"a": -Infinity}', /no NaN or Infinity/, 1],
  [fromJsonc, "{'a': 1}", /single quotes/, 1],
  [fromJsonc, '{"a": \u201cb\u201d}', /typographic quotes/, 1],
  [fromJsonc, "{a: 1}", /a key without quotes/, 1],
  [fromJsonc, '{"a": True}', /lower case/, 1],
  [fromJsonc, '{"a": 0x1}', /decimal/, 1],
  [fromJsonc, '{"a": "C:\\users"}', /backslash twice/, 1],
  [fromJsonc, "{\n" + conflict('"a": 1') + "}", /merge conflict/, 2],
  [fromYaml, "~~~yaml\na: 1\n~~~", /Markdown fence/, 1],
  [fromYaml, "b: 1\n" + conflict("a: 1"), /merge conflict/, 2],
  [fromToml, "```toml\na = 1\n```", /Markdown code fence/, 1],
  [fromToml, "a = NaN", /nan and inf, in lower case/, 1],
  [fromToml, "b = 1\n" + conflict("a = 1"), /merge conflict/, 2],
];

test("what was pasted or typed from another language is named, with its line", () => {
  for (const [read, text, cause, expected] of CAUSES) {
    const [{ message, line }] = errorOf(() => read(jsonObject(), text)).issues;
    assert.match(message, cause);
    assert.equal(line, expected, text);
  }
});
