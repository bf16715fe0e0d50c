// The TOML editor under any patch that its contract allows, whether or not a planner makes it.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import * as smol from "smol-toml";
import { jsonObject } from "@defaulted/defaulted";
import { fromToml } from "@defaulted/defaulted/serde-toml";
import { begin } from "../../core/_context.ts";
import { Moved, replace } from "../../serde/document/_patch.ts";
import { editToml } from "../../serde/toml/edit/_edit.ts";
import { parseToml } from "../../serde/toml/_parse.ts";
import { property } from "../support/property.js";
import { notesIn, styles } from "../support/random_texts.js";
import { tomlTables, tomlText } from "../support/random_toml.js";
import { copy } from "../support/random_values.js";

/** A patch for `root`, which holds `data`, and what it holds afterwards. */
function randomPatch(root, data, dice, spare) {
  let rolls = 0;
  const roll = () => dice[rolls++ % dice.length];
  /** Entries that have left their place, and may come again in another. */
  const loose = [];
  const spares = [1, "text", [], {}, spare, [spare, { a: 1 }], ...Object.values(spare)];

  function fresh() {
    if (!loose.length || roll() < 3) {
      const value = spares[(roll() + rolls) % spares.length];
      return [value, value];
    }
    const [node, old] = loose.pop();
    const [patch, value] = change(node, old);
    const moved = new Moved(node, patch);
    return [[{ in: moved }, { in: value }], [[moved], [value]]][roll()] ?? [moved, value];
  }
  function added() {
    const [data, value] = fresh();
    return [replace(data), value];
  }

  function changeList(node, old) {
    const rows = node.entries.flatMap((entry, from) => {
      if (roll() < 2) return loose.push([entry, old[from]]) && [];
      const [patch, value] = change(entry, old[from]);
      return [{ from, patch, value }];
    });
    if (roll() < 3) rows.reverse();
    for (let more = 0; more < 2 && roll() < 4; more++) {
      const [patch, value] = added();
      rows.splice(roll() % (rows.length + 1), 0, { patch, value });
    }
    return [{ kind: "list", items: rows }, rows.map(({ value }) => value)];
  }

  function changeMap(node, old) {
    const [edits, renames, before, result] = [[], [], [], []];
    node.entries.forEach((entry, index) => {
      const number = roll();
      if (number < 2) {
        loose.push([entry, old[entry.key]]);
        return edits.push([entry.key, { kind: "remove" }]);
      }
      const key = number === 2 ? `renamed ${index}` : entry.key;
      if (key !== entry.key) renames.push([entry.key, key]);
      const [patch, value] = change(entry, old[entry.key]);
      if (patch) edits.push([key, patch]);
      result.push([key, value]);
    });
    for (const key of ["new1", "new2"].filter(() => roll() < 4)) {
      const [patch, value] = added();
      if (result.length && roll() < 4) before.push([key, result[roll() % result.length][0]]);
      edits.push([key, patch]);
      result.push([key, value]);
    }
    const parts = [edits, renames, before, result].map(Object.fromEntries);
    return [{ kind: "map", edits: parts[0], renames: parts[1], before: parts[2] }, parts[3]];
  }

  function change(node, old) {
    const number = roll();
    if (number < 2) return added();
    if (number < 4 || !node.entries) return [undefined, old];
    return node.children ? changeMap(node, old) : changeList(node, old);
  }
  return changeMap(root, data);
}

const dice = fc.array(fc.nat(9), { minLength: 5, maxLength: 37 });
const crowded = fc.tuple(tomlTables, tomlTables, tomlTables)
  .map(([a, b, c]) => copy({ ...a, table: { ...b, items: [a, c, b] }, other: c }));

property(
  "a patch that renames, places, reorders and moves gives its value, and each comment once",
  fc.tuple(crowded, styles, dice, tomlTables),
  ([data, style, dice, spare]) => {
    const text = tomlText(data, { ...style, bom: "" });
    const document = parseToml(text, begin("read TOML"));
    const [patch, expected] = randomPatch(document.table, data, dice, copy(spare));
    const edited = editToml(document, patch);
    const label = `${text}\n-- became --\n${edited}`;
    assert.doesNotThrow(() => smol.parse(edited), label);
    assert.deepEqual(fromToml(jsonObject(), edited), expected, label);
    assert.deepEqual(notesIn(edited).sort(), notesIn(text).sort(), label);
    if (text.includes("\n")) assert.equal(edited.replace(/\r?\n/g, style.eol), edited, label);
  },
  { runs: 1000 },
);

test("a table that replaces a later item, and comes first, goes above the items that stay", () => {
  const document = parseToml("b = { k = 3 }\n[[a]]\nk = 1\n[[a]]\nk = 2\n", begin("read TOML"));
  const moved = replace(new Moved(document.table.children.b));
  const a = { kind: "list", items: [{ from: 1, patch: moved }, { from: 0 }] };
  const edited = editToml(document, { kind: "map", edits: { a, b: { kind: "remove" } } });
  assert.deepEqual(fromToml(jsonObject(), edited), { a: [{ k: 3 }, { k: 1 }] });
});
