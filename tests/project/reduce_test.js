import assert from "node:assert/strict";
import { test } from "node:test";
import { formatOf } from "../../examples/reduce/formats.ts";
import { parse, reduce, withChanges } from "../../examples/reduce/overrides.ts";
import { errorOf, lines } from "../support/mod.js";

function reduced(defaults, mine, name = "values.yaml") {
  const format = formatOf(name);
  return reduce(parse(format, defaults), parse(format, mine));
}

test("what repeats a default goes, and every other line stays as it was typed", () => {
  const defaults = lines("image: { name: app, tag: '' }", "ports: [80]", "log: { level: info }");
  const mine = [
    "# Production",
    "image:",
    "    name:   'app' # as shipped",
    "    # Pinned for the audit.",
    "    tag:    1.10",
    "ports:",
    "- 80",
    "log: {level: info}",
    "extra: [ a,b ] # mine",
  ];
  assert.deepEqual(reduced(defaults, lines(...mine)), {
    text: lines(mine[0], mine[1], mine[3], mine[4], mine[8]),
    changes: ['image.tag: "" -> 1.10', 'extra: (not set) -> ["a","b"]'],
  });
});

/** A spelling, and the others that some YAML reader takes for the same value. */
const DOUBTS = [
  ["no", "false", '"no"'],
  ["off", "false", "'off'", "no"],
  ["0644", "420", "644", "0o644", '"0644"'],
  ["3:00", "180", '"3:00"'],
  ["1_000", "1000", '"1_000"'],
  ["1.0", "1", "1.00"],
  ["123456789012345678", "123456789012345679", "123456789012345680", '"123456789012345678"'],
  ["12e4567", '"12e4567"', ".inf"],
  ["2024-01-01", '"2024-01-01"'],
  ["!!binary aGk=", "aGk="],
  ["!Ref x", "x", "!Sub x"],
];

test("a scalar that readers disagree on goes only where the default is spelt the same", () => {
  for (const place of [(text) => `a: ${text}\n`, (text) => `a:\n  b: [1, ${text}, 2]\n`]) {
    for (const [spelling, ...others] of DOUBTS) {
      const mine = place(spelling);
      assert.equal(reduced(mine, mine).text, "");
      assert.equal(reduced("z: 1", mine + "z: 1\n").text, mine);
      for (const other of others.map(place)) {
        assert.equal(reduced(other, mine).text, mine);
        assert.equal(reduced(mine, other).text, other);
      }
    }
  }
});

test("a value that every reader finds equal goes, however it is spelt", () => {
  const defaults = lines("a: x", "b: true", "c: ~", "d: |", "  text", "e: [{ x: 1, y: 2 }]");
  const mine = lines("a: 'x'", "b: True", "c:", 'd: "text\\n"', "e:", "- y: 2", "  x: 1");
  assert.deepEqual(reduced(defaults, mine), { text: "", changes: [] });
});

test("a default stays where an override takes it through an anchor", () => {
  const defaults = "a: { x: 1, y: 1 }\nb: { x: 2, y: 1 }";
  const mine = lines("a: &a", "  x: 1", "  y: 1", "b:", "  <<: *a");
  assert.equal(reduced(defaults, mine + "  y: 1\n").text, mine);
  const chain = lines("a: &a 1", "b: &b [*a]", "c: *b");
  assert.equal(reduced("a: 1\nb: [1]\nc: []", chain).text, chain);
});

test("JSON and TOML are reduced in their own text, with long integers exact", () => {
  const [id, other] = ["123456789012345678", "123456789012345679"];
  const json = (b) => lines("{", `  "a": ${id},`, "  // Mine.", `  "b": ${b}`, "}");
  assert.deepEqual(reduced(json(id), json(other), "a.jsonc"), {
    text: lines("{", "  // Mine.", `  "b": ${other}`, "}"),
    changes: [`b: ${id} -> ${other}`],
  });
  const toml = (y) => lines(`a = ${id}`, "", "[t]", "x = nan", "", "[u]", `y = ${y} # mine`);
  assert.deepEqual(reduced(toml("inf"), toml("0xff"), "a.toml"), {
    text: lines("[u]", "y = 0xff # mine"),
    changes: ["u.y: Infinity -> 255"],
  });
});

test("the list of changes leads, below a line that has to be the first", () => {
  const output = (mine) => withChanges(reduced("a: 1", mine), "#");
  assert.equal(output("# Mine\r\na: 2\r\n"), "# a: 1 -> 2\r\n# Mine\r\na: 2\r\n");
  assert.equal(output("#cloud-config\na: 2\n"), "#cloud-config\n# a: 1 -> 2\na: 2\n");
  assert.equal(output('a: "x\\n\\u2028"'), '# a: 1 -> "x\\n\\u2028"\na: "x\\n\\u2028"');
});

test("a bad entry is refused with its path and its line", () => {
  const texts = {
    "a.yaml": "t:\n  a: 1\n  a: 2",
    "a.json": '{"t":{\n"a":1,\n"a":2}}',
    "a.toml": "[t]\na = 1\na = 2",
  };
  for (const [name, text] of Object.entries(texts)) {
    const [{ path, message, line }] = errorOf(() => parse(formatOf(name), text)).issues;
    assert.deepEqual([path, message, line], [["t", "a"], "duplicate key", 3]);
  }
});
