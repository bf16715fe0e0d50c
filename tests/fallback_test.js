// Editing an entry that a schema's `catch` or `preprocess` reads as something else.
import assert from "node:assert/strict";
import * as z from "zod";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import { updateSearchParams } from "@defaulted/defaulted/serde-url";
import { EDITABLE, FORMATS } from "./support/formats.js";
import { opened } from "./support/storage.js";
import { test } from "./support/stores.js";

const GOOD = "a@example.com";
const count = z.number().default(1);

/** The schema, what the text has, the new value, and what the text is to have then. */
const CASES = {
  "a record": [z.record(z.string(), z.email()).catch({}), { k: "bad" }, { j: GOOD }],
  "a list": [z.array(z.email()).catch([GOOD]), ["bad"], [GOOD, "b@example.com"]],
  "an object with an unknown key": [
    z.object({ e: z.email().optional(), n: count }).catch({ n: 1 }),
    { e: "bad", unknown: "u" },
    { n: 2 },
    { unknown: "u", n: 2 },
  ],
  "an object with a required key": [
    z.object({ e: z.email(), n: count }).catch({ e: GOOD, n: 1 }),
    { e: "bad" },
    { e: GOOD, n: 2 },
  ],
  "a preprocessed object": [
    z.preprocess((data) => data.old ? { e: data.old } : data, z.object({ e: z.string() })),
    { old: "a" },
    { e: "b" },
  ],
};

for (const [name, [schema, old, value, expected = value]] of Object.entries(CASES)) {
  const type = fromStandardSchema(z.object({ a: schema }));
  const text = JSON.stringify({ a: old });

  test(`an update replaces what set off the fallback of ${name}`, () => {
    for (const { update, parse } of Object.values(EDITABLE)) {
      const before = update === FORMATS.TOML.update ? `a = ${inline(old)}\n` : text;
      assert.deepEqual(structuredClone(parse(update(type, before, { a: value }))), { a: expected });
    }
  });

  test(`an update of a URL replaces what set off the fallback of ${name}`, () => {
    const query = (data) => queryOf({ a: data, utm: "mail" });
    const updated = updateSearchParams(type, query(old), { a: value });
    assert.deepEqual([...updated].sort(), [...query(expected)].sort());
  });

  test(`a store replaces what set off the fallback of ${name}`, async () => {
    const writes = [
      (settings) => settings.set({ a: value }),
      (settings) => settings.update((edited) => void (edited.a = value)),
    ];
    for (const write of writes) {
      const { user, settings } = await opened(type, text);
      await write(settings);
      assert.deepEqual(JSON.parse(user.text), { a: expected });
      assert.deepEqual(settings.value, { a: value });
    }
  });
}

test("an update of a URL keeps an unknown key beside a value of the wrong kind", () => {
  const a = z.object({ m: z.number().optional(), n: count }).catch({ n: 1 });
  const type = fromStandardSchema(z.object({ a }));
  const updated = updateSearchParams(type, "a.m=bad&a.unknown=u", { a: { n: 2 } });
  assert.equal(String(updated), "a.n=2&a.unknown=u");
});

test("an update of a URL replaces what set off a fallback at the root, or in an item", () => {
  const item = z.object({ e: z.email().optional(), n: count }).catch({ n: 1 });
  const atRoot = updateSearchParams(fromStandardSchema(item), "e=bad&utm=mail", { n: 2 });
  assert.equal(String(atRoot), "utm=mail&n=2");
  const list = fromStandardSchema(z.object({ a: z.array(item) }));
  const inItem = updateSearchParams(list, "a.0.n=5&a.0.x=1&a.1.e=bad", { a: [{ n: 5 }, { n: 2 }] });
  assert.equal(String(inItem), "a.0.n=5&a.0.x=1&a.1.n=2");
});

function inline(data) {
  return JSON.stringify(data).replaceAll('":', '" = ');
}

function queryOf(data) {
  const pairs = (name, value) =>
    typeof value !== "object"
      ? [[name, value]]
      : Object.entries(value).flatMap(([key, inner]) =>
        pairs(Array.isArray(value) ? name : `${name}.${key}`, inner)
      );
  return new URLSearchParams(Object.entries(data).flatMap((entry) => pairs(...entry)));
}
