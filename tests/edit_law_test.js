import assert from "node:assert/strict";
import * as fc from "fast-check";
import * as YAML from "./support/yaml.js";
import { fromDefaults } from "@defaulted/defaulted";
import { yamlValue } from "@defaulted/defaulted/serde-yaml";
import { EDITABLE } from "./support/formats.js";
import { property } from "./support/property.js";
import { assertKeepsNotes, styles } from "./support/random_texts.js";
import { tomlValues } from "./support/random_toml.js";
import { changeAt, copy, json, objectOf, pathsIn } from "./support/random_values.js";
import { assertSame } from "./support/same.js";
import { dataFor, SUBJECTS } from "./support/subjects.js";

/** A document with repeated parts, and the same after a few small changes. */
const editsOf = (json) =>
  fc.tuple(
    objectOf(json),
    json,
    fc.array(fc.tuple(fc.nat(), fc.nat(4), json), { minLength: 1, maxLength: 3 }),
  )
    .map(([part, other, steps]) => {
      const before = copy({
        first: part,
        list: [part, other, { ...part, b: other }],
        last: { ...part, c: other },
      });
      const after = steps.reduce((data, [place, kind, x]) => {
        const paths = pathsIn(data).slice(1);
        if (!paths.length) return data;
        const path = paths[place % paths.length];
        return changeAt(data, path, (old) => {
          if (kind === 0 && typeof path.at(-1) === "string") return undefined;
          if (!Array.isArray(old)) return x;
          return [old.slice(1), old.toReversed(), [x, ...old], [...old, x], old.slice(0, -1)][kind];
        });
      }, before);
      return { before, after: copy(after) };
    });

for (const [name, format] of Object.entries(EDITABLE)) {
  const { print, read, update } = format;
  for (const [subject, samplesFor] of Object.entries(SUBJECTS)) {
    const texts = fc.tuple(samplesFor(format), styles).map(([sample, style]) => ({
      ...sample,
      text: print(dataFor(format, sample.model.type, sample.other, style), style),
    }));

    property(
      `law 6: ${name} updated with new ${subject} reads as those, and keeps its comment lines`,
      texts,
      ({ model, text, value }) => {
        for (const prune of [false, true]) {
          const updated = update(model.type, text, value, { prune });
          assertSame(model, read(model.type, updated), value);
          assertKeepsNotes(text, updated);
        }
      },
    );

    property(
      `law 6: ${name} updated with the ${subject} that it holds stays byte for byte`,
      texts,
      ({ model, text, other }) => {
        const value = read(model.type, text);
        assertSame(model, value, other);
        assert.equal(update(model.type, text, value), text);
      },
    );
  }

  const edits = editsOf(format.holds ? tomlValues : json);
  const small = fc.tuple(edits, styles).map(([{ before, after }, style]) => ({
    text: print(before, style),
    after,
  }));

  property(
    `law 6: small changes to ${name} reach their own place alone`,
    small,
    ({ text, after }) => {
      const updated = update(yamlValue(), text, after);
      assert.deepEqual(copy(read(yamlValue(), updated)), after);
      assertKeepsNotes(text, updated);
      if (name === "YAML" && !/["']<</.test(updated)) {
        assert.deepEqual(
          copy(YAML.parse(updated, { merge: true, maxAliasCount: -1 })),
          after,
          JSON.stringify(updated),
        );
      }
    },
  );

  property(
    `law 6: ${name} that is changed back to its defaults is pruned to nothing`,
    fc.tuple(edits, styles),
    ([{ before, after }, style]) => {
      const type = fromDefaults(before);
      // A key that a merge brings in has no entry of its own to prune.
      const text = print(after, { ...style, linked: false });
      const updated = update(type, text, before, { prune: true });
      assert.deepEqual(copy(read(type, updated)), before);
      assert.deepEqual(
        Object.keys(read(yamlValue(), updated) ?? {}),
        [],
        JSON.stringify([text, updated]),
      );
    },
  );
}
