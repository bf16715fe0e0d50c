// What a release wrote must open in every later one. Add to the fixture, and never change it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { compile, fromJson, toJson } from "@defaulted/defaulted";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromToml, toToml, updateToml } from "@defaulted/defaulted/serde-toml";
import { fromSearchParams, toSearchParams } from "@defaulted/defaulted/serde-url";
import { fromYaml, toYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import stored from "./fixtures/stored.json" with { type: "json" };
import { EVERYTHING, Everything, EVERYTHING_BUT_NULL } from "./support/stored.js";

const FORMATS = {
  toJson: [fromJson, (value) => toJson(Everything, value)],
  toYaml: [fromYaml, (value) => toYaml(Everything, value)],
  toSearchParams: [fromSearchParams, (value) => String(toSearchParams(Everything, value))],
  updateYaml: [fromYaml, (value) => updateYaml(Everything, "boolean: no # mine\n", value)],
  updateJsonc: [fromJsonc, (value) => updateJsonc(Everything, "// mine\n", value)],
  toToml: [fromToml, (value) => toToml(Everything, value), EVERYTHING_BUT_NULL],
  updateToml: [
    fromToml,
    (value) => updateToml(Everything, "cascade.x = 0x1 # mine\n", value),
    EVERYTHING_BUT_NULL,
  ],
};

for (const [writer, [read, write, value = EVERYTHING]] of Object.entries(FORMATS)) {
  const releases = Object.entries(stored).filter(([, texts]) => texts[writer]);
  for (const [release, texts] of releases) {
    test(`what ${writer}() of ${release} wrote opens whole`, () => {
      for (const type of [Everything, compile(Everything)]) {
        assert.deepEqual(read(type, texts[writer].join("\n")), value);
      }
    });
  }

  test(`what ${writer}() writes today is among the stored samples`, () => {
    assert.deepEqual(write(value).split("\n"), releases.at(-1)[1][writer]);
  });
}
