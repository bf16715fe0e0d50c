// Hidden keys where the type of their entry changes, or where a schema filters their list.
import assert from "node:assert/strict";
import { test } from "node:test";
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { scope, type as ark } from "arktype";
import * as v from "valibot";
import * as z from "zod";
import {
  array,
  defineEnum,
  defineStruct,
  field,
  record,
  string,
  union,
} from "@defaulted/defaulted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromSearchParams, updateSearchParams } from "@defaulted/defaulted/serde-url";
import { fromToml, updateToml } from "@defaulted/defaulted/serde-toml";
import { fromYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import { errorOf, lines } from "./support/mod.js";

const Open = defineStruct({ n: 0 }, { unknownKeys: "ignore" });
const Strict = defineStruct({ n: 0 });
const variants = (a, b) => defineEnum({ A: { s: a }, B: { s: b } }, { default: "A" });

/** Reads, lets `change` change the value, updates, and checks that the result reads as the value. */
function edit(type, text, change, [read, update] = [fromJsonc, updateJsonc]) {
  const value = read(type, text);
  change(value);
  const result = update(type, text, value);
  assert.deepEqual(read(type, result), value);
  return result;
}

const toB = (value) => value.type = "B";

test("an unknown key that the new variant rejects goes with the old variant", () => {
  const type = variants(Open, Strict);
  assert.equal(edit(type, '{"type":"A","s":{"n":1,"x":1}}', toB), '{"type":"B","s":{"n":1}}');
  assert.equal(
    edit(type, lines("type: A", "s:", "  n: 1 # one", "  x: 1"), toB, [fromYaml, updateYaml]),
    lines("type: B", "s:", "  n: 1 # one"),
  );
  assert.equal(
    edit(type, lines('type = "A"', "[s]", "n = 1", "x = 1"), toB, [fromToml, updateToml]),
    lines('type = "B"', "[s]", "n = 1"),
  );
});

test("a key that the new variant rejects goes at any depth, and where it was an ignored field", () => {
  const Ignoring = defineStruct({ n: 0, x: field(0, { ignore: true }) });
  const cases = [
    [array(Open), array(Strict), '[{"n":1,"x":1}]', '[{"n":1}]'],
    [record(Open), record(Strict), '{"k":{"n":1,"x":1}}', '{"k":{"n":1}}'],
  ];
  for (const [a, b, before, after] of cases) {
    const text = `{"type":"A","s":${before}}`;
    assert.equal(edit(variants(a, b), text, toB), `{"type":"B","s":${after}}`);
  }
  assert.equal(
    updateJsonc(variants(Ignoring, Strict), '{"type":"A","s":{"n":1,"x":1}}', {
      type: "B",
      s: { n: 1 },
    }),
    '{"type":"B","s":{"n":1}}',
  );
});

test("a strict member of a zod union does not inherit the unknown keys of another", () => {
  const type = fromStandardSchema(z.discriminatedUnion("type", [
    z.object({ type: z.literal("A"), n: z.number() }),
    z.strictObject({
      type: z.literal("B"),
      n: z.number(),
      s: z.strictObject({ n: z.number() }).optional(),
    }),
  ]));
  assert.equal(edit(type, '{"type":"A","n":1,"x":1}', toB), '{"type":"B","n":1}');
  const adopt = (value) => Object.assign(value, { type: "B", s: { n: 2 } });
  assert.equal(
    edit(type, '{"type":"A","n":1,"s":{"n":2,"x":1}}', adopt),
    '{"type":"B","n":1,"s":{"n":2}}',
  );
});

test("an unknown key stays where the new variant allows it, or the old one did not", () => {
  const text = '{"type":"A","s":{"n":1,"x":1}}';
  const AlsoOpen = defineStruct({ n: 0 }, { unknownKeys: "ignore" });
  assert.equal(edit(variants(Open, AlsoOpen), text, toB), text.replace("A", "B"));
  assert.equal(
    updateJsonc(variants(defineStruct({ n: 0 }), Strict), text, { type: "B", s: { n: 1 } }),
    text.replace("A", "B"),
  );
});

test("moving an object to a type that rejects its unknown key is refused", () => {
  const type = defineStruct({ a: array(Open), b: array(Strict) });
  const error = errorOf(() => edit(type, '{"a":[{"n":1,"x":1}]}', ({ a, b }) => b.push(a.pop())));
  assert.match(error.message, /\$\.a\[0\]\.x: this key would be lost/);
});

const Item = z.object({ n: z.number(), on: z.boolean().default(true) });
const enabled = (items) => items.filter((item) => item?.on ?? item);
const inObject = (list) => fromStandardSchema(z.object({ list }));
const ITEMS = lines(
  "list:",
  "  - { n: 1, x: 1 }",
  "  - { n: 2, on: false, x: 2 }",
  "  - { n: 3, x: 3 }",
);
const editYaml = (type, text, change) => edit(type, text, change, [fromYaml, updateYaml]);

function filteringTypes() {
  const ValibotItem = v.object({ n: v.number(), on: v.optional(v.boolean(), true) });
  return [
    inObject(z.array(Item).transform(enabled)),
    inObject(z.array(Item).overwrite(enabled)),
    inObject(z.preprocess(enabled, z.array(Item))),
    fromStandardSchema(
      z.object({ list: z.array(Item) }).transform(({ list }) => ({ list: enabled(list) })),
    ),
    fromStandardSchema(
      toStandardJsonSchema(v.object({ list: v.pipe(v.array(ValibotItem), v.transform(enabled)) })),
    ),
  ];
}

test("a list that a schema filters keeps its hidden keys and the items that are filtered out", () => {
  for (const type of filteringTypes()) {
    assert.equal(editYaml(type, ITEMS, ({ list }) => list[1].n = 7), ITEMS.replace("n: 3", "n: 7"));
    assert.equal(
      editYaml(type, ITEMS, ({ list }) => list.shift()),
      ITEMS.replace(/.*n: 1.*\n/, ""),
    );
    assert.equal(
      editYaml(type, ITEMS, ({ list }) => list.push({ n: 4, on: true })),
      ITEMS + '  - "n": 4\n',
    );
  }
});

test("an item that is filtered out before its type reads it stays too", () => {
  const type = inObject(z.preprocess(enabled, z.array(Item)));
  assert.equal(
    edit(type, '{"list":[null,{"n":1,"x":1}]}', ({ list }) => list[0].n = 2),
    '{"list":[null,{"n":2,"x":1}]}',
  );
});

test("an item that was filtered out goes only if it would show, and has no hidden keys", () => {
  const firstTwo = inObject(z.array(Item).transform((items) => items.slice(0, 2)));
  const shift = ({ list }) => list.shift();
  assert.match(
    errorOf(() => editYaml(firstTwo, ITEMS, shift)).message,
    /\$\.list\[2\]: this item would be lost/,
  );
  const distinct = inObject(z.array(z.string()).transform((items) => [...new Set(items)]));
  assert.equal(edit(distinct, '{"list":["a","b","a"]}', shift), '{"list":["b"]}');
});

test("the default of a bad entry is not taken for a renamed copy of a removed sibling", () => {
  const type = defineStruct({
    all: field(record(Strict, { merge: true }), { default: { c: { n: 0 } } }),
  });
  const [text, options] = ['{"all":{"a":{},"c":"bad"}}', { onIssue() {} }];
  const value = fromJsonc(type, text, options);
  delete value.all.a;
  assert.equal(updateJsonc(type, text, value, options), '{"all":{"c":"bad"}}');
});

test("among equal entries of a changed text, a renamed object is the one under its old key", () => {
  const type = defineStruct({ all: record(Open) });
  const { all } = fromSearchParams(type, "all.a.n=1&all.a.x=1&all.b.n=1&all.b.x=2");
  const updated = updateSearchParams(type, "all.a.n=1&all.b.n=1&all.b.x=2", { all: { c: all.a } });
  assert.equal(String(updated), "all.c.n=1");
});

test("equal items that trade places behind a transform take their hidden keys along", () => {
  const type = inObject(z.array(Item).transform((items) => structuredClone(items)));
  assert.equal(
    edit(type, '{"list":[{"n":1,"x":1},{"n":1,"x":2}]}', ({ list }) => list.reverse()),
    '{"list":[{"n":1,"x":2},{"n":1,"x":1}]}',
  );
});

test("a list that a transform sorts is left in its order while it is unchanged", () => {
  const type = inObject(z.array(Item).transform((items) => items.toSorted((a, b) => a.n - b.n)));
  const text = '{"list":[{"n":2,"x":1},{"n":1,"x":2},{"n":1,"x":3}]}';
  assert.equal(edit(type, text, () => {}), text);
});

const editQuery = (type, query, change) =>
  decodeURIComponent(edit(type, query, change, [fromSearchParams, updateSearchParams]));
const QUERY = "list.0.n=1&list.0.x=1&list.1.n=2&list.1.on=false&list.1.x=2&list.2.n=3&list.2.x=3";

test("a query keeps the hidden keys and the filtered-out items of a list that a schema filters", () => {
  for (const type of filteringTypes()) {
    assert.equal(editQuery(type, QUERY, () => {}), QUERY);
    assert.equal(editQuery(type, QUERY, ({ list }) => list[1].n = 7), QUERY.replace("n=3", "n=7"));
    assert.equal(
      editQuery(type, QUERY, ({ list }) => list.shift()),
      "list.1.n=2&list.1.on=false&list.1.x=2&list.0.n=3&list.0.x=3",
    );
    assert.equal(
      editQuery(type, QUERY, ({ list }) => list.length = 0),
      "list.0.n=2&list.0.on=false&list.0.x=2",
    );
    assert.equal(
      editQuery(type, "list.0.n=2&list.0.on=false&list.0.x=2", ({ list }) => {
        list.push({ n: 4, on: true });
      }),
      "list.1.n=2&list.1.on=false&list.1.x=2&list.0.n=4",
    );
  }
});

test("filtered-out items stay under a repeated name, and in the JSON of a union", () => {
  const positive = inObject(z.array(z.number()).transform((all) => all.filter((n) => n > 0)));
  assert.equal(
    editQuery(positive, "list=1&list=-2", ({ list }) => list[0] = 7),
    "list=7&list=-2",
  );
  const either = inObject(z.union([z.array(Item).transform(enabled), z.number()]));
  const query = 'list=[{"n":1,"on":true,"x":1},{"n":2,"on":false,"x":2}]';
  assert.equal(editQuery(either, query, ({ list }) => list[0].n = 7), query.replace("1", "7"));
});

test("a filtered-out item leaves a query only if it would show, and has no hidden keys", () => {
  const shift = ({ list }) => list.shift();
  for (const method of ["transform", "overwrite"]) {
    const firstTwo = inObject(z.array(Item)[method]((items) => items.slice(0, 2)));
    assert.match(
      errorOf(() => editQuery(firstTwo, QUERY, shift)).message,
      /\$\.list\[2\]: this item would be lost/,
    );
    assert.equal(editQuery(firstTwo, "list.0.n=1&list.1.n=2&list.2.n=3", shift), "list.0.n=2");
  }
  const distinct = inObject(z.array(z.string()).transform((items) => [...new Set(items)]));
  assert.equal(editQuery(distinct, "list=a&list=b&list=a", shift), "list=b");
});

test("a query is not updated if a schema that filters and changes items would lose hidden keys", () => {
  const capped = (items) => enabled(items).map((item) => ({ ...item, n: Math.min(item.n, 2) }));
  const type = inObject(z.array(Item).transform(capped));
  assert.equal(editQuery(type, QUERY, () => {}), QUERY);
  assert.match(
    errorOf(() => editQuery(type, QUERY, ({ list }) => list[0].n = 0)).message,
    /\$\.list\[1\]: this item would be lost/,
  );
});

const Deleting = ark({ "+": "delete", n: "number", on: "boolean = true" });
const same = (value) => value;

test("the keys that ArkType deletes stay in the text behind a pipe", () => {
  const schemas = [
    ark({ list: Deleting.array().pipe(same) }),
    ark({ list: Deleting.array().pipe(enabled) }),
    ark({ list: Deleting.pipe(same).array() }),
    ark({ list: Deleting.array() }).pipe(same),
  ];
  const change = ({ list }) => list[0].n = 7;
  for (const type of schemas.map((schema) => fromStandardSchema(schema))) {
    assert.equal(editYaml(type, ITEMS, change), ITEMS.replace("n: 1", "n: 7"));
    assert.equal(editQuery(type, QUERY, change), QUERY.replace("n=1", "n=7"));
  }
});

test("the keys that ArkType deletes stay in a piped record and a piped recursive type", () => {
  const Node = scope({ node: { "+": "delete", n: "number", "a?": "node" } }).export().node;
  const cases = [
    [ark({ "[string]": Deleting }).pipe(same), '{"a":{"n":1,"x":1}}'],
    [Node.pipe(same), '{"a":{"n":1,"x":1},"n":2}'],
  ];
  for (const [schema, text] of cases) {
    assert.equal(
      edit(fromStandardSchema(schema), text, ({ a }) => a.n = 7),
      text.replace("1", "7"),
    );
  }
});

test("an ArkType object that keeps unknown keys still shows them beside one that deletes them", () => {
  const Keeping = ark({ n: "number", on: "boolean = true" });
  const type = fromStandardSchema(ark({ a: Deleting, b: Keeping }).pipe(same));
  const change = ({ a, b }) => [a.n, b.x] = [7, 8];
  assert.equal(
    edit(type, '{"a":{"n":1,"x":1},"b":{"n":1,"x":1}}', change),
    '{"a":{"n":7,"x":1},"b":{"n":1,"x":8}}',
  );
});

test("an undeclared key stays if it is dropped in a piped union or tuple, or by the pipe itself", () => {
  const Counted = ark({ "+": "delete", n: "number" });
  const cases = [
    [Counted.or("string").pipe(same), '{"a":{"n":1,"x":1}}'],
    [ark([Counted, "string"]).pipe(same), '{"a":[{"n":1,"x":1},"b"]}'],
    [ark({ n: "number" }).pipe(({ n }) => ({ n })), '{"a":{"n":1,"x":1}}'],
  ];
  for (const [a, text] of cases) {
    const result = edit(fromStandardSchema(ark({ a })), text, ({ a }) => (a[0] ?? a).n = 7);
    assert.equal(result, text.replace("1", "7"));
  }
});

test("a union's strict member that a query gives key by key keeps its unknown parameter", () => {
  const type = defineStruct({ a: union([defineStruct({ x: 0, s: "" }), string()]) });
  assert.equal(editQuery(type, "a.x=1&a.y=2", ({ a }) => a.x = 2), "a.x=2&a.y=2");
  assert.equal(editQuery(type, "a.x=1&a.y=2", ({ a }) => a.s = "3"), "a.x=1&a.y=2&a.s=3");
  assert.equal(editQuery(type, "a.x=1&a.y=2", ({ a }) => a.x = 0), "a.y=2");
  assert.equal(editQuery(type, "a.x=1&a.y=2", (value) => value.a = "b"), "a=b");
});

test("the old variant's key goes, where the new variant has an ignored field of that name", () => {
  const Cached = { id: 0, limits: field(defineStruct({ size: 1 }), { ignore: true }) };
  const type = defineEnum({ Cached, Plain: { limits: record(string()) } }, { default: "Plain" });
  const value = { type: "Cached", id: 1, limits: { size: 1 } };
  const text = updateJsonc(type, '{"type":"Plain","limits":{"cpu":"2"}}', value);
  assert.deepEqual(JSON.parse(text), { type: "Cached", id: 1 });
});
