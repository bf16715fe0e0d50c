// The options of fields and variants, in every format, with a type as it is and compiled.
import assert from "node:assert/strict";
import { test } from "node:test";
import { type as ark } from "arktype";
import * as v from "valibot";
import { z } from "zod";
import * as d from "@defaulted/defaulted";
import { defineEnum, defineStruct, field, number, string } from "@defaulted/defaulted";
import { fromYaml, toYaml } from "@defaulted/defaulted/serde-yaml";
import { FORMATS } from "./support/formats.js";
import { errorOf } from "./support/mod.js";

/** Runs `check` with the `write` and `read` of each format, for any type, and `from` plain data. */
function testEverywhere(name, check) {
  for (const [formatName, format] of Object.entries(FORMATS)) {
    test(`${name}, in ${formatName}`, () => {
      for (const prepare of [(type) => type, d.compile]) {
        const write = (type, ...rest) => format.write(prepare(type), ...rest);
        const read = (type, ...rest) => format.read(prepare(type), ...rest);
        const from = (data) => format.write(typeOf(data), data, { keepDefaults: true });
        check({ write, read, from });
      }
    });
  }
}

/** A type that writes `data` as it is. */
function typeOf(data) {
  if (Array.isArray(data)) return d.array(typeOf(data[0]));
  if (typeof data !== "object") return typeof data === "string" ? string() : number();
  return defineStruct(Object.fromEntries(Object.entries(data).map(([k, x]) => [k, typeOf(x)])));
}

/** The paths and messages of an error, without the name of a variable. */
function issuesOf(call) {
  return errorOf(call).issues.map(({ path, message }) =>
    `${path.join(".")}: ${message.replace(/ \(variables? .*\)$/, "")}`
  );
}

const Bare = defineStruct({
  size: field(14, { description: "In points." }),
  name: field("a", { rename: "title" }),
  wrap: field(true, {}),
  big: field(5n, { default: 6n }),
});

testEverywhere("field() takes a bare value for its type and default", ({ write, read, from }) => {
  assert.deepEqual(read(Bare, write(Bare, Bare.default())), {
    size: 14,
    name: "a",
    wrap: true,
    big: 6n,
  });
  const value = { size: 0, name: "", wrap: false, big: 5n };
  assert.deepEqual(read(Bare, write(Bare, value)), value);
  assert.deepEqual(write(Bare, { ...Bare.default(), name: "b" }), from({ title: "b" }));
  assert.deepEqual(issuesOf(() => read(Bare, from({ size: "big" }))), [
    "size: expected a number, found a string",
  ]);
});

const CHECKS = {
  "a function": (port) => port < 1024 ? "is reserved" : undefined,
  "a zod schema": z.number().min(1024, "is reserved").transform(() => 1),
  "a Valibot schema": v.pipe(v.number(), v.minValue(1024, "is reserved")),
};

for (const [name, check] of Object.entries(CHECKS)) {
  const Server = defineStruct({ net: defineStruct({ port: field(80, { check }) }) });
  const at = (port) => ({ net: { port } });

  testEverywhere(`${name} checks what is read and written`, ({ write, read, from }) => {
    assert.deepEqual(read(Server, write(Server, at(8080))), at(8080));
    assert.deepEqual(issuesOf(() => read(Server, from(at(81)))), ["net.port: is reserved"]);
    assert.deepEqual(issuesOf(() => write(Server, at(81))), ["net.port: is reserved"]);
    const issues = [];
    assert.deepEqual(read(Server, from(at(81)), { onIssue: (x) => issues.push(x) }), at(80));
    assert.deepEqual(issues.map(({ path }) => path), [["net", "port"]]);
  });
}

testEverywhere("a check is never asked about the default, or a value of another type", (tools) => {
  const { write, read, from } = tools;
  const asked = [];
  const Server = defineStruct({ port: field(80, { check: (port) => void asked.push(port) }) });
  const Cascaded = field(Server, { default: { port: 443 } });
  asked.length = 0;
  for (const type of [Server, Cascaded]) {
    assert.deepEqual(
      read(type, write(type, type.default(), { keepDefaults: true })),
      type.default(),
    );
    assert.deepEqual(read(type, write(type, type.default())), type.default());
    errorOf(() => read(type, from({ port: "x" })));
    errorOf(() => write(type, { port: "x" }));
  }
  const Layer = d.overridesOf(Server);
  assert.deepEqual(read(Layer, write(Layer, { port: 80 })), { port: 80 });
  assert.deepEqual(asked, []);
  read(Cascaded, from({ port: 80 }));
  assert.deepEqual([...new Set(asked)], [80]);
});

testEverywhere("a check sees the whole of a struct, a list or an item", ({ write, read, from }) => {
  const Range = defineStruct({ min: 0, max: 9 });
  const inOrder = ({ min, max }) => min > max ? "min is past max" : undefined;
  const type = defineStruct({
    range: field(Range, { check: inOrder }),
    flat: field(Range, { check: inOrder, flatten: true }),
    schema: field(Range, { check: z.object({ max: z.number().max(9, "is too large") }) }),
    list: field(d.array(number()), { check: (list) => list[1] ? "is too long" : undefined }),
    items: d.array(field(0, { check: (n) => n < 0 ? "is negative" : undefined })),
  });
  const cases = [
    [{ range: { min: 10, max: 9 } }, "range: min is past max"],
    [{ flat: { min: 10, max: 9 } }, ": min is past max", { min: 10 }],
    [{ schema: { min: 0, max: 10 } }, "schema.max: is too large"],
    [{ list: [1, 2] }, "list: is too long"],
    [{ items: [1, -1] }, "items.1: is negative"],
  ];
  for (const [change, issue, data = change] of cases) {
    assert.deepEqual(issuesOf(() => write(type, { ...type.default(), ...change })), [issue]);
    assert.deepEqual(issuesOf(() => read(type, from(data))), [issue]);
  }
});

testEverywhere("a check that throws gives an issue, without its message", (tools) => {
  const type = defineStruct({ link: field("", { check: (text) => void new URL(text) }) });
  const calls = [
    () => tools.read(type, tools.from({ link: "x" })),
    () => tools.write(type, { link: "x" }),
  ];
  for (const call of calls) assert.deepEqual(issuesOf(call), ["link: its check threw TypeError"]);
});

testEverywhere(
  "a check that gives a promise or a boolean is a TypeError",
  ({ write, read, from }) => {
    const checks = [
      [() => Promise.reject(new Error("late")), /returned a promise/],
      [z.number().refine(() => Promise.resolve(true)), /returned a promise/],
      [() => true, /return a message for a bad value/],
      [() => false, /return a message for a bad value/],
    ];
    for (const [check, message] of checks) {
      const type = defineStruct({ n: field(0, { check }) });
      assert.throws(() => read(type, from({ n: 1 }), { onIssue() {} }), {
        name: "TypeError",
        message,
      });
      assert.throws(() => write(type, { n: 1 }), { name: "TypeError", message });
    }
  },
);

test("a schema that is a function too is asked as a schema", () => {
  const type = defineStruct({ n: field(0, { check: ark("number > 5") }) });
  assert.deepEqual(d.fromJson(type, '{"n":6}'), { n: 6 });
  assert.match(issuesOf(() => d.fromJson(type, '{"n":1}'))[0], /^n: must be more than 5/);
});

test("a check outlasts field() around it, and a later one takes its place", () => {
  const Odd = field(1, { check: (n) => n % 2 ? undefined : "is even" });
  assert.deepEqual(issuesOf(() => d.toJson(field(Odd, { default: 3 }), 2)), [": is even"]);
  assert.equal(d.toJson(field(Odd, { check: () => undefined }), 2), "2");
});

const Job = defineStruct({ name: "", pid: field(7, { skip: true }) });

testEverywhere("a skipped field is never written, and never read", ({ write, read, from }) => {
  for (const keepDefaults of [false, true]) {
    assert.deepEqual(write(Job, { name: "a", pid: 1 }, { keepDefaults }), from({ name: "a" }));
  }
  const input = from({ name: "a", pid: 1 });
  assert.deepEqual(read(Job, input, { unknownKeys: "ignore" }), { name: "a", pid: 7 });
  assert.match(issuesOf(() => read(Job, input, { unknownKeys: "reject" }))[0], /unknown key/);
  assert(Job.isDefaulted({ name: "", pid: 1 }));
});

testEverywhere("a skipped field stays out in a flattened struct and in a variant", (tools) => {
  const { write, read, from } = tools;
  const type = defineStruct({
    job: field(Job, { flatten: true }),
    state: defineEnum({ Idle: {}, Run: { pid: field(7, { skip: true }) } }, { default: "Idle" }),
  });
  const withPid = (pid) => ({ job: { name: "a", pid }, state: { type: "Run", pid } });
  assert.deepEqual(write(type, withPid(1)), from({ name: "a", state: { type: "Run" } }));
  assert.deepEqual(read(type, write(type, withPid(1))), withPid(7));
});

const NAMES = {
  default: "Idle",
  renameAll: "snake_case",
  rename: { InProgress: "busy" },
  alias: { InProgress: ["Working"], Idle: ["waiting"] },
};

testEverywhere("a value is written by its rename, and read by its alias", (tools) => {
  const { write, read, from } = tools;
  const type = defineStruct({ state: defineEnum(["Idle", "InProgress", "TimedOut"], NAMES) });
  assert.deepEqual(write(type, { state: "InProgress" }), from({ state: "busy" }));
  assert.deepEqual(write(type, { state: "TimedOut" }), from({ state: "timed_out" }));
  for (const state of ["busy", "Working"]) {
    assert.deepEqual(read(type, from({ state })), { state: "InProgress" });
  }
  assert.deepEqual(issuesOf(() => read(type, from({ state: "in_progress" }))), [
    'state: expected one of "idle", "busy", "timed_out", found another string',
  ]);
});

const TAGGINGS = {
  internally: [{}, (name, fields) => ({ type: name, ...fields })],
  adjacently: [{ content: "data" }, (name, data) => ({ type: name, data })],
  externally: [{ external: true }, (name, fields) => ({ [name]: fields })],
};

for (const [name, [tagging, formOf]] of Object.entries(TAGGINGS)) {
  const fields = { taskName: "", maxTries: field(1, { rename: "tries" }) };
  const options = { ...NAMES, ...tagging, renameAllFields: "kebab-case" };
  const type = defineStruct({ state: defineEnum({ Idle: {}, InProgress: fields }, options) });
  const value = { state: { type: "InProgress", taskName: "a", maxTries: 2 } };
  const dataAs = (spelling) => ({ state: formOf(spelling, { "task-name": "a", tries: 2 }) });

  testEverywhere(`a variant tagged ${name} takes rename, alias and renameAllFields`, (tools) => {
    const { write, read, from } = tools;
    assert.deepEqual(write(type, value), from(dataAs("busy")));
    for (const spelling of ["busy", "Working"]) {
      assert.deepEqual(read(type, from(dataAs(spelling))), value);
    }
    const idle = tagging.external ? "waiting" : { type: "waiting" };
    assert.deepEqual(read(type, from({ state: idle })), type.default());
  });

  for (const [formatName, { write, update }] of Object.entries(FORMATS)) {
    if (!update) continue;
    test(`an update of ${formatName} keeps the alias of a variant tagged ${name}`, () => {
      const text = write(typeOf(dataAs("Working")), dataAs("Working"));
      const changed = { state: { ...value.state, maxTries: 3 } };
      assert.equal(update(type, text, changed), text.replace("2", "3"));
    });
  }
}

for (const [name, { write, update }] of Object.entries(FORMATS)) {
  if (!update) continue;
  test(`an update of ${name} asks a check, and leaves the key of a skipped field alone`, () => {
    const type = defineStruct({
      port: field(80, { check: CHECKS["a function"] }),
      pid: field(7, { skip: true }),
    });
    const data = { port: 8080, pid: 1 };
    const text = write(typeOf(data), data);
    assert.equal(update(type, text, { port: 9090, pid: 2 }), text.replace("8080", "9090"));
    assert.deepEqual(issuesOf(() => update(type, text, { port: 81, pid: 2 })), [
      "port: is reserved",
    ]);
  });
}

test("a variant that is renamed to a tag is written in YAML as serde writes it", () => {
  const options = { default: "Idle", external: true, rename: { Failed: "!Failed" } };
  const State = defineEnum({ Idle: {}, Failed: d.integer() }, options);
  const value = { type: "Failed", value: 2 };
  assert.equal(toYaml(State, value, { tags: true }), "!Failed 2\n");
  assert.deepEqual(fromYaml(State, "!Failed 2", { tags: true }), value);
  assert.match(issuesOf(() => fromYaml(State, "!Failed 2"))[0], /a tag that is not supported/);
});
