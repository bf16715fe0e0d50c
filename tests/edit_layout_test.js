// Where a new key goes, and how keys and strings are spelt among those that a file has.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { defineStruct, field, jsonObject } from "@defaulted/defaulted";
import { jsoncTemplate } from "@defaulted/defaulted/serde-jsonc";
import { fromToml, tomlTemplate, updateToml } from "@defaulted/defaulted/serde-toml";
import { yamlTemplate } from "@defaulted/defaulted/serde-yaml";
import { assertJsoncEdit, assertTomlEdit, assertYamlEdit } from "./support/edits.js";
import { EDITABLE } from "./support/formats.js";
import { property } from "./support/property.js";
import { tomlData } from "./support/random_toml.js";

const Data = jsonObject();

test("a new key goes last in an inline table", () => {
  const addZ = ({ a }) => a.z = 3;
  assertTomlEdit(Data, "a = { x = 1, y = 2 }\n", addZ, "a = { x = 1, y = 2, z = 3 }\n");
  assertTomlEdit(Data, "a = {x.p=1, y=2, x.q=3}\n", addZ, "a = {x.p=1, y=2, x.q=3, z=3}\n");
  assertTomlEdit(
    Data,
    "a = [{ x = 1, y = 2 }]\n",
    ({ a }) => a[0].z = 3,
    "a = [{ x = 1, y = 2, z = 3 }]\n",
  );
});

test("a new key that needs quotes has those of its siblings", () => {
  const add = (value) => (value.deps ?? value)["@a/c"] = "^2";
  assertYamlEdit(Data, "'@a/b': ^1\n", add, "'@a/b': ^1\n'@a/c': ^2\n");
  assertYamlEdit(
    Data,
    "name: \"x\"\ndeps:\n  '@a/b': ^1\n  d: ^1\n",
    add,
    "name: \"x\"\ndeps:\n  '@a/b': ^1\n  d: ^1\n  '@a/c': ^2\n",
  );
  assertYamlEdit(Data, "{'@a/b': ^1}\n", add, "{'@a/b': ^1, '@a/c': ^2}\n");
  assertTomlEdit(Data, `'@a/b' = "^1"\n`, add, `'@a/b' = "^1"\n'@a/c' = "^2"\n`);
  assertTomlEdit(Data, `deps = {"@a/b" = '^1'}\n`, add, `deps = {"@a/b" = '^1', "@a/c" = '^2'}\n`);
  assertTomlEdit(Data, `"a" = 1\n`, (value) => value.b = 2, `"a" = 1\n"b" = 2\n`);
  assertTomlEdit(Data, `[['@a']]\n`, (value) => value["@b"] = [{}], `[['@a']]\n\n[['@b']]\n`);
});

/** Asserts that replacing words in a string's value replaces them in its source, and no more. */
function assertRewords(source, ...pairs) {
  const reword = (text) => pairs.reduce((text, [from, to]) => text.replace(from, to), text);
  const text = `s = ${source}\n`;
  assertTomlEdit(Data, text, (value) => value.s = reword(value.s), reword(text));
}

test("a changed TOML string keeps its line continuations", () => {
  const source = '"""\\\n  The quick brown \\\n  fox jumps over \\\n  the lazy dog.\\\n  """';
  for (const word of ["The", "quick", "brown", "fox", "over", "the", "dog."]) {
    assertRewords(source, [word, "other"]);
  }
  assertRewords(source, ["quick", "slow"], ["lazy", "very sleepy"]);
});

test("a changed TOML string keeps its escapes", () => {
  assertRewords('"caf\\u00E9 \\e[0m \\x41\\U0001F600\tone"', ["one", "two"]);
  assertRewords('"one caf\\u00e9 \\u0022 end"', ["one", "two"], ["end", "stop"]);
  assertRewords('"""one\\ntwo \\"x\\" """', ["one", "1"]);
  assert.equal(updateToml(Data, 's = "\\u00e9"', { s: "éü" }), 's = "\\u00e9\\u00fc"');
});

test("a changed JSON string keeps its escapes", () => {
  assertJsoncEdit(
    Data,
    '{"s": "a\\/caf\\u00e9 \\ud83d\\ude00 one"}',
    (value) => value.s = value.s.replace("one", "b/ü😁"),
    '{"s": "a\\/caf\\u00e9 \\ud83d\\ude00 b\\/\\u00fc\\ud83d\\ude01"}',
  );
});

test("a changed YAML string keeps its escapes and the lines that it is wrapped over", () => {
  const texts = [
    's: "caf\\xE9 \\e one" # why\n',
    '{s: "caf\\u00e9 one"}\n',
    's: "first \\\n  one and\\\n  \\ last"\n',
    "s: 'it''s\n  one and\n  last'\n",
    "s:\n  first one\n  and last # why\n",
  ];
  for (const text of texts) {
    const reword = (text) => text.replace("one", "three");
    assertYamlEdit(Data, text, (value) => value.s = reword(value.s), reword(text));
  }
  assertYamlEdit(Data, "s: a\n  b\n", (value) => value.s = "a: b", 's: "a: b"\n');
  assertYamlEdit(Data, "s: 'a\n  b'\n", (value) => value.s = "a  b", "s: 'a  b'\n");
});

test("a TOML string over CRLF lines reads the same to a parser that keeps carriage returns", () => {
  for (const fence of ['"""', "'''"]) {
    const updated = updateToml(Data, `s = ${fence}\r\na\r\nb${fence}\r\n`, { s: "one\ntwo" });
    assert.equal(updated, 's = """\r\none\\n\\\r\ntwo"""\r\n');
    assert.equal(tomlData(updated).s, "one\ntwo");
  }
});

const joined = (...parts) => fc.array(fc.constantFrom(...parts)).map((list) => list.join(""));

property(
  "any TOML string is changed to any other, as another parser reads it too",
  fc.tuple(
    joined("a", "b ", " ", "\t", "\n", "\\\n  ", "\\n", '\\"', '"a', "\\\\", "\\u00e9", "😀"),
    joined("a", " ", "\t", "\n", "\r", '"', "'", "\\", "é", "😀", "\x7f"),
    fc.constantFrom('"""', "'''"),
    fc.constantFrom("\n", "\r\n"),
    fc.nat(9),
    fc.nat(9),
  ),
  ([body, inserted, fence, eol, head, tail]) => {
    const text = `s = ${fence}${body}${fence}\n`.replaceAll("\n", eol);
    const old = fromToml(Data, text).s;
    const s = [...old].toSpliced(head, tail, inserted).join("");
    if (s !== old) assert.equal(tomlData(updateToml(Data, text, { s })).s, s);
  },
);

test("a key goes under its line in a template, whatever its name and the descriptions hold", () => {
  const templates = { JSONC: jsoncTemplate, YAML: yamlTemplate, TOML: tomlTemplate };
  const descriptions = ["Globs like src/*", "Ends */ and /* starts", "[old] name", "See a: b"];
  for (const [name, template] of Object.entries(templates)) {
    const { read, update } = EDITABLE[name];
    for (const key of ["include", "font size", "größe", "@a/b", 'say "hi"', "it's", "a=b", "a:b"]) {
      for (const description of descriptions) {
        const Section = defineStruct({ [key]: field(1, { description }), last: "/*" });
        const Config = defineStruct({ section: Section });
        const text = template(Config);
        const value = read(Config, text);
        value.section[key] = 2;
        const updated = update(Config, text, value);
        assert.match(updated, / 1,?\n.* 2,?\n/);
        assert.equal(update(Config, updated, Config.default()), text);
      }
    }
  }
});
