import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import {
  array,
  defineStruct,
  optional,
  record,
  string,
  withMigrations,
} from "@defaulted/defaulted";
import { fromYaml, updateYaml, yamlMapping } from "@defaulted/defaulted/serde-yaml";
import { assertYamlEdit as assertEdit } from "./support/edits.js";
import { lines } from "./support/mod.js";
import { property } from "./support/property.js";
import { parse } from "./support/yaml.js";

const Service = defineStruct({
  image: "",
  port: 0,
  user: optional(string()),
  env: record(string()),
  jobs: array(defineStruct({ tries: 1 })),
});
const OnlyBase = defineStruct({ base: Service }, { unknownKeys: "ignore" });

const BASE = lines(
  "base: &base",
  "  image: &image 'v1' # pinned",
  "  user: root",
  "  env: &env",
  "    A: a",
  "    B: b",
  "  jobs:",
  "    - tries: 2",
  "    - tries: 3",
);
const FOLLOWERS = lines(
  "web:",
  "  <<: *base",
  "  env:",
  "    <<: [*env]",
  "    C: c",
  "copy: *base",
  "images: [*image]",
);

const EDITS = {
  "a change": [(base) => base.image = "v2", "'v1'", "'v2'"],
  "a new key": [(base) => base.env.Z = "z", "B: b\n", "B: b\n    Z: z\n"],
  "a new item": [(base) => base.jobs.push({ tries: 4 }), "3\n", "3\n    - tries: 4\n"],
  "a removed key": [(base) => delete base.env.B, "    B: b\n", ""],
  "a removed optional key": [(base) => delete base.user, "  user: root\n", ""],
  "a removed item": [(base) => base.jobs.pop(), "    - tries: 3\n", ""],
  "an emptied mapping": [(base) => base.env = {}, "\n    A: a\n    B: b", " {}"],
  "a return to the default": [(base) => base.image = "", "'v1'", "''"],
  "a return to the default in an item": [(base) => base.jobs[0].tries = 1, "tries: 2", "tries: 1"],
};

for (const [name, [edit, from, to]] of Object.entries(EDITS)) {
  test(`undeclared sections keep their bytes, and follow ${name} in their anchor`, () => {
    const after = BASE.replace(from, to);
    assertEdit(OnlyBase, BASE + FOLLOWERS, ({ base }) => edit(base), after + FOLLOWERS);
  });
}

test("an anchor whose settings are all back at their defaults stays for undeclared sections", () => {
  const text = (image) => lines("base: &base", `  image: ${image}`, "web:", "  <<: *base");
  assertEdit(OnlyBase, text("v1"), ({ base }) => base.image = "", text('""'));
  assertEdit(OnlyBase, text('""'), () => {}, text('""'), { prune: true });
});

test("an undeclared section gets the content of an anchor that is removed", () => {
  const Named = defineStruct({ all: record(Service) }, { unknownKeys: "ignore" });
  const before = lines("all:", "  a: &a", "    port: 1", "  b: {}", "web: *a");
  const after = lines("all:", "  b: {}", "web:", "  port: 1");
  assertEdit(Named, before, ({ all }) => delete all.a, after);
});

test("a template under an undeclared key means the same where its alias is written out", () => {
  const Named = defineStruct({ all: record(defineStruct({}, { unknownKeys: "ignore" })) }, {
    unknownKeys: "ignore",
  });
  const before = lines("all:", "  a: &a", "    x: {{ y }}", "  b: {}", "web: *a");
  const after = lines("all:", "  b: {}", "web:", "  x: {{y: null}: null}");
  assertEdit(Named, before, ({ all }) => delete all.a, after);
});

const MERGED = lines("base: &base", "  image: v1", "web:", "  <<: *base");

test("an anchor and a merge that change alike take one line", () => {
  for (const type of [record(Service), yamlMapping()]) {
    const change = ({ base, web }) => base.image = web.image = "v2";
    assertEdit(type, MERGED, change, MERGED.replace("v1", "v2"));
    const add = ({ base, web }) => base.port = web.port = 2;
    assertEdit(type, MERGED, add, MERGED.replace("v1", "v1\n  port: 2"));
  }
});

test("a declared merge does not gain a key that its anchor alone is given", () => {
  const add = ({ base }) => base.port = 2;
  assertEdit(record(Service), MERGED, add, MERGED.replace("v1", "v1\n  port: 2") + "  port: 0\n");
  const apart = lines("base:", "  <<: &base", "    image: v1", "  port: 2", "web:", "  <<: *base");
  assertEdit(yamlMapping(), MERGED, add, apart);
});

test("the entries of a merge that has to go keep their comments", () => {
  const before = lines("<<:", "  a: 1", "  # On b.", "  b: 1 # aside");
  assertEdit(yamlMapping(), before, (value) => delete value.a, lines("# On b.", "b: 1 # aside"));
  const Moved = withMigrations(defineStruct({ c: 0 }), [{ from: "a" }, { from: "b", to: "c" }]);
  assertEdit(Moved, before, () => {}, lines("# On b.", "c: 1 # aside"), { migrate: true });
});

const CHAIN = lines(
  "a: &a",
  "  p: 1",
  "  q: &q [1]",
  "b: &b",
  "  <<: *a",
  "  r: 1",
  "c: &c",
  "  <<: [*b, *a]",
  "  s: *q",
  "d:",
  "  <<: *c",
  "e: *b",
);
const changes = fc.array(
  fc.tuple(
    fc.constantFrom(..."abcde"),
    fc.constantFrom(..."pqrst"),
    fc.constantFrom(undefined, 1, 2, [1], [1, 2]),
  ),
  { maxLength: 5 },
);

property("any changes along a chain of merges read back in another parser", changes, (all) => {
  const value = fromYaml(yamlMapping(), CHAIN);
  for (const [section, key, data] of all) {
    if (data === undefined) delete value[section][key];
    else value[section][key] = structuredClone(data);
  }
  assert.deepEqual(parse(updateYaml(yamlMapping(), CHAIN, value), { merge: true }), value);
});

test("an alias keeps its value when an anchor that its own anchor refers to changes", () => {
  const text = lines("a: &a [1]", "b: &b [*a]", "c: &c [*b]", "d: *c");
  const value = { a: [2], b: [[2]], c: [[[2]]], d: [[[1]]] };
  assert.equal(
    updateYaml(yamlMapping(), text, value),
    lines("a: &a [2]", "b: &b [*a]", "c: &c [*b]", "d: [[[1]]]"),
  );
});
