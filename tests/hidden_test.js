// Which entry of a text an item of the value is, by example.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as z from "zod";
import {
  array,
  compile,
  defineStruct,
  fromJson,
  map,
  record,
  string,
  tuple,
  union,
} from "@defaulted/defaulted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import { fromYaml, updateYaml, yamlMapping } from "@defaulted/defaulted/serde-yaml";
import { errorOf, lines } from "./support/mod.js";

const open = { unknownKeys: "ignore" };
const Step = defineStruct({ name: "" }, open);
const Steps = array(Step);
const Services = record(defineStruct({ image: "", port: 0 }, open));
const TWO = lines("- run: one", "- run: two");
const NAMED = lines("- name: a", "  run: one");

/** Reads, has `edit` change the value or its copy, and updates. */
function edit(type, text, change, prepare = (value) => value) {
  const value = prepare(fromYaml(type, text));
  change(value);
  return updateYaml(type, text, value);
}

const renameAndPush = (steps) => {
  steps[0].name = "b";
  steps.push({ name: "c" });
};

const rename = (from, to) => (entries) => {
  entries[to] = entries[from];
  delete entries[from];
};

test("removing an item removes that item, though the type shows nothing of it", () => {
  for (const type of [Steps, compile(Steps)]) {
    assert.equal(edit(type, TWO, (steps) => steps.shift()), lines("- run: two"));
    assert.equal(edit(type, TWO, (steps) => steps.pop()), lines("- run: one"));
  }
});

test("an item that changes beside a new one keeps its undeclared keys", () => {
  assert.equal(edit(Steps, NAMED, renameAndPush), lines("- name: b", "  run: one", "- name: c"));
  assert.equal(
    edit(Steps, TWO, renameAndPush),
    lines("- run: one", "  name: b", "- run: two", "- name: c"),
  );
});

test("on a copy, those edits are errors that name the list and the way out", () => {
  const type = defineStruct({ steps: Steps });
  for (const [text, change] of [[TWO, (steps) => steps.shift()], [NAMED, renameAndPush]]) {
    const call = () =>
      edit(type, "steps:\n" + text, (value) => change(value.steps), structuredClone);
    assert.match(
      errorOf(call).message,
      /\$\.steps: cannot tell which item of this list is meant.*not copies.*separate updates \(line 2/,
    );
  }
});

test("a doubt about a comment alone is no error", () => {
  const text = lines("# first", "- name: a");
  assert.deepEqual(fromYaml(Steps, edit(Steps, text, renameAndPush, structuredClone)), [
    { name: "b" },
    { name: "c" },
  ]);
});

test("a new object in the very place of an item is an edit of that item", () => {
  assert.equal(
    edit(Steps, TWO, (steps) => steps[1] = { ...steps[1], name: "b" }),
    TWO + "  name: b\n",
  );
});

test("an entry that moves to another key changes in its key alone", () => {
  const text = lines("web:", "  image: a", "  ports: [80]");
  for (const prepare of [undefined, structuredClone]) {
    assert.equal(edit(Services, text, rename("web", "app"), prepare), text.replace("web", "app"));
  }
  const untyped = lines("old:", "  py: 3.10 # keep");
  assert.equal(edit(yamlMapping(), untyped, rename("old", "new")), untyped.replace("old", "new"));
});

test("copies that trade one value keep their keys, and those that trade more are in doubt", () => {
  const swap = (entries) => [entries.a, entries.b] = [entries.b, entries.a];
  const text = lines("a: { port: 1, note: x }", "b: { port: 2, note: y }");
  assert.equal(
    edit(Services, text, swap, structuredClone),
    lines("a: { port: 2, note: x }", "b: { port: 1, note: y }"),
  );
  const richer = text.replace("port: 1", "image: i, port: 1");
  assert.match(errorOf(() => edit(Services, richer, swap, structuredClone)).message, /which entry/);
});

test("the entries of a Map and the items of a tuple are known again too", () => {
  const moved = edit(map(string(), Step), lines("a:", "  run: one"), (entries) => {
    entries.set("b", entries.get("a")).delete("a");
  });
  assert.equal(moved, lines("b:", "  run: one"));
  assert.equal(
    edit(tuple([Step, Step]), TWO, (pair) => pair.reverse()),
    lines("- run: two", "- run: one"),
  );
});

test("an object is found in a text that has changed since it was read", () => {
  const steps = fromYaml(Steps, TWO);
  steps.shift();
  steps[0].name = "b";
  assert.equal(
    updateYaml(Steps, lines("# new", "- run: two", "- run: one"), steps),
    lines("# new", "- run: two", "  name: b"),
  );
});

test("an object from another text is not taken for the entry at its offset", () => {
  const steps = fromYaml(Steps, lines("- name: a", "  run: 1", "- name: b", "  run: 2"));
  const text = lines("- name: b", "  run: 3", "- name: a", "  run: 4");
  assert.equal(updateYaml(Steps, text, [steps[0]]), lines("- name: a", "  run: 4"));
});

test("an object that stands twice in the value has its keys twice", () => {
  assert.equal(edit(Steps, NAMED, (steps) => steps.push(steps[0])), NAMED + NAMED);
});

test("what a read hands out is plain", () => {
  const steps = fromYaml(Steps, NAMED);
  assert.deepEqual(Reflect.ownKeys(steps[0]), ["name"]);
  assert.deepEqual(steps, fromJson(Steps, '[{"name":"a"}]'));
});

test("a copy that is all defaults does not get the keys of the item whose place it takes", () => {
  const steps = array(defineStruct({ env: Step }, open));
  const text = lines("a: [{ env: {} }]", "b: [{ env: { name: x, run: one } }]");
  const move = (value) => value.b = [value.a.pop()];
  const call = () => edit(defineStruct({ a: steps, b: steps }), text, move, structuredClone);
  assert.match(errorOf(call).message, /cannot tell whether this entry/);
});

test("a copy that moves into a codec which encodes to new objects is in doubt", () => {
  const rows = z.array(z.object({ name: z.string() }));
  const boxed = z.codec(rows, z.object({ list: z.any() }), {
    decode: (list) => ({ list }),
    encode: ({ list }) => list.map((row) => ({ ...row })),
  });
  const type = fromStandardSchema(z.object({ rows, boxed }));
  const text = lines("rows: [{ name: a, run: one }]", "boxed: [{ name: b }]");
  const move = (value) => value.boxed.list.push({ ...value.rows.pop() });
  assert.match(errorOf(() => edit(type, text, move)).message, /cannot tell whether this entry/);
});

test("a default section of a new item in a union does not get the keys of a removed one", () => {
  const steps = array(union([defineStruct({ name: "", n: 0, env: Step }), string()]));
  const text = lines("a: [{ name: x, env: { run: one } }]", "b: []");
  const updated = edit(defineStruct({ a: steps, b: steps }), text, ({ a, b }) => {
    a.pop();
    b.push({ name: "y", n: 1, env: { name: "" } });
  });
  assert.doesNotMatch(updated, /run/);
});

test("copies that two lists have swapped are in doubt, unless they differ in one value", () => {
  const rows = array(defineStruct({ name: "", n: 0 }, open));
  const type = defineStruct({ a: rows, b: rows });
  const swap = (value) => [value.a, value.b] = [value.b, value.a];
  const text = lines("a: [{ n: 1, run: one }]", "b: [{ n: 2, run: two }]");
  assert.equal(
    edit(type, text, swap, structuredClone),
    lines("a: [{ n: 2, run: one }]", "b: [{ n: 1, run: two }]"),
  );
  const richer = text.replace("n: 1", "name: x, n: 1");
  assert.match(errorOf(() => edit(type, richer, swap, structuredClone)).message, /cannot tell/);
});

test("an object that remembers its entry is still a plain object", () => {
  const steps = fromYaml(Steps, NAMED);
  assert.deepEqual(Reflect.ownKeys(steps), ["0", "length"]);
  assert.deepEqual(Reflect.ownKeys(steps[0]), ["name"]);
  assert.equal(Object.getPrototypeOf(steps[0]), Object.prototype);
});

test("an item that is frozen after the read is still known by its entry", () => {
  const steps = fromYaml(Steps, TWO).map(Object.freeze);
  assert.equal(updateYaml(Steps, TWO, steps.slice(1)), lines("- run: two"));
});
