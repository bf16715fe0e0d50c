// The kind of each issue, and what becomes of an error that a user's function throws.
import assert from "node:assert/strict";
import * as z from "zod";
import {
  custom,
  DefaultedError,
  defineEnum,
  defineStruct,
  field,
  fromJson,
  jsonValue,
  number,
  skipSerializingDefaults,
  string,
  toJson,
  withMigrations,
} from "@defaulted/defaulted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import { fromEnv } from "@defaulted/defaulted/serde-env";
import { fromJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromToml } from "@defaulted/defaulted/serde-toml";
import { fromSearchParams } from "@defaulted/defaulted/serde-url";
import { fromYaml } from "@defaulted/defaulted/serde-yaml";
import { envLayer, storageLayer } from "@defaulted/defaulted/settings";
import { errorOf } from "./support/mod.js";
import { opened, stored } from "./support/storage.js";
import { openSettings, test } from "./support/stores.js";

const Config = withMigrations(
  defineStruct({ port: field(80, { alias: ["p"] }), any: jsonValue() }),
  [{ from: "old", to: "port" }],
);
const Required = defineStruct({ id: field(string(), { required: true }) });
const deep = "[".repeat(300) + "]".repeat(300);

const FAILURES = {
  "unknown-key": [
    () => fromJson(Config, '{"prot":1}'),
    () => fromYaml(Config, "prot: 1"),
    () => fromEnv(Config, { A_PROT: "1" }, { prefix: "A_", unknownKeys: "reject" }),
    () => toJson(Config, { port: 1, any: null, prot: 1 }),
  ],
  missing: [
    () => fromToml(Required, ""),
    () => fromEnv(Required, {}),
    () => fromJson(defineEnum({ A: {} }, { default: "A" }), "{}"),
  ],
  invalid: [
    () => fromJsonc(Config, '{"old":"x"}'),
    () => fromSearchParams(Config, "port=x"),
    () => fromJson(fromStandardSchema(z.int().min(2), { validate: true }), "1"),
  ],
  duplicate: [
    () => fromJson(Config, '{"port":1,"p":2}'),
    () => fromYaml(Config, "port: 1\nport: 2"),
    () => fromToml(Config, "port = 1\nport = 2"),
    () => fromSearchParams(Config, "port=1&port=2"),
    () => fromEnv(Config, { PORT: "1", P: "2" }),
  ],
  syntax: [
    ...[fromJson, fromJsonc, fromYaml, fromToml].map((read) => () => read(Config, "{[")),
    () => fromJson(Config, new Uint8Array([123, 200, 125])),
    () => skipSerializingDefaults(Config, JSON).parse("{["),
  ],
  limit: [
    ...[fromJson, fromJsonc, fromYaml].map((read) => () => read(Config, `{"any":${deep}}`)),
    () => fromToml(Config, `any = ${deep}`),
    ...[fromJson, fromSearchParams].map((read) => () => read(Config, "port=1", { maxLength: 1 })),
  ],
};

for (const [kind, calls] of Object.entries(FAILURES)) {
  test(`every reader and writer tells an issue of the kind "${kind}"`, () => {
    for (const call of calls) assert.equal(errorOf(call).issues[0].kind, kind, String(call));
  });
}

test("an issue's kind does not show where issues are compared whole", () => {
  const [issue] = errorOf(() => fromYaml(Config, "prot: 1")).issues;
  const message = 'unknown key, did you mean "port"?';
  assert.deepEqual(issue, { path: ["prot"], message, line: 1, column: 1 });
});

test("a store's issues have their kinds", async () => {
  const blocked = storageLayer({ getItem: () => assert.fail("blocked"), setItem() {} }, "k");
  const layers = {
    blocked,
    broken: stored("{").layer,
    user: stored('{"a":1,"id":1,"id":2}').layer,
    env: envLayer({ A__ID: "1" }, { prefix: "A_" }),
    flags: { b: 1 },
  };
  const { issues } = await openSettings(Required, { layers, onIssue() {} });
  assert.deepEqual(
    issues.map(({ kind }) => kind).join(" "),
    "io syntax unknown-key duplicate invalid unknown-key unknown-key",
  );
  const first = await opened(Required, "", { onIssue() {} });
  assert.equal(first.settings.issues[0].kind, "missing");
});

/** Each makes a type that calls `refuse` as it reads `{"a":1}`. */
const CALLERS = {
  "a custom type": (refuse) =>
    defineStruct({ a: custom({ default: () => 0, encode: Number, decode: refuse }) }),
  "a check": (refuse) => defineStruct({ a: field(0, { check: refuse }) }),
  "a migration": (refuse) =>
    withMigrations(defineStruct({ b: number() }), [{ from: "a", to: "b", convert: refuse }]),
  "a schema's transform": (refuse) =>
    fromStandardSchema(z.object({ a: z.number().transform(refuse) })),
};

function throwing(error) {
  return (value) => {
    if (value === 1) throw error;
    return value;
  };
}

for (const [name, typeOf] of Object.entries(CALLERS)) {
  test(`the DefaultedError that ${name} throws is shown`, () => {
    const thrown = new DefaultedError("read a time", [{ path: [], message: "write 5m or 2h" }]);
    for (const read of [fromJson, fromYaml]) {
      const { message } = errorOf(() => read(typeOf(throwing(thrown)), '{"a":1}'));
      assert.match(message, /\$\.a: write 5m or 2h/);
    }
  });

  test(`any other error that ${name} throws is hidden`, async () => {
    const thrown = new RangeError("hunter2 is out of range");
    const type = typeOf(throwing(thrown));
    const errors = [fromJson, fromYaml].map((read) => errorOf(() => read(type, '{"a":1}')));
    errors.push(await opened(type, '{"a":1}').catch((error) => error));
    for (const error of errors) {
      assert.match(error.message, /\$\.a: .*RangeError/);
      assert.doesNotMatch(error.message + JSON.stringify(error.issues), /hunter2/);
      assert.equal(error.cause, name === "a custom type" ? thrown : undefined);
    }
  });
}
