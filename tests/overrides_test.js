import assert from "node:assert/strict";
import { test } from "node:test";
import { defineStruct as S, field, overridesOf, toJson } from "@defaulted/defaulted";

const flat = (type) => field(type, { flatten: true });

test("overrides may lack a flattened part that has one of its own", () => {
  assert.equal(toJson(overridesOf(S({ p: flat(S({ a: flat(S({})) })) })), {}), "{}");
});
