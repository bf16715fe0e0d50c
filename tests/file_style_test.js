// What an update writes looks as if the file's owner had typed it.
import { test } from "node:test";
import { date, defineStruct, integer, jsonObject, map, record, string } from "@defaulted/defaulted";
import { yamlMapping, yamlValue } from "@defaulted/defaulted/serde-yaml";
import {
  assertJsoncEdit as jsonc,
  assertTomlEdit as toml,
  assertYamlEdit as yaml,
} from "./support/edits.js";
import { lines } from "./support/mod.js";

const Any = yamlMapping();

test("a sorted item takes its comments along, the first one too", () => {
  const sort = (value) => value.l.sort();
  yaml(
    yamlValue(),
    "# on b\n- b\n# on a\n- a\n",
    (list) => list.sort(),
    "# on a\n- a\n# on b\n- b\n",
  );
  const layouts = [
    [yaml, (x, y) => `l:\n  # on ${x}\n  - ${x} # ${x}\n  # on ${y}\n  - ${y} # ${y}\n`],
    [yaml, (x, y) => `l:\n# on ${x}\n- ${x}\n# on ${y}\n- ${y}\nz: 1\n`],
    [yaml, (x, y) => `l: [\n  # on ${x}\n  ${x},\n  # on ${y}\n  ${y}\n]\n`],
    [
      jsonc,
      (x, y) => `{"l": [\n  // on ${x}\n  "${x}", // ${x}\n  // on ${y}\n  "${y}" // ${y}\n]}`,
    ],
    [jsonc, (x, y) => `{"l": [/* on ${x} */ "${x}", /* on ${y} */ "${y}"]}`],
    [toml, (x, y) => `l = [\n  # on ${x}\n  "${x}", # ${x}\n  # on ${y}\n  "${y}" # ${y}\n]\n`],
  ];
  for (const [edit, text] of layouts) edit(Any, text("b", "a"), sort, text("a", "b"));
  const tables = (x, y) => `# on ${x}\n[[l]]\nn = "${x}"\n\n# on ${y}\n[[l]]\nn = "${y}"\n`;
  toml(Any, tables("b", "a"), (value) => value.l.reverse(), tables("a", "b"));
});

test("a comment that is set apart, or that is for a program, stays at the top", () => {
  for (const head of ["# Hosts\n\n", "# yaml-language-server: $schema=hosts.json\n"]) {
    yaml(yamlValue(), head + "- b\n- a\n", (list) => list.sort(), head + "- a\n- b\n");
  }
});

test("a removed entry leaves one blank line between its neighbours, and none at either end", () => {
  const layouts = [
    [yaml, (keys) => keys.map((key) => `${key}: 1\n`).join("\n")],
    [yaml, (keys) => keys.map((key) => `${key}:\n  x: 1\n`).join("\n")],
    [jsonc, (keys) => `{\n${keys.map((key) => `  "${key}": 1`).join(",\n\n")}\n}\n`],
    [toml, (keys) => keys.map((key) => `${key} = 1\n`).join("\n")],
    [toml, (keys) => keys.map((key) => `[${key}]\nx = 1\n`).join("\n")],
  ];
  const keys = ["a", "b", "c"];
  for (const [edit, text] of layouts) {
    for (const key of keys) {
      edit(Any, text(keys), (value) => delete value[key], text(keys.filter((k) => k !== key)));
    }
  }
  const second = (value) => value.l.splice(1, 1);
  yaml(Any, "l:\n- 1\n\n- 2\n\n- 3\n", second, "l:\n- 1\n\n- 3\n");
  toml(Any, "l = [\n  1,\n\n  2,\n\n  3,\n]\n", second, "l = [\n  1,\n\n  3,\n]\n");
});

function assertRespelt(type, before, value, after, options) {
  const Holder = defineStruct({ a: type });
  yaml(Holder, `a: ${before}\n`, (holder) => holder.a = value, `a: ${after}\n`, options);
}

test("a changed YAML scalar stays bare where every reader finds the same kind of thing", () => {
  assertRespelt(yamlValue(), "6.14.1", "6.15.0", "6.15.0");
  assertRespelt(yamlValue(), "2024-01-01", "2025-02-02", "2025-02-02");
  assertRespelt(date(), "2024-01-01", new Date("2025-02-02"), "2025-02-02");
  assertRespelt(string(), "6.14", "6.15", "6.15");
});

test("it gets quotes where some reader would find another kind, or another value", () => {
  assertRespelt(string(), "6.14.1", "6.15", '"6.15"');
  assertRespelt(string(), "6.9", "6.10", '"6.10"');
  assertRespelt(string(), "se", "no", '"no"');
  assertRespelt(yamlValue(), "v1", "2024-01-01", '"2024-01-01"');
  assertRespelt(yamlValue(), "6.14", "6.15", '"6.15"');
});

test("a changed number or boolean keeps its notation", () => {
  assertRespelt(integer(), "0x1F", 255, "0xFF");
  assertRespelt(integer(), "0644", 0o600, "0600", { yamlVersion: "1.1" });
  assertRespelt(0, "1.5", 2, "2.0");
  assertRespelt(false, "No", true, "Yes");
  assertRespelt(true, "on", false, "off");
  jsonc(Any, '{"a": 1.5}', (value) => value.a = 2, '{"a": 2.0}');
  toml(Any, "a = 1.5\n", (value) => value.a = 2, "a = 2.0\n");
});

test("a changed block stays a block, with the lines that did not change", () => {
  assertRespelt(string(), ">-\n  one two\n  three", "one two four", ">-\n  one two\n  four");
  assertRespelt(string(), "|\n  one", "two\n", "|\n  two");
  toml(Any, "a = '''\none'''\n", (value) => value.a = "two", "a = '''\ntwo'''\n");
});

test("a line in quotes that becomes several is a block", () => {
  assertRespelt(string(), '""', "one\ntwo\n", "|\n  one\n  two");
  assertRespelt(string(), '""\n  # x', "one\ntwo\n", "|\n    one\n    two\n  # x");
  assertRespelt(string(), '"a\\nb"', "one\ntwo", '"one\\ntwo"');
});

test("a new item has the quotes that all its siblings have", () => {
  const push = (value) => value.l.push("b/*");
  yaml(Any, "l:\n- 'a/*'\n", push, "l:\n- 'a/*'\n- 'b/*'\n");
  yaml(Any, 'l: ["a/*"]\n', push, 'l: ["a/*", "b/*"]\n');
  yaml(Any, "l: ['*', a]\n", push, "l: ['*', a, b/*]\n");
  toml(Any, "l = ['a/*']\n", push, "l = ['a/*', 'b/*']\n");
});

test("a new key that looks like a number is bare beside another that is", () => {
  const Pages = map(integer(), string());
  const set = (pages) => pages.set(500, "b");
  yaml(Pages, "404: a\n", set, "404: a\n500: b\n");
  yaml(Pages, "{404: a}\n", set, "{404: a, 500: b}\n");
  yaml(Pages, '"404": a\n', set, '"404": a\n"500": b\n');
  yaml(record(string()), "x: a\n", (value) => value[500] = "b", 'x: a\n"500": b\n');
  toml(Pages, '404 = "a"\n', set, '404 = "a"\n500 = "b"\n');
});

test("a new key of a mapping without a type goes where the value has it", () => {
  const prepend = (value) => value.e = { types: "a.d.ts", ...value.e };
  jsonc(
    jsonObject(),
    '{"e":{"default":"a.js"}}',
    prepend,
    '{"e":{"types":"a.d.ts","default":"a.js"}}',
  );
  yaml(
    Any,
    "e:\n  # c\n  default: a.js\n",
    prepend,
    "e:\n  types: a.d.ts\n  # c\n  default: a.js\n",
  );
  yaml(Any, "e: {default: a.js}\n", prepend, "e: {types: a.d.ts, default: a.js}\n");
  toml(Any, '[e]\ndefault = "a.js"\n', prepend, '[e]\ntypes = "a.d.ts"\ndefault = "a.js"\n');
  toml(
    Any,
    lines("[e.a]", "x = 1", "", "[e.c]", "x = 1"),
    (value) => value.e = { a: value.e.a, b: { x: 1 }, c: value.e.c },
    lines("[e.a]", "x = 1", "", "[e.b]", "x = 1", "", "[e.c]", "x = 1"),
  );
});

test("a first key goes inside the markers of a YAML document", () => {
  const texts = [
    ["# c\n", "...\n"],
    ["---\n# c\n", "...\n# d\n"],
    ["%YAML 1.2\n---\n", "...\n"],
    ["---\n...\n---\n", "...\n"],
    ["a: 2\n", "---\n"],
  ];
  const Config = defineStruct({ a: 1, b: 1 });
  for (const [head, tail] of texts) {
    yaml(Config, head + tail, (value) => value.b = 2, `${head}b: 2\n${tail}`);
  }
});

test("an explicit key, and a pair without braces, are edited", () => {
  const List = yamlValue();
  for (const text of ["[? a : 1]", "[a: 1]"]) {
    yaml(List, text, ([pair]) => pair.a = 2, "[{a: 2}]");
    yaml(List, text, ([pair]) => pair.b = 2, "[{a: 1, b: 2}]");
  }
  yaml(Any, "{? a : 1}", (value) => value.a = 2, "{? a : 2}");
  yaml(Any, "? a\n: 1\n", (value) => Object.assign(value, { a: 2, b: 3 }), "? a\n: 2\nb: 3\n");
});
