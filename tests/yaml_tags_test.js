import assert from "node:assert/strict";
import { test } from "node:test";
import * as fc from "fast-check";
import { defineStruct, string, union } from "@defaulted/defaulted";
import {
  fromYaml,
  toYaml,
  updateYaml,
  yamlMapping,
  yamlValue,
} from "@defaulted/defaulted/serde-yaml";
import { assertYamlEdit } from "./support/edits.js";
import { lines, problemsOf } from "./support/mod.js";
import { property } from "./support/property.js";

const TAGS = { tags: true };
const TEXT = lines(
  "id: !Ref Bucket",
  "script: !Sub |",
  "  echo ${Name}",
  "name: !Join",
  "  - a",
  "  - !Ref Stage",
  "zones: !GetAZs",
  "when: !If",
  "  size: 5",
);
const VALUE = {
  id: { "!Ref": "Bucket" },
  script: { "!Sub": "echo ${Name}\n" },
  name: { "!Join": ["a", { "!Ref": "Stage" }] },
  zones: { "!GetAZs": null },
  when: { "!If": { size: 5 } },
};

test("with tags, a custom tag is read and written as a mapping of one key", () => {
  assert.deepEqual(fromYaml(yamlMapping(), TEXT, TAGS), VALUE);
  assert.equal(toYaml(yamlMapping(), VALUE, TAGS), TEXT);
  assert.deepEqual(fromYaml(yamlValue(), "[!!str 1, !!int '1']", TAGS), ["1", 1]);
});

test("without it, a tag is an error that names the option, and such a key is a key", () => {
  assert.match(problemsOf(() => fromYaml(yamlMapping(), TEXT))[0], /^\$\.id: .*the tags option/);
  assert.equal(toYaml(yamlValue(), VALUE.id), '"!Ref": Bucket\n');
});

test("the value of a tag is read by its declared type", () => {
  const Login = defineStruct({ pin: union([string(), defineStruct({ "!secret": "" })]) });
  assert.deepEqual(fromYaml(Login, "pin: !secret 0123", TAGS), { pin: { "!secret": "0123" } });
});

test("an update edits within a tag, and adds, changes and removes one", () => {
  const edits = [
    [(value) => value.id["!Ref"] = "Queue", "Bucket", "Queue"],
    [(value) => value.script["!Sub"] = "ls\n", "echo ${Name}", "ls"],
    [(value) => value.name["!Join"].push({ "!Ref": "Id" }), "Stage", "Stage\n  - !Ref Id"],
    [(value) => value.zones["!GetAZs"] = "eu", "!GetAZs", "!GetAZs eu"],
    [(value) => value.when["!If"].size = { "!Ref": "Size" }, "5", "!Ref Size"],
    [(value) => value.id = { "!Sub": "Bucket" }, "!Ref Bucket", "!Sub Bucket"],
    [(value) => value.id = "Bucket", "!Ref Bucket", "Bucket"],
    [(value) => value.id.more = 1, " !Ref Bucket", '\n  "!Ref": Bucket\n  more: 1'],
  ];
  for (const [edit, from, to] of edits) {
    assertYamlEdit(yamlMapping(), TEXT, edit, TEXT.replace(from, to), TAGS);
  }
});

const { tagged } = fc.letrec((tie) => ({
  tagged: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(null, "", "x", "null", "a\nb\n", 1, true),
    fc.array(tie("tagged"), { maxLength: 2 }),
    fc.dictionary(fc.constantFrom("!a", "!b", "!", "!!str", "!a b", "k"), tie("tagged"), {
      maxKeys: 2,
      noNullPrototype: true,
    }),
  ),
}));

property("any keys that look like tags survive writing and updating", fc.tuple(tagged, tagged), (
  [first, second],
) => {
  const text = toYaml(yamlValue(), first, TAGS);
  assert.deepEqual(fromYaml(yamlValue(), text, TAGS), first);
  const updated = updateYaml(yamlValue(), text, second, TAGS);
  assert.deepEqual(fromYaml(yamlValue(), updated, TAGS), second);
});
