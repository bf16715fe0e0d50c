// An imported type with the rest of the library.
import assert from "node:assert/strict";
import { test } from "node:test";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type as ark } from "arktype";
import * as v from "valibot";
import * as z from "zod";
import {
  applyOverrides,
  changes,
  defineStruct,
  field,
  fields,
  fromJson,
  overridesOf,
  toJson,
  withMigrations,
} from "@defaulted/defaulted";
import { fromStandardSchema, toJsonSchema } from "@defaulted/defaulted/schema";
import { fromEnv, toEnv } from "@defaulted/defaulted/serde-env";
import { fromToml, updateToml } from "@defaulted/defaulted/serde-toml";
import { fromSearchParams, toSearchParams } from "@defaulted/defaulted/serde-url";
import { fromYaml, updateYaml, yamlTemplate } from "@defaulted/defaulted/serde-yaml";
import { errorOf, lines, problemsOf } from "./support/mod.js";

const LOW = "is below 1";
const toMs = (seconds) => seconds * 1000;
const isRange = ({ from, to }) => from <= to;

const SCHEMAS = {
  zod: z.object({
    name: z.string().trim().describe("Who it is.").default("app"),
    timeout: z.number().transform(toMs).prefault(5),
    server: z.object({
      host: z.string().default("h"),
      port: z.number().min(1, LOW).default(80),
    }).prefault({}),
    range: z.object({ from: z.number(), to: z.number() }).refine(isRange, "is backwards")
      .optional(),
    steps: z.array(z.object({ name: z.string().default(""), n: z.number().min(1, LOW).optional() }))
      .default([]),
  }),
  Valibot: toStandardJsonSchema(v.object({
    name: v.optional(v.pipe(v.string(), v.description("Who it is."), v.trim()), "app"),
    timeout: v.optional(v.pipe(v.number(), v.transform(toMs)), 5),
    server: v.optional(
      v.object({
        host: v.optional(v.string(), "h"),
        port: v.optional(v.pipe(v.number(), v.minValue(1, LOW)), 80),
      }),
      {},
    ),
    range: v.optional(
      v.pipe(v.object({ from: v.number(), to: v.number() }), v.check(isRange, "is backwards")),
    ),
    steps: v.optional(
      v.array(v.object({
        name: v.optional(v.string(), ""),
        n: v.optional(v.pipe(v.number(), v.minValue(1, LOW))),
      })),
      [],
    ),
  })),
  ArkType: ark({
    name: ark("string").describe("Who it is.").pipe((s) => s.trim()).default("app"),
    timeout: ark("number").pipe(toMs).default(5),
    server: ark({
      host: "string = 'h'",
      port: ark("number >= 1").configure({ message: LOW }).default(80),
    }).default(() => ({})),
    "range?": ark({ from: "number", to: "number" })
      .narrow((range, context) => isRange(range) || context.reject({ message: "is backwards" })),
    steps: ark({
      "+": "delete",
      name: "string = ''",
      "n?": ark("number >= 1").configure({ message: LOW }),
    }).array().default(() => []),
  }),
};

const DEFAULTS = { name: "app", timeout: 5000, server: { host: "h", port: 80 }, steps: [] };
const withPort = (port) => ({ ...DEFAULTS, server: { host: "h", port } });

for (const [library, schema] of Object.entries(SCHEMAS)) {
  const type = fromStandardSchema(schema);
  const Checked = fromStandardSchema(schema, { validate: true });

  test(`a ${library} schema has defaults, fields with descriptions, and changes`, () => {
    assert.deepEqual([type.default(), fromYaml(type, "")], [DEFAULTS, DEFAULTS]);
    const byPath = Object.fromEntries(fields(type).map((info) => [info.path.join("."), info]));
    assert.equal(byPath.name.description, "Who it is.");
    assert.deepEqual([byPath["server.port"].kind, byPath["server.port"].default], ["number", 80]);
    assert.equal(byPath.timeout.default, 5000);
    assert.deepEqual(changes(type, withPort(1)), [
      { path: ["server", "port"], default: 80, value: 1 },
    ]);
    assert.equal(toJsonSchema(type).properties.timeout.default, 5);
  });

  test(`a template of a ${library} schema shows inputs, and reads as the defaults`, () => {
    const text = yamlTemplate(type);
    assert.match(text, /Who it is\..*timeout: 5\n/s);
    assert.deepEqual(fromYaml(type, text), DEFAULTS);
  });

  test(`the layers of a ${library} schema merge, and are parsed once`, () => {
    const layers = ["timeout: 2\nserver: { host: a }", "name: ' b '\nserver: { port: 1 }"]
      .map((text) => fromYaml(overridesOf(type), text));
    assert.deepEqual(applyOverrides(type, ...layers), {
      name: "b",
      timeout: 2000,
      server: { host: "a", port: 1 },
      steps: [],
    });
  });

  test(`a ${library} refinement looks at the merged layers`, () => {
    const layers = [{ range: { from: 2 } }, { range: { to: 1 } }];
    assert.deepEqual(problemsOf(() => applyOverrides(Checked, ...layers)), [
      "$.range: is backwards",
    ]);
    const mended = applyOverrides(Checked, ...layers, { range: { to: 3 } });
    assert.deepEqual(mended.range, { from: 2, to: 3 });
  });

  test(`a ${library} schema reads and writes the environment and URLs`, () => {
    const variables = { APP_TIMEOUT: "2", APP_SERVER_PORT: "1" };
    const value = { ...withPort(1), timeout: 2000 };
    assert.deepEqual(fromEnv(type, variables, { prefix: "APP_" }), value);
    assert.deepEqual(toEnv(type, value, { prefix: "APP_" }), variables);
    assert.deepEqual(fromSearchParams(type, "timeout=2&server.port=1"), value);
    assert.deepEqual(fromSearchParams(type, toSearchParams(type, value)), value);
    assert.deepEqual(fromEnv(type, {}, { prefix: "APP_" }), DEFAULTS);
  });

  test(`a ${library} schema takes migrations`, () => {
    const migrated = withMigrations(type, [
      { from: "port", to: "server.port" },
      { from: "wait", to: "timeout" },
    ]);
    const text = lines("port: 1", "wait: 2");
    const value = fromYaml(migrated, text);
    assert.deepEqual(value, { ...withPort(1), timeout: 2000 });
    assert.equal(
      updateYaml(migrated, text, value, { migrate: true }).split("\n").sort().join(),
      ",  port: 1,server:,timeout: 2",
    );
  });

  test(`an edit leaves the text of a ${library} transform as it is`, () => {
    const text = lines("name: ' a ' # padded", "timeout: 2", "server:", "  port: 1");
    const edited = (value) => ({ ...value, server: { host: "h", port: 2 } });
    assert.equal(
      updateYaml(type, text, edited(fromYaml(type, text))),
      text.replace("port: 1", "port: 2"),
    );
    const toml = lines("timeout = 2", "[server]", "port = 1");
    assert.equal(updateToml(type, toml, edited(fromToml(type, toml))), toml.replace("= 1", "= 2"));
    const slower = { ...fromYaml(type, text), timeout: 3000 };
    assert.match(problemsOf(() => updateYaml(type, text, slower))[0], /^\$\.timeout: .*transforms/);
  });

  test(`pruning a text of a ${library} schema removes the defaults alone`, () => {
    const text = lines("timeout: 5", "server:", "  port: 80", "steps:", "- run: one");
    const pruned = updateYaml(type, text, fromYaml(type, text), { prune: true });
    assert.equal(pruned, lines("steps:", "- run: one"));
  });

  test(`undeclared keys stay with their items under a ${library} schema`, () => {
    for (const own of [type, Checked]) {
      const edit = (change, ...items) => {
        const text = lines("steps:", ...items);
        const value = fromYaml(own, text);
        change(value.steps);
        return updateYaml(own, text, value).split("\n").slice(1, -1);
      };
      const two = ["- run: one", "- run: two"];
      assert.deepEqual(edit((steps) => steps.shift(), ...two), ["- run: two"]);
      const nameAndPush = (steps) => {
        steps[0].name = "b";
        steps.push({ name: "c" });
      };
      assert.deepEqual(edit(nameAndPush, "- name: a", "  run: one"), [
        "- name: b",
        "  run: one",
        "- name: c",
      ]);
      const { steps } = fromYaml(Untyped, lines("steps:", ...edit(nameAndPush, ...two)));
      assert.deepEqual(steps, [{ name: "b", run: "one" }, { run: "two" }, { name: "c" }]);
    }
  });

  test(`with validate, a ${library} refinement fails with its message and its place`, () => {
    const text = lines("name: a", "server:", "  port: 0");
    assert.equal(fromYaml(type, text).server.port, 0);
    assert.deepEqual(errorOf(() => fromYaml(Checked, text)).issues, [
      { path: ["server", "port"], message: LOW, line: 3, column: 9 },
    ]);
    assert.deepEqual(problemsOf(() => toJson(Checked, withPort(0))), [`$.server.port: ${LOW}`]);
  });

  test(`under onIssue, a ${library} refinement costs its own entry alone`, () => {
    const text = lines(
      "name: ' a '",
      "server: { host: b, port: 0 }",
      "range: { from: 2, to: 1 }",
      "steps:",
      "- 5",
      "- { name: c, n: 0 }",
    );
    const issues = [];
    const onIssue = ({ path, message, line }) => issues.push([line, path.join("."), message]);
    const value = fromYaml(Checked, text, { onIssue });
    assert.deepEqual(value, {
      name: "a",
      timeout: 5000,
      server: { host: "b", port: 80 },
      steps: [{ name: "c" }],
    });
    assert.deepEqual(issues, [
      [2, "server.port", LOW],
      [3, "range", "is backwards"],
      [5, "steps.0", "expected an object, found a number"],
      [6, "steps.1.n", LOW],
    ]);
    assert.equal(
      updateYaml(Checked, text, { ...value, name: "d" }, { onIssue }),
      text.replace(" a ", "d"),
    );
  });

  test(`a ${library} schema is a field, and takes a default that cascades`, () => {
    const Outer = defineStruct({ a: type, b: field(type, { default: withPort(443) }) });
    assert.equal(toJson(Outer, Outer.default()), "{}");
    const value = fromJson(Outer, '{"a":{"timeout":1},"b":{"name":" x "}}');
    assert.deepEqual(value, {
      a: { ...DEFAULTS, timeout: 1000 },
      b: { ...withPort(443), name: "x" },
    });
    assert.deepEqual(fromJson(Outer, toJson(Outer, value)), value);
  });
}

const Untyped = fromStandardSchema(z.looseObject({}));

test("a refinement of a whole zod schema is asked of an empty file too", () => {
  const schema = z.object({ a: z.string().optional() }).refine(({ a }) => a, "needs a");
  const type = fromStandardSchema(schema, { validate: true });
  assert.match(problemsOf(() => fromYaml(type, ""))[0], /needs a/);
});

test("undeclared keys stay with their items inside a zod transform", () => {
  const steps = z.array(z.object({ name: z.string().default("") }));
  const type = fromStandardSchema(z.object({ steps }).transform((value) => ({ ...value })));
  const text = lines("steps:", "- run: one", "- run: two");
  const value = fromYaml(type, text);
  value.steps.shift();
  assert.equal(updateYaml(type, text, value), lines("steps:", "- run: two"));
});

test("a transformed section that is default keeps its undeclared keys", () => {
  const port = z.object({ port: z.number().default(80) }).transform(({ port }) => port);
  const server = z.object({ port: port.prefault({}), n: z.number().default(0) }).prefault({});
  const type = fromStandardSchema(z.object({ server }));
  const kept = lines("server:", "  port:", "    other: 1");
  for (const prune of [false, true]) {
    assert.equal(updateYaml(type, kept + "  n: 1\n", type.default(), { prune }), kept);
  }
});

test("an update that a preprocess would undo is an error", () => {
  const server = z.object({ host: z.string().default("h") });
  const renaming = z.preprocess((data) => data.old ? { host: data.old } : data, server);
  const type = fromStandardSchema(z.object({ server: renaming }));
  const text = lines("server:", "  old: a");
  assert.deepEqual(fromYaml(type, text), { server: { host: "a" } });
  assert.deepEqual(applyOverrides(type, fromYaml(overridesOf(type), text)), fromYaml(type, text));
  for (const host of ["h", "b"]) {
    assert.match(
      problemsOf(() => updateYaml(type, text, { server: { host } }))[0],
      /cannot be edited/,
    );
  }
});

test("a template leaves a blank for a required key, whatever its schema makes of one", () => {
  const object = z.object({
    home: z.url().transform((text) => new URL(text)),
    name: z.string().trim().min(1),
  });
  const schemas = [
    object,
    object.transform(({ home, name }) => ({ name, host: home.host })),
    ark({ home: "string.url.parse", name: "string > 0" }),
  ];
  for (const schema of schemas) {
    const text = yamlTemplate(fromStandardSchema(schema, { validate: true }));
    assert.deepEqual(fromYaml(Untyped, text), { home: "", name: "" });
  }
  const db = z.discriminatedUnion("kind", [z.object({ kind: z.literal("pg"), url: z.url() })]);
  const text = yamlTemplate(fromStandardSchema(z.object({ db }), { validate: true }));
  assert.deepEqual(fromYaml(Untyped, text), { db: { kind: "pg", url: "" } });
});

test("fromStandardSchema() refuses a validate that is no boolean", () => {
  assert.throws(() => fromStandardSchema(z.string(), { validate: "yes" }), /must be a boolean/);
});
