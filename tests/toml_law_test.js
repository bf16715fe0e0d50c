// The laws that need TOML's own parser or data. The others run over it with every format.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { jsonObject, restoreDefaults } from "@defaulted/defaulted";
import { toToml, updateToml } from "@defaulted/defaulted/serde-toml";
import { refusal } from "./support/mod.js";
import { property } from "./support/property.js";
import { notesIn, styles } from "./support/random_texts.js";
import { tomlData, tomlHolds, tomlTables, tomlText } from "./support/random_toml.js";
import { keyedModels, samplesOf } from "./support/random_types.js";
import { copy } from "./support/random_values.js";
import { assertSame } from "./support/same.js";

property(
  "law 2: another parser reads what toToml() means, unless that needs a null or an empty document",
  samplesOf(keyedModels()),
  ({ model, value }) => {
    for (const keepDefaults of [false, true]) {
      const write = () => toToml(model.type, value, { keepDefaults });
      const error = refusal(write);
      if (error) {
        assert.match(error.message, /TOML has no null|an empty document would read back/);
        assert(keepDefaults || !tomlHolds(model.type, value));
      } else {
        assertSame(model, restoreDefaults(model.type, tomlData(write())), value);
      }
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
    assert.deepEqual(copy(tomlData(updated)), value, updated);
    assert.deepEqual(notesIn(updated).sort(), notesIn(text).sort());
  },
);
