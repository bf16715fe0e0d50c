import assert from "node:assert/strict";
import { test } from "node:test";
import {
  applyOverrides,
  defineStruct as S,
  field,
  fromJson,
  jsonValue,
  lazy,
  nullable,
  number,
  optional,
  overridesOf,
  record,
  toJson,
} from "@defaulted/defaulted";
import { toToml } from "@defaulted/defaulted/serde-toml";
import { fromYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import { lines, problemsOf } from "./support/mod.js";

const merging = (entry) => record(entry, { merge: true });
const Language = S({ tab: 4, format: S({ onSave: false, width: 80 }) });
const GO = { tab: 8, format: { onSave: true, width: 80 } };
const PLAIN = Language.default();
const Editor = S({ languages: field(merging(Language), { default: { go: GO, c: PLAIN } }) });

const FORMS = [
  ["adds an entry to its default", { go: GO, c: PLAIN, js: PLAIN }, '{"js":{}}'],
  ["removes an entry with null", { go: GO }, '{"c":null}'],
  ["is emptied with a null for each entry", {}, '{"go":null,"c":null}'],
  [
    "changes an entry at any depth of struct",
    { go: { tab: 8, format: { onSave: true, width: 99 } }, c: PLAIN },
    '{"go":{"format":{"width":99}}}',
  ],
];

for (const [behaviour, languages, patch] of FORMS) {
  test(`a merging record ${behaviour}`, () => {
    const text = `{"languages":${patch}}`;
    assert.equal(toJson(Editor, { languages }), text);
    assert.deepEqual(fromJson(Editor, text), { languages });
  });
}

test("a merging record that says nothing, or removes what is not there, is its default", () => {
  for (const text of ["languages: {}", "languages:", "languages: { js: null }"]) {
    assert.deepEqual(fromYaml(Editor, text), Editor.default());
  }
  assert.equal(toJson(Editor, { languages: { c: PLAIN, go: GO } }), "{}");
});

test("with keepDefaults, a merging record still says what it has removed", () => {
  const Limits = field(merging(number()), { default: { cpu: 1, disk: 2 } });
  assert.equal(toJson(Limits, { cpu: 1 }, { keepDefaults: true }), '{"cpu":1,"disk":null}');
});

test("an update writes null for an entry of the default, and takes any other away", () => {
  const text = lines("languages:", "  # Mine.", "  go: { tab: 2 }", "  js: {}");
  const { go } = fromYaml(Editor, text).languages;
  const updated = updateYaml(Editor, text, { languages: { go } });
  assert.equal(updated, lines("languages:", "  # Mine.", "  go: { tab: 2 }", "  c: null"));
  assert.equal(
    updateYaml(Editor, updated, { languages: { go, c: PLAIN } }),
    lines("languages:", "  # Mine.", "  go: { tab: 2 }"),
  );
});

test("TOML cannot remove an entry of the default, and names it", () => {
  assert.match(
    problemsOf(() => toToml(Editor, { languages: { go: GO } }))[0],
    /^\$\.languages\.c: TOML has no null/,
  );
});

test("layers set the entries of a merging record key by key, and remove them", () => {
  const text = '{"languages":{"c":null,"js":{"tab":4}}}';
  const lower = fromJson(overridesOf(Editor), text);
  assert.deepEqual(lower, JSON.parse(text));
  const higher = { languages: { js: { format: { width: 99 } }, go: null } };
  assert.deepEqual(applyOverrides(Editor, lower, higher).languages, {
    js: { tab: 4, format: { onSave: false, width: 99 } },
  });
});

test("an entry that a higher layer brings back has its default, and nothing from below", () => {
  const layers = [{ format: { width: 1 } }, null, { tab: 2 }].map((go) => ({ languages: { go } }));
  assert.deepEqual(applyOverrides(Editor, ...layers).languages.go, { ...GO, tab: 2 });
});

test("a merging record refuses a value that has null for an entry", () => {
  assert.deepEqual(problemsOf(() => toJson(Editor, { languages: { go: GO, c: null } })), [
    "$.languages.c: expected an object, found null",
  ]);
});

test("an entry of a merging record cannot itself be null", () => {
  const error = { name: "TypeError", message: /field "a": with "merge", null removes an entry/ };
  for (const entry of [nullable(number()), optional(number()), jsonValue()]) {
    assert.throws(() => merging(entry), { name: "TypeError", message: /null removes an entry/ });
    assert.throws(() => fromJson(S({ a: merging(lazy(() => entry)) }), '{"a":{}}'), error);
  }
});

test("a merging record cannot be flattened", () => {
  assert.throws(() => S({ a: field(merging(number()), { flatten: true }) }), {
    name: "TypeError",
    message: /"flatten" cannot go with "merge"/,
  });
});
