// One file, saved in the ways that editors save it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { array, defineStruct, fromJson, string } from "@defaulted/defaulted";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromToml, updateToml } from "@defaulted/defaulted/serde-toml";
import { fromYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import { lines, problemsOf, utf16 } from "./support/mod.js";

const Config = defineStruct({ name: "", note: "", port: 80, tags: array(string()) });
const VALUE = { name: "Zoë 😀", note: "a\nb\n", port: 1, tags: ["x"] };
const JSON_TEXT = JSON.stringify(VALUE, null, 2) + "\n";

const FILES = {
  JSON: [JSON_TEXT, fromJson],
  JSONC: ["// é\n" + JSON_TEXT, fromJsonc, updateJsonc],
  YAML: [
    lines("# é", "name: Zoë 😀", "note: |", "  a", "  b", "port: 1", "tags:", "  - x"),
    fromYaml,
    updateYaml,
  ],
  TOML: [
    lines("# é", 'name = "Zoë 😀"', 'note = """', "a", "b", '"""', "port = 1", 'tags = ["x"]'),
    fromToml,
    updateToml,
  ],
};

const ENCODINGS = {
  "a string": (text) => text,
  "UTF-8": (text) => new TextEncoder().encode(text),
  "UTF-16LE": (text) => utf16(text, true),
  "UTF-16BE": (text) => utf16(text, false),
};

for (const [format, [clean, read, update]] of Object.entries(FILES)) {
  for (const [encoding, encode] of Object.entries(ENCODINGS)) {
    test(`${format} as ${encoding} is read and updated, with any mark and line ends`, () => {
      for (const mark of ["", "\ufeff"]) {
        for (const eol of ["\n", "\r\n", "\r"]) {
          const save = (text) => encode(mark + text.replaceAll("\n", eol));
          if (format === "TOML" && eol === "\r") {
            assert.match(problemsOf(() => read(Config, save(clean)))[0], /LF or CRLF line ends/);
            continue;
          }
          assert.deepEqual(read(Config, save(clean)), VALUE);
          if (!update) continue;
          assert.deepEqual(update(Config, save(clean), VALUE), save(clean));
          const updated = update(Config, save(clean), { ...VALUE, port: 2 });
          assert.deepEqual(updated, save(clean.replace(" 1", " 2")));
        }
      }
    });
  }

  test(`${format} bytes that are not valid in their encoding are an error that says so`, () => {
    const latin1 = Uint8Array.from(clean.replace("😀", ""), (char) => char.charCodeAt(0));
    assert.deepEqual(problemsOf(() => read(Config, latin1)), ["$: not valid UTF-8"]);
    const cut = utf16("\ufeff" + clean, true).subarray(0, -1);
    assert.deepEqual(problemsOf(() => read(Config, cut)), ["$: not valid UTF-16LE"]);
    const halved = utf16("\ufeff" + clean.replace("😀", "\ud83d"), false);
    assert.deepEqual(problemsOf(() => read(Config, halved)), ["$: not valid UTF-16BE"]);
  });

  test(`${format} in UTF-16 that was decoded as UTF-8 is an error`, () => {
    const mangled = new TextDecoder().decode(utf16(clean, true));
    assert.match(problemsOf(() => read(Config, mangled))[0], /NUL character|not valid JSON/);
  });
}

test("bytes that are a view of a larger buffer are read alone", () => {
  const view = new TextEncoder().encode('xx{"port":1}xx').subarray(2, -2);
  assert.equal(fromJson(Config, view).port, 1);
});
