// Law 10: what the value does not show stays with its entry, and goes only with it.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { stringify } from "smol-toml";
import * as YAML from "./support/yaml.js";
import { EDITABLE } from "./support/formats.js";
import { refusal } from "./support/mod.js";
import { property } from "./support/property.js";
import {
  edited,
  edits,
  filledIn,
  leavesNoTrace,
  replacesInPlace,
  Workflow,
  workflows,
} from "./support/random_edits.js";
import { notesIn, styles } from "./support/random_texts.js";

/** JSONC as JSON, where no string has a slash, a comma or a bracket. */
const asJson = (text) => text.replace(/\/\/.*|\/\*.*?\*\//g, "").replace(/,(?=\s*[\]}])/g, "");

/** Gives each step and job an undeclared `id` as its first key. */
function withIds({ setup, jobs }) {
  let count = 0;
  const named = (entry) => ({ id: `id${count++}`, ...entry });
  const job = ({ steps = [], ...rest }) => ({ ...named(rest), steps: steps.map(named) });
  return {
    setup: setup.map(named),
    jobs: Object.fromEntries(Object.entries(jobs).map(([key, x]) => [key, job(x)])),
  };
}

/** Each prints data with ids, with the comment "about" and its id above each entry that has one. */
const WITH_REMARKS = {
  JSONC: (data) =>
    JSON.stringify(data, null, 2)
      .replace(/^( *)(.*\{\n *"id": "(\w+)")/gm, "$1// about $3\n$1$2"),
  YAML: (data) =>
    YAML.stringify(data).replace(/^( *)((?:- |\w+:\n *)id: (\w+))/gm, "$1# about $3\n$1$2"),
  TOML: (data) => stringify(data).replace(/^\[.*\nid = "(\w+)"/gm, "# about $1\n$&"),
};

/** The whole of a text, by a parser that is not the library's. */
function dataIn(name, text) {
  const bare = text.replace("\ufeff", "");
  if (name === "JSONC") return JSON.parse(asJson(bare));
  return EDITABLE[name].parse(bare) ?? {};
}

function assertSameEdit(name, data, script, text, updated) {
  const note = JSON.stringify([text, updated]);
  const wanted = edited(structuredClone(data), script);
  assert.deepEqual(filledIn(dataIn(name, updated)), filledIn(wanted), note);
  const notes = notesIn(text);
  assert.deepEqual(notesIn(updated).filter((x) => notes.includes(x)).sort(), notes.sort(), note);
}

const cases = fc.tuple(workflows, edits(4), styles.map((style) => ({ ...style, linked: false })))
  .filter(([data, script]) => !replacesInPlace(data, script));

for (const [name, { read, update, print }] of Object.entries(EDITABLE)) {
  property(`law 10: objects read from ${name} keep their undeclared keys`, cases, (input) => {
    const [data, script, style] = input;
    const text = print(data, style);
    const value = edited(read(Workflow, text), script);
    assertSameEdit(name, data, script, text, update(Workflow, text, value));
  });

  property(`law 10: they do so in ${name} that has been saved anew since`, cases, (input) => {
    const [plain, script, style] = input;
    const data = withIds(plain);
    const value = edited(read(Workflow, WITH_REMARKS[name](data)), script);
    // A five would respell TOML's numbers, and an entry is known by its scalars as they are spelt.
    const text = print(data, { ...style, dice: style.dice.map((roll) => roll === 5 ? 4 : roll) });
    assertSameEdit(name, data, script, text, update(Workflow, text, value));
  });

  property(
    `law 10: an edit of a copy of ${name} is right, or an error`,
    cases.filter(([data, script]) => !leavesNoTrace(data, script)),
    ([data, script, style]) => {
      const text = print(data, style);
      const value = edited(structuredClone(read(Workflow, text)), script);
      const error = refusal(() =>
        assertSameEdit(name, data, script, text, update(Workflow, text, value))
      );
      if (error) assert.match(error.message, /cannot tell/);
    },
  );

  property(`law 10: in ${name}, the comment above an entry goes where it goes`, cases, (input) => {
    const [plain, script] = input;
    const text = WITH_REMARKS[name](withIds(plain));
    const updated = update(Workflow, text, edited(read(Workflow, text), script));
    // The comment of an entry that is removed stays, so those are passed over.
    const tokens = updated.match(/(about )?id\d+/g) ?? [];
    const ids = tokens.filter((token) => !token.startsWith("about"));
    assert.deepEqual(
      tokens.filter((token) => ids.includes(token.replace("about ", ""))),
      ids.flatMap((id) => [`about ${id}`, id]),
      JSON.stringify([text, updated]),
    );
  });
}
