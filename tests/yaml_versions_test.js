import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { defineStruct, integer } from "@defaulted/defaulted";
import { fromYaml, toYaml, yamlMapping, yamlValue } from "@defaulted/defaulted/serde-yaml";
import { assertYamlEdit } from "./support/edits.js";
import { lines } from "./support/mod.js";
import { property } from "./support/property.js";
import { parse } from "./support/yaml.js";

const VERSIONS = ["1.1", "1.2", "kubernetes"];

/** A scalar, and what it is under each of `VERSIONS`. */
const READINGS = [
  ["22:22", 1342, "22:22", "22:22"],
  ["0o17", "0o17", 15, 15],
  ["089", "089", 89, 89],
  ["0644", 420, 644, 420],
  ["1_000", 1000, "1_000", 1000],
  ["0b11", 3, "0b11", 3],
  ["0X1F", "0X1F", "0X1F", 31],
  ["off", false, "off", false],
  ["y", true, "y", true],
  ["2024-01-01", "2024-01-01", "2024-01-01", "2024-01-01"],
];

test("each version reads a scalar without a type in its own way", () => {
  for (const [text, ...values] of READINGS) {
    assert.deepEqual(
      VERSIONS.map((yamlVersion) => fromYaml(yamlValue(), text, { yamlVersion })),
      values,
    );
  }
});

test("to Kubernetes, a commit id that looks like too large a number is text", () => {
  assert.equal(fromYaml(yamlValue(), "12e4567", { yamlVersion: "kubernetes" }), "12e4567");
});

test("an integer field takes the other version's forms too", () => {
  const Mode = defineStruct({ m: integer() });
  for (const yamlVersion of VERSIONS) {
    assert.deepEqual(fromYaml(Mode, "m: 0o644", { yamlVersion }), { m: 420 });
    assert.deepEqual(fromYaml(Mode, "m: 1_000", { yamlVersion }), { m: 1000 });
  }
});

test("an update for Kubernetes keeps each spelling, and quotes new text that is in doubt", () => {
  assertYamlEdit(
    yamlMapping(),
    lines("mode: 0644", "port: 22:22", "tls: on", "id: 089"),
    (value) => Object.assign(value, { mode: 0o600, port: "80:22", tls: false, tag: "0o17" }),
    lines("mode: 0600", "port: 80:22", "tls: off", "id: 089", 'tag: "0o17"'),
    { yamlVersion: "kubernetes" },
  );
});

const numberLike = fc.oneof(
  fc.constantFrom("1e1_0", "0_x1", "0o_7", "+_1", "0X1F", "1e_3"),
  fc.string({ unit: fc.constantFrom(..."0018__..::+-eExXoObf"), maxLength: 6 }),
);

property("text that looks like a number reads back under every version", numberLike, (text) => {
  const value = { [text]: text };
  const written = toYaml(yamlMapping(), value);
  for (const yamlVersion of [undefined, ...VERSIONS]) {
    assert.deepEqual(fromYaml(yamlMapping(), written, { yamlVersion }), value);
  }
  for (const version of ["1.1", "1.2"]) assert.deepEqual(parse(written, { version }), value);
}, { runs: 1500 });
