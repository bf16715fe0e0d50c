// Drives the editors with patches of every kind, whether or not a plan would come up with them.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { begin } from "../../core/_context.ts";
import { CAUTIOUS_VIEW, movedIn } from "../../serde/document/_patch.ts";
import { editJsonc } from "../../serde/jsonc/_edit.ts";
import { parseJsonc } from "../../serde/jsonc/_parse.ts";
import { parseYaml } from "../../serde/yaml/_parse.ts";
import { editYaml } from "../../serde/yaml/edit/_edit.ts";
import { fromJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromYaml, yamlValue } from "@defaulted/defaulted/serde-yaml";
import { property } from "../support/property.js";
import { jsoncText, notesIn, styles, yamlText } from "../support/random_texts.js";
import { copy, json, objectOf } from "../support/random_values.js";
import { dice, randomPatch } from "./random_patches.js";
import { RARE_JSONC, RARE_YAML, TAGGED_YAML } from "./rare_texts.js";
import "../support/yaml.js";
import * as YAML from "yaml";

/** Data with repeated parts, which a YAML text may have as anchors. */
const documents = fc.tuple(objectOf(json), json).map(([part, other]) =>
  copy({ first: part, list: [part, other, { ...part, b: other }], last: { ...part, c: other } })
);

function textsOf(print, rare) {
  const printed = fc.tuple(documents, styles)
    .map(([data, style]) => print(data, { ...style, bom: "" }));
  return fc.oneof(printed, fc.constantFrom(...rare));
}

function yamlFormat(options) {
  return {
    parse: (text) => parseYaml(text, begin("test", options)),
    edit: (document, patch) => editYaml(document, patch, false, begin("test"), CAUTIOUS_VIEW),
    read: (text) => fromYaml(yamlValue(), text, options),
  };
}

const FORMATS = {
  YAML: {
    ...yamlFormat(),
    texts: textsOf(yamlText, RARE_YAML),
    judge(text, data) {
      const document = YAML.parseDocument(text, { merge: true });
      assert.deepEqual(document.errors, []);
      const anchors = [];
      YAML.visit(document, { Node: (_, { anchor }) => void (anchor && anchors.push(anchor)) });
      assert.deepEqual(anchors, [...new Set(anchors)]);
      // This parser takes a `<<` in quotes for a merge.
      if (!/["']<</.test(text)) assert.deepEqual(copy(document.toJS({ maxAliasCount: -1 })), data);
    },
  },
  "YAML with tags": {
    ...yamlFormat({ tags: true }),
    texts: fc.constantFrom(...TAGGED_YAML),
    judge: (text) => assert.deepEqual(YAML.parseDocument(text).errors, []),
  },
  JSONC: {
    parse: (text) => parseJsonc(text, begin("test")),
    edit: (document, patch) => editJsonc(document, patch, false, begin("test")),
    read: (text) => fromJsonc(yamlValue(), text),
    texts: textsOf(jsoncText, RARE_JSONC),
    judge(text, data) {
      const bare = text.replace(/("(?:[^"\\]|\\.)*")|\/\/[^\r\n]*|\/\*.*?\*\//gs, "$1")
        .replace(/("(?:[^"\\]|\\.)*")|,(?=\s*[\]}])/g, "$1");
      assert.deepEqual(copy(JSON.parse(bare)), data);
    },
  },
};

function assertKeepsNotes(before, after, patch) {
  const [had, has] = [before, after].map(notesIn);
  // What is copied has its comments twice.
  if (movedIn(patch).size) assert.deepEqual(had.filter((note) => !has.includes(note)), []);
  else assert.deepEqual(has.toSorted(), had.toSorted());
}

for (const [name, { texts, parse, edit, read, judge }] of Object.entries(FORMATS)) {
  property(
    `any patch of ${name} gives its data, and loses no comment line`,
    fc.tuple(texts, fc.noShrink(fc.nat()), fc.constantFrom(4, 12, 40)),
    ([text, seed, rarity]) => {
      const document = parse(text);
      const [patch, data] = randomPatch(document.root, read(text), dice(seed), rarity);
      if (!patch) return;
      const edited = edit(document, patch);
      try {
        assert.deepEqual(copy(read(edited)), copy(data));
        judge(edited, copy(data));
        assertKeepsNotes(text, edited, patch);
      } catch (error) {
        throw new Error(`${error.message}\n${text}\n=====\n${edited}`);
      }
    },
    { runs: 600 },
  );
}
