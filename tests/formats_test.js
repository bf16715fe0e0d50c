// skipSerializingDefaults() with formats from elsewhere.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as TOML from "smol-toml";
import * as YAML from "./support/yaml.js";
import {
  array,
  date,
  defineStruct,
  field,
  nullable,
  skipSerializingDefaults,
  string,
} from "@defaulted/defaulted";
import { errorOf, lines, problemsOf } from "./support/mod.js";

const Config = defineStruct({
  retries: 3,
  since: date(),
  owner: field(nullable(string()), { default: "me" }),
  server: defineStruct({ port: 80, hosts: array(string()) }),
});
const VALUE = { ...Config.default(), retries: 0, server: { port: 80, hosts: ["a"] } };
const [json, toml, yaml] = [JSON, TOML, YAML].map((each) => skipSerializingDefaults(Config, each));

test("with JSON, it writes what differs and reads it back", () => {
  assert.equal(json.stringify(VALUE), '{"retries":0,"server":{"hosts":["a"]}}');
  assert.deepEqual(json.parse(json.stringify(VALUE)), VALUE);
  assert.equal(JSON.parse(json.stringify(VALUE, { keepDefaults: true })).server.port, 80);
});

test("with TOML, it writes what differs and reads it back", () => {
  assert.equal(toml.stringify(VALUE), lines("retries = 0", "", "[server]", 'hosts = [ "a" ]'));
  assert.deepEqual(toml.parse(toml.stringify(VALUE)), VALUE);
});

test("TOML's own dates and infinities are read, but not a time without a zone", () => {
  const { since, retries } = toml.parse("since = 1970-01-01T01:00:01+01:00\nretries = inf");
  assert.deepEqual([since, retries], [new Date(1000), Infinity]);
  assert.match(problemsOf(() => toml.parse("since = 1970-01-01T01:00:01"))[0], /needs a zone/);
});

test("a null that TOML would drop is an error", () => {
  assert.deepEqual(problemsOf(() => toml.stringify({ ...VALUE, owner: null })), [
    "$.owner: the format cannot hold this, and would read back another value",
  ]);
});

test("a file of comments is the defaults", () => {
  for (const { parse } of [toml, yaml]) assert.deepEqual(parse("\ufeff# a\n"), Config.default());
});

test("a format's own error gives its position, but not the text that it quotes", () => {
  const error = errorOf(() => toml.parse("retries = 1\nowner = hunter2"));
  assert.equal(error.issues[0].line, 2);
  assert.match(problemsOf(() => json.parse("{"))[0], /parse\(\) threw SyntaxError on the text/);
  assert.doesNotMatch(error.message, /hunter2/);
});
