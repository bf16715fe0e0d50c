import assert from "node:assert/strict";
import { test } from "node:test";
import { array, defineStruct, jsonValue, string } from "@defaulted/defaulted";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { errorOf, lines } from "./support/mod.js";

const Editor = defineStruct({ size: 14, rulers: array(string()) });
const Config = defineStruct({ theme: "dark", editor: Editor });

function assertEdit(before, edit, after) {
  for (const eol of ["\n", "\r\n"]) {
    const [text, expected] = [before, after].map((all) => lines(...all).replaceAll("\n", eol));
    const value = fromJsonc(Config, text);
    edit(value);
    assert.equal(updateJsonc(Config, text, value), expected);
  }
}

test("fromJsonc() reads comments and trailing commas", () => {
  const text = '// top\n{ "editor": { "rulers": ["//", /* a */ "b",], }, }';
  assert.deepEqual(fromJsonc(Config, text).editor.rulers, ["//", "b"]);
});

const REFUSED = {
  "a duplicate key": ['{\n  "a": 1,\n  "a": 2\n}', /duplicate key/, 3, 3],
  "a missing comma": ['{\n  "a": 1\n  "b": 2\n}', /comma expected/, 3, 3],
  "a missing bracket": ['{"a": [1}', /not valid JSONC/, 1, 9],
  "single quotes": ["{'a': 1}", /not valid JSONC/, 1, 2],
  "an unclosed comment": ["{} /* a", /end of comment/, 1, 4],
  "a second value": ["{}\n{}", /end of file expected/, 2, 1],
  "an integer that cannot be exact": ["[8421999999999995999]", /too large to be exact/, 1, 2],
  "a number past the largest": ["[1e999]", /too large/, 1, 2],
};

for (const [name, [text, reason, ...place]] of Object.entries(REFUSED)) {
  test(`fromJsonc() and updateJsonc() refuse ${name}, at its line and column`, () => {
    for (
      const call of [() => fromJsonc(jsonValue(), text), () => updateJsonc(jsonValue(), text, 1)]
    ) {
      const [{ message, line, column }] = errorOf(call).issues;
      assert.match(message, reason);
      assert.deepEqual([line, column], place);
    }
  });
}

test("new keys follow the file's indentation, and a comma goes before a comment", () => {
  assertEdit(
    ["{", '\t"$schema": "a",', '\t"theme": "light" // why', "}"],
    (value) => value.editor.size = 1,
    [
      "{",
      '\t"$schema": "a",',
      '\t"theme": "light", // why',
      '\t"editor": {',
      '\t\t"size": 1',
      "\t}",
      "}",
    ],
  );
});

test("a key changed back to its default goes, with its emptied section but not its comments", () => {
  assertEdit(
    ["{", '  "theme": "a",', '  "editor": {', "    // about size", '    "size": 1', "  }", "}"],
    (value) => value.editor.size = 14,
    ["{", '  "theme": "a"', "    // about size", "}"],
  );
});

test("list items that did not change keep their text and comments", () => {
  assertEdit(
    ['{ "editor": { "rulers": [', '  "a",', '  "\\u0062" // escaped', "] } }"],
    (value) => value.editor.rulers = ["b", "c"],
    ['{ "editor": { "rulers": [', '  "\\u0062", // escaped', '  "c"', "] } }"],
  );
});

test("a compact file stays compact", () => {
  assertEdit(['{"theme":"a"}'], (value) => value.editor.size = 1, [
    '{"theme":"a","editor":{"size":1}}',
  ]);
});

test("a file of comments alone gets its first key below them", () => {
  assertEdit(["// mine"], (value) => value.theme = "a", ["// mine", "{", '  "theme": "a"', "}"]);
});
