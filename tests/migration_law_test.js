import assert from "node:assert/strict";
import { applyOverrides, compile, overridesOf } from "@defaulted/defaulted";
import { EDITABLE, FORMATS } from "./support/formats.js";
import { refusal } from "./support/mod.js";
import { property } from "./support/property.js";
import { oldFiles } from "./support/random_migrations.js";
import { assertKeepsNotes } from "./support/random_texts.js";
import { assertSame } from "./support/same.js";

for (const [name, format] of Object.entries(FORMATS).filter(([, { print }]) => print)) {
  const { read } = format;
  property(
    `old ${name} reads as the same settings under their new keys, as overrides too`,
    oldFiles(format),
    ({ model, migrated, text, current }) => {
      const expected = read(model.type, current);
      assertSame(model, read(migrated, text), expected);
      assertSame(model, read(compile(migrated), text), expected);
      assertSame(model, read(migrated, text, { onIssue: assert.ifError }), expected);
      assertSame(model, applyOverrides(migrated, read(overridesOf(migrated), text)), expected);
    },
    { runs: 150 },
  );
}

const asidesIn = (text) => text.match(/aside/g)?.length ?? 0;

for (const [name, format] of Object.entries(EDITABLE)) {
  const { read, update } = format;

  property(
    `old ${name} that is updated with what it holds stays byte for byte`,
    oldFiles(format),
    ({ migrated, text }) => {
      for (const type of [migrated, overridesOf(migrated)]) {
        assert.equal(update(type, text, read(type, text)), text);
      }
    },
    { runs: 150 },
  );

  property(
    `migrated ${name} reads the same without migrations, keeps its comments, and then stays`,
    oldFiles(format),
    ({ model, migrated, text }) => {
      for (const type of [migrated, overridesOf(migrated)]) {
        const migrate = (text) => update(type, text, read(type, text), { migrate: true });
        const updated = migrate(text);
        assertSame(model, read(model.type, updated), read(migrated, text));
        // What a merge brings in stays where it is, under the entry that overrides it.
        if (!text.includes("<<")) assert.doesNotMatch(updated, /former\d|legacy|between/);
        assertKeepsNotes(text, updated);
        assert(asidesIn(updated) >= asidesIn(text), JSON.stringify([text, updated]));
        assert.equal(migrate(updated), updated);
      }
    },
  );

  property(
    `old ${name} that is updated reads as the new value, and keeps its comment lines`,
    oldFiles(format),
    ({ model, migrated, text, value }) => {
      for (const options of [{}, { prune: true }, { migrate: true }]) {
        let updated;
        const error = refusal(() => updated = update(migrated, text, value, options));
        // A default that does not cascade may have to be spelt out.
        if (error) return assert.match(error.message, /TOML has no null/);
        assertSame(model, read(migrated, updated), value);
        assertKeepsNotes(text, updated);
      }
    },
  );
}
