// Whose input a one-way transform's value is written with.
import assert from "node:assert/strict";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type as ark } from "arktype";
import * as v from "valibot";
import * as z from "zod";
import {
  array,
  compile,
  defineEnum,
  defineStruct,
  field,
  fromJson,
  map,
  number,
  optional,
  record,
  set,
  toJson,
  withMigrations,
} from "@defaulted/defaulted";
import { fromStandardSchema, toJsonSchema } from "@defaulted/defaulted/schema";
import {
  fromSearchParams,
  toSearchParams,
  updateSearchParams,
} from "@defaulted/defaulted/serde-url";
import { fromYaml, updateYaml, yamlTemplate } from "@defaulted/defaulted/serde-yaml";
import { envLayer } from "@defaulted/defaulted/settings";
import { lines, needsCodeGeneration } from "./support/mod.js";
import { opened, stored } from "./support/storage.js";
import { test } from "./support/stores.js";

const hostOf = (url) => new URL(url).host;
const Host = z.string().transform(hostOf);
const newHost = () => fromStandardSchema(Host);
const [ONE, TWO, OTHER] = ["pg://a:one@h", "pg://b:two@h", "pg://c:three@g"];
const json = JSON.stringify;
const NO_INPUT = /one way/;

const CONFIGS = {
  "a struct": () => defineStruct({ db: field(newHost(), { required: true }), port: 80 }),
  zod: () => fromStandardSchema(z.object({ db: Host, port: z.number().default(80) })),
  Valibot: () =>
    fromStandardSchema(toStandardJsonSchema(
      v.object({ db: v.pipe(v.string(), v.transform(hostOf)), port: v.optional(v.number(), 80) }),
    )),
  ArkType: () => fromStandardSchema(ark({ db: ark("string").pipe(hostOf), port: "number = 80" })),
};

for (const [name, make] of Object.entries(CONFIGS)) {
  const options = name === "ArkType" ? needsCodeGeneration : {};

  test(`toJson() writes each document's own input, in ${name}`, options, () => {
    const Config = make();
    const [first, second] = [ONE, TWO].map((db) => fromJson(Config, json({ db })));
    assert.equal(toJson(Config, first), json({ db: ONE }));
    assert.equal(toJson(Config, second), json({ db: TWO }));
  });

  test(`toJson() takes the last input for a copy alone, in ${name}`, options, () => {
    const Config = make();
    const [first, other] = [ONE, OTHER].map((db) => fromJson(Config, json({ db })));
    assert.equal(toJson(Config, { ...first, port: 1 }), json({ db: ONE, port: 1 }));
    first.db = other.db;
    assert.throws(() => toJson(Config, first), NO_INPUT);
  });

  test(`a store saves no variable's input, in ${name}`, options, async () => {
    const env = envLayer({ A_DB: ONE }, { prefix: "A_" });
    const { user, settings } = await opened(make(), json({ db: OTHER }), { above: { env } });
    await assert.rejects(settings.update((value) => void (value.db = "h")), NO_INPUT);
    await settings.set({ db: "h" }).catch(() => {});
    assert.doesNotMatch(user.text, /one/);
  });
}

test("set() of a variable's value is the one-way error", async () => {
  const Config = fromStandardSchema(z.object({ db: Host.optional() }));
  const env = envLayer({ A_DB: "pg://u:secret@h/x" }, { prefix: "A_" });
  const { user, settings } = await opened(Config, "{}", { above: { env } });
  await assert.rejects(settings.set({ db: "h" }), /\$\.db: the schema transforms this one way/);
  assert.equal(user.text, "{}");
});

test("equal items of a list keep their own inputs, also where they move", () => {
  const Hosts = array(newHost());
  const hosts = fromJson(Hosts, json([ONE, TWO, OTHER]));
  assert.equal(toJson(Hosts, hosts), json([ONE, TWO, OTHER]));
  assert.equal(toJson(Hosts, [...hosts]), json([ONE, TWO, OTHER]));
  assert.equal(toJson(Hosts, hosts.sort()), json([OTHER, ONE, TWO]));
});

test("it is an error to remove one of two equal items with different inputs", () => {
  const Hosts = array(newHost());
  const text = json([ONE, TWO]);
  const hosts = fromJson(Hosts, text);
  hosts.shift();
  assert.throws(() => toJson(Hosts, hosts), NO_INPUT);
  assert.throws(() => updateYaml(Hosts, text, hosts), NO_INPUT);
  assert.throws(() => updateYaml(Hosts, text, [...hosts]), NO_INPUT);
});

test("an item that is left out gives its input to no other", () => {
  const Hosts = array(newHost());
  const hosts = fromJson(Hosts, json([5, ONE, TWO]), { onIssue() {} });
  assert.equal(toJson(Hosts, hosts), json([ONE, TWO]));
});

test("sets, maps and renamed keys keep their inputs", () => {
  const Lower = z.record(z.string().transform((key) => key.toLowerCase() + "!"), z.number());
  const cases = [
    [set(newHost()), [ONE], [TWO]],
    [map(number(), newHost()), [[1.5, ONE], [2.5, TWO]], [[1.5, TWO], [2.5, ONE]]],
    [map(newHost(), number()), { [ONE]: 1 }, { [TWO]: 1 }],
    [fromStandardSchema(Lower), { Key: 1 }, { KEY: 1 }],
    [fromStandardSchema(z.tuple([Host], Host)), [ONE, TWO], [TWO, ONE]],
    [fromStandardSchema(z.object({ a: z.email().catch("none") })), { a: "one" }, { a: "two" }],
  ];
  for (const [type, ours, theirs] of cases) {
    const [value] = [ours, theirs].map((data) => fromJson(type, json(data)));
    const expected = ours.a ? [json(ours), "{}"] : [json(ours)];
    assert(expected.includes(toJson(type, value)), toJson(type, value));
  }
});

test("an update moves an input to another key, and does not copy it there", () => {
  const Hosts = record(newHost());
  const text = lines(`a: ${ONE}`);
  assert.equal(updateYaml(Hosts, text, { b: "h" }), lines(`b: ${ONE}`));
  assert.throws(() => updateYaml(Hosts, text, { b: "h", a: "h" }), /\$\.b: .* one way/);
});

test("an input that is only its value's text may be used twice", () => {
  const Ports = array(fromStandardSchema(z.string().transform(Number)));
  const ports = fromYaml(Ports, "[80]");
  ports.push(80);
  assert.equal(toJson(Ports, ports), '["80","80"]');
  assert.deepEqual(fromYaml(Ports, updateYaml(Ports, "[80]", [80, 80])), [80, 80]);
});

test("copies of rows keep their inputs where they are changed and reversed", () => {
  const row = { zod: z.object({ name: z.string(), db: Host, n: z.number().default(0) }) };
  row.valibot = v.object({
    name: v.string(),
    db: v.pipe(v.string(), v.transform(hostOf)),
    n: v.optional(v.number(), 0),
  });
  for (const schema of [z.array(row.zod), toStandardJsonSchema(v.array(row.valibot))]) {
    const Rows = fromStandardSchema(schema);
    const text = json([{ name: "a", db: ONE }, { name: "b", db: TWO }]);
    const rows = fromYaml(Rows, text).map((row) => ({ ...row, n: 1 })).reverse();
    assert.deepEqual(JSON.parse(toJson(Rows, fromYaml(Rows, updateYaml(Rows, text, rows)))), [
      { name: "b", db: TWO, n: 1 },
      { name: "a", db: ONE, n: 1 },
    ]);
  }
});

test("update() sets a list whole, with the inputs of a lower layer", async () => {
  const Config = fromStandardSchema(z.object({ dbs: z.array(Host).default([]) }));
  const below = { system: stored(json({ dbs: [ONE, OTHER] })).layer };
  const above = { project: stored(json({ dbs: [TWO] })).layer };
  const { user, settings } = await opened(Config, "", { below, above });
  await settings.update((value) => void (value.dbs = value.dbs.filter((x) => x === "h")), "user");
  assert.equal(user.text, json({ dbs: [ONE] }));
});

test("a default is not shown with a document's input", () => {
  const Config = fromStandardSchema(z.object({ db: Host.default("h") }));
  const missing = fromJson(Config, "{}");
  fromJson(Config, json({ db: ONE }));
  const written = [yamlTemplate(Config), json(toJsonSchema(Config))];
  for (const text of [...written, toJson(Config, missing, { keepDefaults: true })]) {
    assert.doesNotMatch(text, /one/);
  }
});

test("a migration's result gets no input of another document", () => {
  const Config = withMigrations(defineStruct({ db: field(newHost(), { default: "x" }) }), [
    { from: "host", to: "db", type: field("", {}), convert: (host) => host },
  ]);
  fromJson(Config, json({ db: ONE }));
  assert.throws(() => fromJson(Config, '{"host":"h"}'), /after its migration/);
});

test("an update writes the inputs of a map inside an object that is transformed", () => {
  const Held = fromStandardSchema(
    z.object({ dbs: z.map(z.string(), Host) }).transform((held) => ({ held })),
  );
  const text = json({ dbs: { a: ONE, b: TWO } });
  const updated = updateYaml(Held, "dbs: {}", fromJson(Held, text));
  assert.equal(toJson(Held, fromYaml(Held, updated)), text);
});

test("set() saves no input of a variable that sets one key of an enum", async () => {
  const Db = defineEnum({ On: { url: field(newHost(), { required: true }) } }, { default: "On" });
  const env = envLayer({ A_DB_TYPE: "On", A_DB_URL: ONE }, { prefix: "A_" });
  const { settings } = await opened(defineStruct({ db: optional(Db) }), "", { above: { env } });
  await assert.rejects(settings.set({ db: settings.value.db }), NO_INPUT);
});

test("a compiled type writes each entry of a copy with the input that the entry had", () => {
  const Entry = z.object({ db: Host });
  const entries = [{ db: ONE }, { db: TWO }];
  const byName = { a: entries[0], b: entries[1] };
  const cases = [
    [z.array(Entry), entries],
    [z.object({ a: Entry, b: Entry }), byName],
    [z.object({}).catchall(Entry), byName],
  ];
  for (const [schema, data] of cases) {
    const type = compile(fromStandardSchema(schema));
    assert.equal(toJson(type, structuredClone(fromJson(type, json(data)))), json(data));
  }
});

test("a tuple's last item that equals its fallback keeps its input through an edit", () => {
  const last = Host.transform((host) => ({ host })).catch({ host: "h" });
  const type = fromStandardSchema(z.object({ a: z.tuple([z.number(), last]) }));
  const value = fromJson(type, '{"a":[2]}');
  assert.equal(updateYaml(type, "a: [1, pg://me:secret@h]\n", value), "a: [2, pg://me:secret@h]\n");
});

test("set() of a higher layer's list saves none of its inputs", async () => {
  const type = defineStruct({ all: array(array(newHost())) });
  const [other, high] = ["pg://me:mine@other", stored(json({ all: [[TWO]] })).layer];
  const text = json({ all: [[ONE, other], [ONE, other, other]] });
  const { user, settings } = await opened(type, text, { above: { high } });
  await settings.set(settings.inspect("").layers.high, "user");
  assert.equal(user.text, json({ all: [[ONE]] }));
});

test("in a URL, equal results of a one-way transform each keep their own list or object", () => {
  const login = z.object({
    host: z.string(),
    user: z.string().optional(),
    pin: z.int().default(0),
  });
  const logins = ["host=h&user=me", "host=h&pin=1234"];
  const cases = [
    [login.transform(({ host }) => host), logins],
    [z.record(z.string(), z.string()).transform(({ host }) => host), logins],
    [z.array(z.string()).transform(([first]) => first), ["=h", "=h&=secret"]],
    [z.array(login).transform(([{ host }]) => host), ["0.host=h", "0.host=h&1.host=secret"]],
  ];
  for (const [db, inputs] of cases) {
    const type = fromStandardSchema(z.object({ rows: z.array(z.object({ db })) }));
    const queryOf = (rows) =>
      rows.map((row, i) => row.replace(/(?<=^|&)/g, `rows.${i}.db.`).replaceAll(".=", "=")).join(
        "&",
      );
    for (const rows of [inputs, inputs.toReversed()]) {
      const query = queryOf(rows);
      const value = fromSearchParams(type, query);
      assert.equal(String(toSearchParams(type, value)), query);
      for (const prune of [false, true]) {
        assert.equal(String(updateSearchParams(type, query, value, { prune })), query);
        const shorter = updateSearchParams(type, query, { rows: value.rows.slice(1) }, { prune });
        assert.equal(String(shorter), queryOf(rows.slice(1)));
      }
    }
  }
});

test("an edit gives two equal lists their own inputs, where one list of the text equals both", () => {
  const code = v.pipe(v.string(), v.transform((url) => hostOf(url).charCodeAt(0)));
  const type = fromStandardSchema(toStandardJsonSchema(v.object({ a: v.array(v.array(code)) })));
  const text = lines(`a: [["${ONE}"], ["${TWO}", "${OTHER}"]]`);
  assert.equal(
    updateYaml(type, text, { a: [[104], [104]] }),
    lines(`a: [["${ONE}"], ["${TWO}"]]`),
  );
  // Here it is unknown which of the second list's inputs stays, and the first list's is not taken.
  const unclear = lines(`a: [["${ONE}"], ["${TWO}", "pg://d:four@h"]]`);
  assert.throws(() => updateYaml(type, unclear, { a: [[104], [104]] }), NO_INPUT);
});

test("an edit does not move an input to one entry, and also leave it in its own", () => {
  const Pair = defineStruct({ x: newHost(), y: newHost() });
  const type = defineStruct({ a: Pair, b: Pair });
  const data = { a: { x: ONE, y: TWO }, b: { x: OTHER, y: "pg://d:four@h" } };
  // The pairs have changed places, though each `y` has the host that it had.
  const swapped = { a: { x: "g", y: "h" }, b: { x: "h", y: "h" } };
  const query = toSearchParams(type, fromJson(type, json(data)));
  for (
    const update of [
      () => updateYaml(type, json(data), swapped),
      () => String(updateSearchParams(type, query, swapped)),
    ]
  ) {
    const passwords = update().match(/one|two|three|four/g);
    assert.deepEqual(passwords.sort(), ["four", "one", "three", "two"]);
  }

  const three = defineStruct({ a: Pair, b: Pair, c: Pair });
  const text = json({ ...data, c: { x: "pg://e:five@g", y: "pg://f:six@g" } });
  const value = { a: { x: "g", y: "h" }, b: { x: "g", y: "g" }, c: { x: "h", y: "h" } };
  assert.throws(() => updateYaml(three, text, value), NO_INPUT);
});
