// A section whose `default` gives one of its `required` keys.
import assert from "node:assert/strict";
import * as z from "zod";
import * as d from "@defaulted/defaulted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import { fromEnv } from "@defaulted/defaulted/serde-env";
import { opened } from "./support/storage.js";
import { test } from "./support/stores.js";

const S = d.defineStruct;
const Db = S({ url: d.field("", { required: true }), pool: 4 });
const db = { url: "u", pool: 4 };
const ZodDb = z.object({ url: z.string(), pool: z.number().default(4) });

const CASCADING = {
  "a section": S({ db: d.field(Db, { default: db }) }),
  "an optional section": S({ db: d.field(d.optional(Db), { default: db }) }),
  "a section of the root's default": d.field(S({ db: Db }), { default: { db } }),
  "a required section": d.field(S({ db: d.field(Db, { required: true }) }), { default: { db } }),
  "an entry of a merging record": d.field(d.record(Db, { merge: true }), { default: { db } }),
  "a compiled section": d.compile(S({ db: d.field(Db, { default: db }) })),
  "an imported section": S({ db: d.field(fromStandardSchema(ZodDb), { default: db }) }),
};
const WHOLE = {
  "a section with cascade: false": S({ db: d.field(Db, { default: db, cascade: false }) }),
  "a section with zod's default": fromStandardSchema(z.object({ db: ZodDb.default(db) })),
  "a section with zod's prefault": fromStandardSchema(
    z.object({ db: ZodDb.prefault({ url: "u" }) }),
  ),
};
const expected = { db: { url: "u", pool: 5 } };

for (const [name, type] of Object.entries({ ...CASCADING, ...WHOLE })) {
  test(`set() and update() save another key of ${name}, which a plain read takes`, async () => {
    const writes = [
      (settings) => settings.set({ db: { pool: 5 } }),
      (settings) => settings.update((value) => void (value.db.pool = 5)),
    ];
    for (const write of writes) {
      const { settings, user } = await opened(type);
      await write(settings);
      assert.deepEqual([settings.value, d.fromJson(type, user.text)], [expected, expected]);
      await settings.unset("db.pool");
      assert.deepEqual(settings.value, { db });
    }
  });
}

for (const [name, type] of Object.entries(CASCADING)) {
  test(`the default of ${name} gives its required key to every reader`, async () => {
    assert.deepEqual(d.applyOverrides(type, { db: { pool: 5 } }), expected);
    assert.deepEqual(d.fromJson(type, '{"db":{"pool":5}}'), expected);
    assert.equal(d.toJson(type, expected), JSON.stringify(expected));
    const { settings, user } = await opened(type, '{"db":{"url":"x","pool":5}}');
    await settings.unset("db.url");
    assert.deepEqual([settings.value, user.text], [expected, '{"db":{"pool":5}}']);
  });
}

test("a default gives a required key in a flattened part and in a variant", () => {
  const flat = S({ db: d.field(Db, { default: db, flatten: true }) });
  assert.deepEqual(fromEnv(flat, { POOL: "5" }), expected);
  const Store = d.defineEnum({ Sql: { url: d.field("", { required: true }) } }, { default: "Sql" });
  const type = d.field(Store, { default: { type: "Sql", url: "u" } });
  assert.deepEqual(d.fromJson(type, '{"type":"Sql"}'), { type: "Sql", url: "u" });
  assert.throws(() => d.fromJson(type, "{}"), /names the variant/);
});

test("a default that only repeats the blank of a required key does not give it", () => {
  const blank = { ...Db.default(), pool: 8 };
  const type = d.field(S({ db: d.field(Db, { required: true }) }), { default: { db: blank } });
  assert.throws(() => d.fromJson(type, '{"db":{"pool":5}}'), /db\.url: missing required key/);
  assert.throws(() => d.applyOverrides(type, {}), /db: missing required key/);
});

test("a skipped section that a layer has must have its required keys too", () => {
  const type = S({ db: d.field(Db, { skip: true }) });
  assert.throws(() => d.applyOverrides(type, { db: {} }), /db\.url: missing required key/);
});
