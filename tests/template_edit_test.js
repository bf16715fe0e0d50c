// People start from a template, and the program then sets and unsets keys in it.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { array, defineStruct, field, record, string } from "@defaulted/defaulted";
import { fromJsonc, jsoncTemplate, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromToml, tomlTemplate, updateToml } from "@defaulted/defaulted/serde-toml";
import { fromYaml, updateYaml, yamlMapping, yamlTemplate } from "@defaulted/defaulted/serde-yaml";
import { assertJsoncEdit, assertYamlEdit } from "./support/edits.js";
import { lines } from "./support/mod.js";
import { property } from "./support/property.js";

const Config = defineStruct({
  theme: field("dark", { description: "The colours." }),
  tags: field(array(string()), { default: ["a"] }),
  editor: defineStruct({
    size: field(14, { description: "In points." }),
    wrap: true,
    header: "",
    cursor: defineStruct({ blink: true, width: field(1, { description: "In pixels." }) }),
  }),
  net: defineStruct({ size: 1, port: 80 }),
  last: 1,
});

const CHANGES = {
  theme: (value) => value.theme = "light",
  tags: (value) => value.tags = ["b", "c"],
  size: (value) => value.editor.size = 18,
  wrap: (value) => value.editor.wrap = false,
  header: (value) => value.editor.header = "one\ntwo\n",
  blink: (value) => value.editor.cursor.blink = false,
  width: (value) => value.editor.cursor.width = 2,
  port: (value) => value.net.port = 1,
  last: (value) => value.last = 2,
};

const FORMATS = {
  YAML: [yamlTemplate, fromYaml, updateYaml],
  JSONC: [jsoncTemplate, fromJsonc, updateJsonc],
  TOML: [tomlTemplate, fromToml, updateToml],
};

const steps = fc.array(fc.subarray(Object.keys(CHANGES)), { minLength: 1, maxLength: 3 });

for (const [name, [templateOf, read, update]] of Object.entries(FORMATS)) {
  property(
    `a key that is set in a ${name} template goes below its comment, and leaves no trace`,
    fc.tuple(steps, fc.constantFrom("\n", "\r\n")),
    ([steps, eol]) => {
      const template = templateOf(Config).replaceAll("\n", eol);
      let text = template;
      for (const keys of steps) {
        const value = Config.default();
        for (const key of keys) CHANGES[key](value);
        text = update(Config, text, value);
        assert.deepEqual(read(Config, text), value);
        for (const key of keys) {
          const pair = `(#|//) "?${key}\\b.*${eol}(#   .*${eol})* *"?${key}\\b`;
          assert.match(text, new RegExp(pair));
        }
      }
      assert.equal(update(Config, text, Config.default()), template);
    },
    { runs: 150 },
  );
}

test("a key goes below the whole of its value that is commented out, at its own depth", () => {
  const text = (...added) =>
    lines("pod:", "  a: 1", "  # limits:", "  #   cpu: 1", ...added, "  b: 1", "# limits: 2");
  const set = ({ pod }) => pod.limits = { cpu: 2 };
  assertYamlEdit(yamlMapping(), text(), set, text("  limits:", "    cpu: 2"));
  const nested = lines("a: 1", "# pod:", "#   cpu: 1", "b: 1");
  assertYamlEdit(yamlMapping(), nested, (value) => value.cpu = 2, nested + "cpu: 2\n");
});

test("a comment further left ends a section, and a block scalar takes in no blank line", () => {
  const text = (inner, outer) => lines("a:", "  x: 1", ...inner, "# c: 1", ...outer, "  # b: 1");
  const set = (value) => value.a.b = value.c = 2;
  assertYamlEdit(yamlMapping(), text([], []), set, text(["  b: 2"], ["c: 2"]));
  const kept = (...added) => lines("# b: 1", ...added, "a: |+", "  x");
  function swap(value) {
    delete value.z;
    value.b = 2;
  }
  assertYamlEdit(yamlMapping(), kept() + "z: 1\n\n", swap, kept("b: 2"));
});

test("in JSONC the commas follow, and a file without trailing ones gets none", () => {
  const Names = record(string());
  const set = (value) => value.b = "2";
  const edit = (before, after) =>
    assertJsoncEdit(Names, lines("{", ...before, "}"), set, lines("{", ...after, "}"));
  edit(['  // "b": "1",', '  "a": "1"'], ['  // "b": "1",', '  "b": "2",', '  "a": "1"']);
  edit(['  "a": "1"', '  // "b": "1",'], ['  "a": "1",', '  // "b": "1",', '  "b": "2"']);
  edit(['  // "b": "1",', '  // "c": "1"'], ['  // "b": "1",', '  "b": "2"', '  // "c": "1"']);
  const inBlock = ["  /*", '  // "b": "1"', "  */"];
  edit([...inBlock, '  "a": "1"'], [...inBlock, '  "a": "1",', '  "b": "2"']);
});

test("a YAML mapping that would read as null without its braces gets them", () => {
  const unset = ({ pod }) => delete pod.a;
  assertYamlEdit(yamlMapping(), "pod:\n  # a: 0\n  a: 1\n", unset, "pod: {}\n  # a: 0\n");
});

test("a key goes below its line in a TOML template, past a line that looks like a header", () => {
  const Flags = defineStruct({
    a: field(1, { description: "[beta]" }),
    ini: "x = 1\n[core]\n",
    b: field(1, { description: "First.\n[[internal]]" }),
    c: 1,
  });
  const text = (a, b) =>
    lines("## [beta]", "# a = 1", ...a, "", '# ini = """', "# x = 1", "# [core]", '# """', "") +
    lines("# First.", "## [[internal]]", "# b = 1", ...b, "", "# c = 1");
  assert.equal(tomlTemplate(Flags), text([], []));
  const value = { ...Flags.default(), a: 2, b: 3 };
  assert.equal(updateToml(Flags, text([], []), value), text(["a = 2"], ["b = 3"]));
});
