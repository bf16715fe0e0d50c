// What a release wrote must open in every later one. Add to the fixture, and never change it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { compile, fromJson, toJson } from "@defaulted/defaulted";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromSearchParams, toSearchParams } from "@defaulted/defaulted/serde-url";
import { fromYaml, toYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import stored from "./fixtures/stored.json" with { type: "json" };
import { EVERYTHING, Everything } from "./support/stored.js";

const FORMATS = {
  toJson: [fromJson, (value) => toJson(Everything, value)],
  toYaml: [fromYaml, (value) => toYaml(Everything, value)],
  toSearchParams: [fromSearchParams, (value) => String(toSearchParams(Everything, value))],
  updateYaml: [fromYaml, (value) => updateYaml(Everything, "boolean: no # mine\n", value)],
  updateJsonc: [fromJsonc, (value) => updateJsonc(Everything, "// mine\n", value)],
};

for (const [writer, [read, write]] of Object.entries(FORMATS)) {
  for (const [release, texts] of Object.entries(stored)) {
    test(`what ${writer}() of ${release} wrote opens whole`, () => {
      for (const type of [Everything, compile(Everything)]) {
        assert.deepEqual(read(type, texts[writer].join("\n")), EVERYTHING);
      }
    });
  }

  test(`what ${writer}() writes today is among the stored samples`, () => {
    assert.deepEqual(write(EVERYTHING).split("\n"), Object.values(stored).at(-1)[writer]);
  });
}
