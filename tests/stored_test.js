// What a release wrote must open in every later one. Add to the fixture, and never change it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { compile, fromJson, toJson } from "@defaulted/defaulted";
import { persisted } from "@defaulted/defaulted/persisted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromToml, toToml, updateToml } from "@defaulted/defaulted/serde-toml";
import { fromSearchParams, toSearchParams } from "@defaulted/defaulted/serde-url";
import { fromYaml, toYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import stored from "./fixtures/stored.json" with { type: "json" };
import { ENVIRONMENT } from "./support/env.js";
import { memoryStorage } from "./support/storage.js";
import {
  EVERYTHING,
  Everything,
  EVERYTHING_BUT_NULL,
  LAYERED,
  Layered,
  LAYERED_BUT_NULL,
} from "./support/stored.js";
import { REFINED } from "./support/stored_schemas.js";

function toEnvLines(type, value) {
  return Object.entries(ENVIRONMENT.write(type, value)).map((pair) => pair.join("=")).join("\n");
}

function fromEnvLines(type, text) {
  const pairs = text.split("\n").map((line) => line.split(/=(.*)/s, 2));
  return ENVIRONMENT.read(type, Object.fromEntries(pairs));
}

const WRITERS = {
  toJson: [fromJson, toJson],
  toYaml: [fromYaml, toYaml],
  toToml: [fromToml, toToml],
  toSearchParams: [fromSearchParams, (type, value) => String(toSearchParams(type, value))],
  toEnv: [fromEnvLines, toEnvLines],
};

const UPDATES = {
  updateYaml: [fromYaml, (type, value) => updateYaml(type, "boolean: no # mine\n", value)],
  updateJsonc: [fromJsonc, (type, value) => updateJsonc(type, "// mine\n", value)],
  updateToml: [fromToml, (type, value) => updateToml(type, "cascade.x = 0x1 # mine\n", value)],
};

/** Tests the texts under `key` in the fixture. */
function testStored(key, [read, write], type, value) {
  const releases = Object.entries(stored).filter(([, texts]) => texts[key]);
  for (const [release, texts] of releases) {
    test(`what ${release} wrote with ${key} opens whole`, () => {
      for (const reader of [type, compile(type)]) {
        assert.deepEqual(read(reader, texts[key].join("\n")), value);
      }
    });
  }

  test(`what is written today with ${key} is among the stored samples`, () => {
    assert.deepEqual(write(type, value).split("\n"), releases.at(-1)[1][key]);
  });
}

for (const [name, format] of Object.entries({ ...WRITERS, ...UPDATES })) {
  testStored(name, format, Everything, name.endsWith("Toml") ? EVERYTHING_BUT_NULL : EVERYTHING);
}

for (const [name, format] of Object.entries(WRITERS)) {
  testStored(`${name} of layers`, format, Layered, name === "toToml" ? LAYERED_BUT_NULL : LAYERED);
}

function fromPersisted(type, text) {
  const { value, issues } = persisted(type, "app", { storage: memoryStorage(text) });
  assert.deepEqual(issues, []);
  return value;
}

function toPersisted(type, value) {
  const storage = memoryStorage();
  persisted(type, "app", { storage }).update((draft) => {
    for (const key in draft) delete draft[key];
    Object.assign(draft, value);
  });
  return storage.text;
}

testStored("persisted", [fromPersisted, toPersisted], Everything, EVERYTHING);
testStored("persisted of layers", [fromPersisted, toPersisted], Layered, LAYERED);

for (const name of ["toJson", "toYaml", "toSearchParams"]) {
  const [read] = WRITERS[name];
  for (const [sample, { schema, value, filled = value }] of Object.entries(REFINED)) {
    test(`what 0.1.0 wrote with ${name} for ${sample} opens whole`, () => {
      const text = stored["0.1.0"][`${name} of ${sample}`].join("\n");
      assert.deepEqual(read(fromStandardSchema(schema), text), filled);
    });
  }
}
