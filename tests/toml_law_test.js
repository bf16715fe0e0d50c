// The laws that need TOML's own parser or data. The others run over it with every format.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import * as smol from "smol-toml";
import { defineStruct, jsonObject, omitDefaults, restoreDefaults } from "@defaulted/defaulted";
import { fromToml, toToml, updateToml } from "@defaulted/defaulted/serde-toml";
import { refusal } from "./support/mod.js";
import { property } from "./support/property.js";
import { notesIn, styles } from "./support/random_texts.js";
import { tomlHolds, tomlTables, tomlText } from "./support/random_toml.js";
import { samples } from "./support/random_types.js";
import { copy, pathsIn } from "./support/random_values.js";
import { assertSame } from "./support/same.js";

/** Samples under a key, since few random types are tables. */
function keyed(allows) {
  const under = (key) => key === undefined ? {} : { key };
  return samples(allows).map(({ model, value, other }) => ({
    model: {
      ...model,
      type: defineStruct({ key: model.type }),
      essence: (x) => model.essence(x.key),
    },
    value: under(value),
    other: under(other),
  }));
}

/** What smol-toml reads, in ordinary objects and dates. */
function parse(text) {
  const plain = (data) => {
    if (typeof data !== "object") return data;
    if (data instanceof Date) return new Date(+data);
    const entries = Object.entries(data).map(([key, child]) => [key, plain(child)]);
    return Array.isArray(data) ? data.map(plain) : Object.fromEntries(entries);
  };
  return plain(smol.parse(text, { integersAsBigInt: "asNeeded" }));
}

property(
  "law 2: TOML of any type reads back equal, by another parser too, or else needs a null",
  keyed(),
  ({ model, value }) => {
    for (const keepDefaults of [false, true]) {
      const write = () => toToml(model.type, value, { keepDefaults });
      const error = refusal(write);
      if (error) {
        assert.match(error.message, /TOML has no null/);
        assert(keepDefaults || !tomlHolds(model.type, value));
      } else {
        assertSame(model, fromToml(model.type, write()), value);
        assertSame(model, restoreDefaults(model.type, parse(write())), value);
      }
    }
  },
);

property(
  "law 3: TOML has the keys of the plain data, and no more",
  keyed({ union: false }).filter(({ model, value }) => tomlHolds(model.type, value)),
  ({ model: { type }, value }) => {
    const keysOf = (data) => pathsIn(data).map((path) => JSON.stringify(path)).sort();
    assert.deepEqual(keysOf(parse(toToml(type, value))), keysOf(omitDefaults(type, value)));
  },
);

property(
  "law 6: TOML of any type is updated to any value that it can hold",
  fc.tuple(
    keyed().filter(({ model: { type }, value, other }) =>
      tomlHolds(type, value) && tomlHolds(type, other)
    ),
    styles,
  ),
  ([{ model, value, other }, style]) => {
    const text = tomlText(omitDefaults(model.type, other), style);
    assert.equal(updateToml(model.type, text, fromToml(model.type, text)), text);
    for (const prune of [false, true]) {
      const updated = updateToml(model.type, text, value, { prune });
      assertSame(model, fromToml(model.type, updated), value);
      assert.deepEqual(notesIn(updated).sort(), notesIn(text).sort());
    }
  },
);

property(
  "law 6: one table in any style is updated to another, as another parser reads it too",
  fc.tuple(tomlTables, tomlTables, tomlTables, styles),
  ([a, b, c, style]) => {
    const text = tomlText({ ...a, items: [a, b, c], table: b }, { ...style, eol: "\n", bom: "" });
    const value = copy({ ...b, items: [c, { ...a, ...b }], table: { ...b, ...c }, moved: a });
    const updated = updateToml(jsonObject(), text, value);
    assert.deepEqual(copy(parse(updated)), value, updated);
    assert.deepEqual(notesIn(updated).sort(), notesIn(text).sort());
  },
);
