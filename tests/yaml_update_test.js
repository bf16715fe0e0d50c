import assert from "node:assert/strict";
import { test } from "node:test";
import {
  array,
  defineEnum,
  defineStruct,
  field,
  integer,
  record,
  string,
  union,
} from "@defaulted/defaulted";
import { fromYaml, updateYaml, yamlValue } from "@defaulted/defaulted/serde-yaml";
import { lines, problemsOf } from "./support/mod.js";

const Server = defineStruct({ host: "", port: 80, tags: array(string()) });
const Config = defineStruct({ name: "", main: Server, spare: Server, env: record(string()) });

/** Asserts that, with the change that `edit` makes, the lines `before` become the lines `after`. */
function assertEdit(before, edit, after, type = Config) {
  for (const eol of ["\n", "\r\n"]) {
    const [text, expected] = [before, after].map((all) => lines(...all).replaceAll("\n", eol));
    const value = fromYaml(type, text, { unknownKeys: "ignore" });
    edit(value);
    assert.equal(updateYaml(type, text, value), expected);
  }
}

test("a changed value keeps its quotes, its spacing and its comment", () => {
  assertEdit(
    ["# top", "", "name:   'a'   # why", "main: { port: 0x51 }"],
    (value) => value.name = "it's",
    ["# top", "", "name:   'it''s'   # why", "main: { port: 0x51 }"],
  );
});

test("new keys follow the file's indentation and list style", () => {
  assertEdit(
    ["main:", "    tags:", "    - a"],
    (value) => value.spare.tags.push("b"),
    ["main:", "    tags:", "    - a", "spare:", "    tags:", "    - b"],
  );
});

test("a key changed back to its default goes, with its emptied section but not its comments", () => {
  assertEdit(
    ["name: a", "# about main", "main:", "  # about port", "  port: 1 # aside"],
    (value) => value.main.port = 80,
    ["name: a", "# about main", "  # about port"],
  );
});

test("a section stays for the sake of a pinned or an unknown key", () => {
  for (const other of ['  host: ""', "  newer: 1"]) {
    assertEdit(["main:", "  port: 1", other], (value) => value.main.port = 80, ["main:", other]);
  }
});

test("list items that did not change keep their text and comments, wherever they move", () => {
  assertEdit(
    ["main:", "  tags:", "    - 'a' # first", "    - b", "    # above c", '    - "c"'],
    (value) => value.main.tags = ["new", "c", "a"],
    ["main:", "  tags:", "    - new", "    # above c", '    - "c"', "    - 'a' # first"],
  );
});

test("map entries that did not change keep their text and comments", () => {
  assertEdit(
    ["env:", "  A: 1.10 # first", "  B: b"],
    (value) => value.env = { C: "c", A: "1.10" },
    ["env:", "  A: 1.10 # first", "  C: c"],
  );
});

test("a flow collection is edited within its brackets", () => {
  assertEdit(
    ["main: { port: 1, tags: [a, 'b'] } # why"],
    (value) => Object.assign(value.main, { host: "x,y", port: 80, tags: ["b", "c"] }),
    ["main: { tags: ['b', c], host: 'x,y' } # why"],
  );
});

test("a block scalar stays as it is beside a change, and is replaced whole when it changes", () => {
  const before = ["name: >", "  folded", "  # not a comment", "main:", "  port: 1"];
  assertEdit(before, (value) => value.main.port = 2, before.with(-1, "  port: 2"));
  assertEdit(before, (value) => value.name = "a\nb\n", [
    "name: |",
    "  a",
    "  b",
    ...before.slice(3),
  ]);
});

test("changing an anchored value leaves the fields that alias it", () => {
  assertEdit(
    ["main: &base", "  port: 1", "spare: *base"],
    (value) => value.main.port = 2,
    ["main: &base", "  port: 2", "spare:", "  port: 1"],
  );
  assertEdit(
    ["name: &n a", "main: { host: *n }"],
    (value) => value.name = "",
    ["main: { host: a }"],
  );
});

test("an alias stays where it changes along with its anchor", () => {
  assertEdit(
    ["main: &base", "  port: 1", "spare: *base"],
    (value) => value.main.port = value.spare.port = 2,
    ["main: &base", "  port: 2", "spare: *base"],
  );
});

test("a merged key is overridden in place, even by its default", () => {
  const before = ["main: &base", "  host: a", "  port: 1", "spare:", "  <<: *base"];
  assertEdit(before, (value) => value.spare.port = 80, [...before, "  port: 80"]);
  assertEdit(before, (value) => value.main.port = 2, [...before.with(2, "  port: 2"), "  port: 1"]);
  assertEdit(["main:", "  <<: { port: 1 }"], (value) => value.main.port = 2, [
    "main:",
    "  <<: { port: 1 }",
    "  port: 2",
  ]);
});

test("a changed variant leaves none of the old one's keys", () => {
  const pet = defineEnum({ Cat: { lives: 9, name: "" }, Dog: { name: "" } }, { default: "Cat" });
  assertEdit(
    ["pet:", "  type: Cat", "  lives: 3", "  name: Rex # stays"],
    (value) => value.pet = { type: "Dog", name: "Rex" },
    ["pet:", "  type: Dog", "  name: Rex # stays"],
    defineStruct({ pet }),
  );
});

test("a string in a union is quoted where it would read as an earlier member", () => {
  const type = defineStruct({ a: union([integer(), string()]) });
  assertEdit(["a: x"], (value) => value.a = "1", ['a: "1"'], type);
});

test("a generated value that the file lacks is written, so that it lasts", () => {
  let next = 0;
  const type = defineStruct({ id: field(integer(), { generate: () => ++next }) });
  const value = fromYaml(type, "# empty\n");
  assert.equal(updateYaml(type, "# empty\n", value), `# empty\nid: ${value.id}\n`);
});

test("a file without a last line end stays without one", () => {
  assert.equal(updateYaml(yamlValue(), "a: 1", { a: 1, b: 2 }), "a: 1\nb: 2");
});

test("text that cannot be read, and a value that cannot be written, are errors", () => {
  assert.match(problemsOf(() => updateYaml(Config, "name: [", Config.default()))[0], /not valid/);
  assert.match(problemsOf(() => updateYaml(Config, "main: 1", Config.default()))[0], /an object/);
  assert.match(
    problemsOf(() => updateYaml(Server, "", { ...Server.default(), port: "" }))[0],
    /port/,
  );
});

const Steps = array(defineStruct({ name: "", run: "" }));
const LINT = ["- name: lint # first", "  run: l", "  optional: true"];
const TEST = ["- name: test # second", "  run: t", "  timeout: 5"];
const EDITED = TEST.with(1, "  run: x");

test("an item that is changed and moved keeps its own comments and unknown keys", () => {
  const moves = [
    [(steps) => steps.shift(), EDITED],
    [(steps) => steps.reverse(), [...EDITED, ...LINT]],
    [(steps) => steps.splice(1, 0, { name: "a", run: "" }), [...LINT, "- name: a", ...EDITED]],
    [(steps) => steps[0].run = "t", [...LINT.with(1, "  run: t"), ...EDITED]],
  ];
  for (const [move, after] of moves) {
    assertEdit([...LINT, ...TEST], (steps) => (steps[1].run = "x", move(steps)), after, Steps);
  }
});

test("an item with nothing in common inherits only where it takes one item's place", () => {
  const renamed = ["- name: a # first", "  run: b", "  optional: true"];
  const other = { name: "a", run: "b" };
  assertEdit([...LINT, ...TEST], (steps) => steps[0] = other, [...renamed, ...TEST], Steps);
  assertEdit(
    [...LINT, ...TEST],
    (steps) => steps.splice(0, 2, other),
    ["- name: a", "  run: b"],
    Steps,
  );
});

test("a new entry goes below the comments that are indented under the one before", () => {
  const before = [
    "main:",
    "  port: 1 # a long",
    "          # remark",
    "",
    "  # tags:",
    "  #   - a",
  ];
  assertEdit([...before, "# end"], (value) => value.name = "a", [...before, "name: a", "# end"]);
  assertEdit(before, (value) => value.main.host = "a", before.toSpliced(3, 0, "  host: a"));
  const step = ["- name: a", "  # run: b"];
  assertEdit(step, (steps) => steps.push({ name: "b", run: "" }), [...step, "- name: b"], Steps);
});

test("a block scalar that changes keeps its indentation", () => {
  const before = ["name: | # why", "    a"];
  assertEdit(before, (value) => value.name += "b\n", [...before, "    b"]);
});

test("a bracket that closes under its key stays there", () => {
  const before = ["main:", "  tags: [", "    a, # why", "  ]", "name: |", "  }"];
  assertEdit(before, (value) => value.main.tags.push("b"), before.toSpliced(3, 0, "    b,"));
});
