import assert from "node:assert/strict";
import process from "node:process";
import { test } from "node:test";
import { defineStruct, field, record, string, withMigrations } from "@defaulted/defaulted";
import { fromEnv } from "@defaulted/defaulted/serde-env";
import { envLayer, openSettings } from "@defaulted/defaulted/settings";
import { needsFiles } from "../support/mod.js";

const Config = withMigrations(
  defineStruct({
    port: field(80, { alias: ["listen"] }),
    editor: defineStruct({ fontSize: 14, font: "" }),
    labels: record(string()),
  }),
  [{ from: "size", to: "editor.fontSize" }, { from: "telemetry" }],
);

const SOURCES = [
  ["its own, as it is spelt", { app_port: "1" }, ["port"], "app_port"],
  ["its alias", { APP_LISTEN: "1" }, ["port"], "APP_LISTEN"],
  ["none for an empty one", { APP_PORT: "", APP_TELEMETRY: "1" }, ["port"], undefined],
  ["the one that holds it as JSON", { APP_LABELS: '{"a":""}' }, ["labels", "a"], "APP_LABELS"],
  ["the nearest", { APP_EDITOR: "{}", APP_EDITOR_FONT: "" }, ["editor", "font"], "APP_EDITOR_FONT"],
  ["one inside a section", { APP_EDITOR_FONT: "" }, ["editor"], "APP_EDITOR_FONT"],
  ["that of an old key", { APP_SIZE: "1" }, ["editor", "fontSize"], "APP_SIZE"],
  [
    "the new key's before the old one's",
    { APP_SIZE: "1", APP_EDITOR_FONT_SIZE: "2" },
    ["editor", "fontSize"],
    "APP_EDITOR_FONT_SIZE",
  ],
];

for (const [name, variables, path, source] of SOURCES) {
  test(`the variable of a setting is ${name}`, async () => {
    const env = envLayer(variables, { prefix: "APP_" });
    assert.equal((await openSettings(Config, { layers: { env } })).inspect(path).source, source);
  });
}

test("fromEnv() reads the environment of the process", needsFiles, () => {
  process.env.DEFAULTED_TEST_PORT = "81";
  for (const variables of [process.env, Deno.env.toObject()]) {
    assert.equal(fromEnv(Config, variables, { prefix: "DEFAULTED_TEST_" }).port, 81);
  }
  delete process.env.DEFAULTED_TEST_PORT;
});
