// Variables that have the prefix and set nothing.
import assert from "node:assert/strict";
import * as z from "zod";
import * as d from "@defaulted/defaulted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import { fromEnv } from "@defaulted/defaulted/serde-env";
import { envLayer } from "@defaulted/defaulted/settings";
import { opened } from "./support/storage.js";
import { test } from "./support/stores.js";

const S = d.defineStruct;
const Config = S({
  port: 80,
  db: S({ port: 5432, password: "" }),
  hosts: d.array(d.string()),
  rows: d.optional(d.array(S({ name: "" }))),
  size: d.tuple([d.number(), d.number()]),
  labels: d.record(d.string()),
  limits: d.field(d.record(d.number(), { merge: true }), { default: { cpu: 1 } }),
  plugins: S({ on: true }, { unknownKeys: "keep" }),
  st: d.defineEnum({ Local: { dir: "" }, S3: { bucket: "" } }, { default: "Local" }),
  tags: d.optional(fromStandardSchema(z.record(z.string(), z.string()))),
});

function messagesOf(name, options) {
  const issues = [];
  const onIssue = (issue) => issues.push(issue);
  const value = fromEnv(Config, { [name]: "s3cret" }, { prefix: "A_", onIssue, ...options });
  assert.deepEqual(value, Config.default());
  assert(issues.every(({ source }) => source === name));
  return issues.map(({ message }) => message);
}

const inList = (name) => `; an item has no variable, so write the whole list in ${name}`;
const inJson = (name) => ` only a declared key has a variable, so write it in the JSON of ${name}`;

const REPORTED = {
  A_DB_PROT: ', did you mean "A_DB_PORT"?',
  a_bd_port: ', did you mean "A_DB_PORT"?',
  A_DB_PASWROD: ', did you mean "A_DB_PASSWORD"?',
  A_DB__PORT: ', did you mean "A_DB_PORT"?',
  A__DB__PORT: ', did you mean "A_DB_PORT"?',
  A_DBPORT: ', did you mean "A_DB_PORT"?',
  "A_DB.PORT": ', did you mean "A_DB_PORT"?',
  A_HOST: ', did you mean "A_HOSTS"?',
  A_ST_BUKET: ', did you mean "A_ST_BUCKET"?',
  A_HOSTS_0: inList("A_HOSTS"),
  A_HOSTS__12: inList("A_HOSTS"),
  A_ROWS_0_NAME: inList("A_ROWS"),
  A_SIZE_1: inList("A_SIZE"),
  A_LABELS_TEAM: ";" + inJson("A_LABELS"),
  A_LABELS_X: ";" + inJson("A_LABELS"),
  A_TAGS_MY_TEAM: ";" + inJson("A_TAGS"),
  A_PLUGINS_LINT: ";" + inJson("A_PLUGINS"),
  A_LIMITS_GPU: ', did you mean "A_LIMITS_CPU"? If not:' + inJson("A_LIMITS"),
};

for (const [name, hint] of Object.entries(REPORTED)) {
  test(`${name} is not read and is no error, and onIssue is told what to write`, () => {
    assert.deepEqual(messagesOf(name), [`unknown key${hint} (variable ${name})`]);
    assert.deepEqual(fromEnv(Config, { [name]: "1" }, { prefix: "A_" }), Config.default());
  });
}

for (const name of ["A_SERVICE_HOST", "A_SERVICE_PORT", "A_PORT_80_TCP", "A_DB_HOST", "B_PROT"]) {
  test(`${name} is near to nothing, and is not reported`, () => {
    assert.deepEqual(messagesOf(name), []);
  });
}

test("a prefix without its underscore is reported with both ways to mend it", () => {
  assert.deepEqual(messagesOf("APP_DB_PORT", { prefix: "APP" }), [
    'unknown key, did you mean "APPDB_PORT", or the prefix "APP_"? (variable APP_DB_PORT)',
  ]);
  assert.deepEqual(messagesOf("APPDATA", { prefix: "APP" }), []);
});

test("a mistaken variable is not reported without a prefix, or where unknown keys are ignored", () => {
  assert.deepEqual(messagesOf("PROT", { prefix: undefined }), []);
  assert.deepEqual(messagesOf("A_PROT", { unknownKeys: "ignore" }), []);
});

test("where unknown keys are rejected, a mistaken variable is reported once, with its hint", () => {
  assert.deepEqual(messagesOf("A_HOSTS_0", { unknownKeys: "reject" }), messagesOf("A_HOSTS_0"));
});

test("a typo is reported even where the read fails for the key that it was meant for", () => {
  const issues = [];
  const options = { prefix: "A_", onIssue: ({ source }) => issues.push(source) };
  const type = S({ token: d.field("", { required: true }) });
  assert.throws(() => fromEnv(type, { A_TOKN: "t" }, options), /missing required key/);
  assert.deepEqual(issues, ["A_TOKN"]);
});

for (const side of ["below", "above"]) {
  const type = S({ port: 80, id: d.field("", { generate: () => "id" }) });
  const layers = { [side]: { env: envLayer({ A_PROT: "1" }, { prefix: "A_" }) } };

  test(`a mistaken variable ${side} a file fails nothing in a store without onIssue`, async () => {
    const { settings, user } = await opened(type, undefined, layers);
    await settings.set({ port: 2 });
    await settings.reload();
    assert.deepEqual([JSON.parse(user.text), settings.issues], [{ port: 2, id: "id" }, []]);
  });

  test(`a mistaken variable ${side} a file is reported once, and every write goes on`, async () => {
    const issues = [];
    const onIssue = (issue) => issues.push(issue);
    const { settings, user } = await opened(type, undefined, { ...layers, onIssue });
    await settings.set({ port: 2 });
    await settings.reload();
    assert.deepEqual(JSON.parse(user.text), { port: 2, id: "id" });
    assert.deepEqual(issues.map(({ source }) => source), ["A_PROT"]);
    assert.deepEqual(settings.issues, issues);
  });
}
