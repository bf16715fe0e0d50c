// Law 11 over randomly built zod schemas, with zod as the judge.
import assert from "node:assert/strict";
import { fromJson } from "@defaulted/defaulted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import {
  assertEdits,
  assertLayers,
  assertReadsAndWrites,
  assertReadsYaml,
} from "./support/library.js";
import { refusal } from "./support/mod.js";
import { property } from "./support/property.js";
import { parsedBy, zodCases } from "./support/random_zod.js";

/** Runs `check` on the data that zod takes, with refinements checked and without. */
function law(name, dataOf, check) {
  property(name, zodCases, (root) => {
    const parse = (data) => parsedBy(root, data);
    const all = dataOf(root).filter(parse);
    for (const validate of [false, true]) {
      const type = fromStandardSchema(root.schema, { validate });
      const hasCatch = root.code.includes(".catch(");
      all.forEach((data, index) =>
        check(type, data, parse, { other: all.at(index - 1), hasCatch })
      );
    }
  }, { runs: 150 });
}

const sound = ({ samples }) => samples;
const any = ({ samples, spoilt }) => [...samples, ...spoilt];

law(
  "what zod takes reads as zod's result, and zod parses what is written",
  any,
  assertReadsAndWrites,
);
law("YAML reads as zod's result too", sound, assertReadsYaml);
law("a zod schema's layers give what reading the same text does", any, assertLayers);
law("a text of a zod schema is edited in place", sound, (type, data, _, { other }) => {
  assertEdits(type, data, other);
});

property("with validate, what zod refuses is refused", zodCases, (root) => {
  const type = fromStandardSchema(root.schema, { validate: true });
  for (const data of any(root).filter((data) => !parsedBy(root, data))) {
    assert(refusal(() => fromJson(type, JSON.stringify(data))), JSON.stringify(data));
  }
});
