// Queries that browsers, forms, routers and people make.
import assert from "node:assert/strict";
import { test } from "node:test";
import { z } from "zod";
import * as d from "@defaulted/defaulted";
import { array, defineEnum, defineStruct, field, number, string } from "@defaulted/defaulted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import { fromSearchParams, toSearchParams } from "@defaulted/defaulted/serde-url";
import { problemsOf } from "./support/mod.js";

const CODES = ["662E41", "1.10", "123456789012345678", "-0", "1e999", "1e3", " 7"];

const UNTYPED = {
  "a kept parameter": defineStruct({}, { unknownKeys: "keep" }),
  "an untyped object": d.jsonObject(),
  "an untyped field": defineStruct({ v: d.jsonValue() }),
  "a string of a defaults document": d.fromDefaults({ v: "" }),
  "a null of a defaults document": d.fromDefaults({ v: null }),
  "the overrides of a defaults document": d.overridesOf(d.fromDefaults({ v: "" })),
};

for (const [name, type] of Object.entries(UNTYPED)) {
  test(`in ${name}, text that a number would alter is read and written as it is`, () => {
    for (const v of CODES) {
      const params = new URLSearchParams({ v });
      assert.deepEqual(fromSearchParams(type, params), { v });
      assert.equal(String(toSearchParams(type, { v })), String(params));
    }
    assert.deepEqual(fromSearchParams(type, "v=1.5"), { v: 1.5 });
    assert.deepEqual(fromSearchParams(type, "v=1.10&v=2"), { v: ["1.10", 2] });
  });
}

test("over a default that is a number, text that looks like one is one", () => {
  const type = d.fromDefaults({ v: 1 });
  assert.deepEqual(fromSearchParams(type, "v=1.10"), { v: 1.1 });
  assert.match(problemsOf(() => fromSearchParams(type, "v=123456789012345678"))[0], /too large/);
  assert.deepEqual(fromSearchParams(type, toSearchParams(type, { v: "1.10" })), { v: "1.10" });
});

test("an integer that JSON would round is an error", () => {
  const type = defineStruct({ v: d.jsonValue() });
  assert.match(problemsOf(() => fromSearchParams(type, "v=[123456789012345678]"))[0], /too large/);
});

test("in a union of strings and numbers, the default decides what a code is", () => {
  const read = (v) => fromSearchParams(defineStruct({ v }), "v=1.10").v;
  assert.equal(read(d.union([string(), number()])), "1.10");
  assert.equal(read(d.union([number(), string()])), 1.1);
  assert.equal(read(fromStandardSchema(z.union([z.string(), z.number()]))), "1.10");
});

const ONE_OR_MANY = {
  "our own types": defineStruct({
    id: d.union([string(), array(string())]),
    n: d.optional(number()),
  }),
  "a zod schema": fromStandardSchema(z.object({
    id: z.union([z.string(), z.array(z.string())]).default(""),
    n: z.number().optional(),
  })),
};

for (const [name, type] of Object.entries(ONE_OR_MANY)) {
  test(`with ${name}, one string or many takes any text, and a blank number is absent`, () => {
    for (const id of ["12", "true", "null", "{}", ...CODES]) {
      assert.deepEqual(fromSearchParams(type, { id, n: "" }), { id });
    }
    assert.deepEqual(fromSearchParams(type, "id=12&id=true&n=1"), { id: ["12", "true"], n: 1 });
  });
}

const Page = defineStruct({ page: 1, q: "" });

const WITH_PAGE_TWO = [
  ...["search?page=2", "./search?page=2#top", "../a/b?page=2", "example.com/list?page=2"],
  ...["//example.com?page=2", "app:list?page=2", "?page=2#top", "#page=2", "#?page=2"],
  ...["#/list?page=2", "#!/list?page=2", "#/a=b/list?page=2", "/#/list?page=2"],
  ...["https://example.com/#/list?page=2", "https://example.com/?page=2#/list?page=3"],
  ...["page=2&=", "=&page=2", "=x&page=2", "={}&page=2", "page=&page=2", "page=2&&"],
];

for (const input of WITH_PAGE_TWO) {
  test(`fromSearchParams() finds the page in ${input}`, () => {
    assert.deepEqual(fromSearchParams(Page, input), { page: 2, q: "" });
    if (input.startsWith("https")) assert.equal(fromSearchParams(Page, new URL(input)).page, 2);
  });
}

test("a question mark, a slash or a hash in a value does not make a query a URL", () => {
  for (const q of ["why?", "/a?page=2", "#fff", "C#"]) {
    for (const start of ["", "?"]) {
      assert.deepEqual(fromSearchParams(Page, `${start}q=${q}`), { page: 1, q });
    }
  }
  assert.deepEqual(fromSearchParams(Page, "/list#what?page=2"), Page.default());
});

const Row = defineStruct({ k: "", n: 0, tags: array(string()) });
const row = (changes) => ({ ...Row.default(), ...changes });

const Form = defineStruct({
  page: 1,
  on: false,
  sort: defineEnum(["new", "old"], { default: "new" }),
  order: field(d.optional(defineEnum(["up", "down"], { default: "up" })), { default: "down" }),
  ids: field(array(number()), { default: [7] }),
  since: d.date(),
  link: d.custom({ default: () => "a:", encode: String, decode: (x) => new URL(x).href }),
  either: d.union([number(), d.boolean()]),
  pair: d.tuple([string(), number()]),
  span: d.tuple([string(), array(number())]),
  tls: d.optional(defineStruct({ port: 443 })),
  store: defineEnum({ Disk: {}, S3: { port: 9000 } }, { default: "Disk" }),
  m: d.record(string()),
  counts: d.record(number()),
  byHost: d.record(Row),
  any: d.jsonObject(),
  filter: defineStruct({ range: defineStruct({ min: 0 }), "a.b": "" }),
  rows: array(Row),
});

const FORMS = {
  "m[a.b]=x": { m: { "a.b": "x" } },
  "any[example.com/x]=y": { any: { "example.com/x": "y" } },
  "byHost[a.b][k]=x": { byHost: { "a.b": row({ k: "x" }) } },
  "byHost[a.k]=x": { byHost: { a: row({ k: "x" }) } },
  "filter[range.min]=1&filter[a.b]=x": { filter: { range: { min: 1 }, "a.b": "x" } },
  "rows[0.k]=a": { rows: [row({ k: "a" })] },
  "rows[][k]=a": { rows: [row({ k: "a" })] },
  "rows[][k]=a&rows[][n]=1&rows[][k]=b": { rows: [row({ k: "a", n: 1 }), row({ k: "b" })] },
  "rows[][tags][]=a&rows[][tags][]=b": { rows: [row({ tags: ["a", "b"] })] },
  "on=0&on=1": { on: true },
  "on=false&on=on": { on: true },
  "on=0&on=0": {},
  "page=&on=&sort=&order=&ids=&since=&link=&either=&filter=&rows=&m=": {},
  "ids=&ids=": {},
  "ids=1&ids=&ids=2": { ids: [1, 2] },
  "ids[0]=1&ids[1]=&ids[2]=2": { ids: [1, 2] },
  "pair=&pair=1": { pair: ["", 1] },
  "tls.port=&store.type=&store.port=&counts.a=": {},
  "store.type=S3&store.port=": { store: { type: "S3", port: 9000 } },
  "rows.0.n=&rows.1.n=2&rows.2.n=": { rows: [row(), row({ n: 2 })] },
  "m.a=&rows.0.tags=": { m: { a: "" }, rows: [row({ tags: [""] })] },
};

for (const [query, changes] of Object.entries(FORMS)) {
  test(`fromSearchParams() reads the form ${query}`, () => {
    for (const unknownKeys of ["ignore", "reject"]) {
      const value = fromSearchParams(Form, query, { unknownKeys });
      assert.deepEqual(value, { ...Form.default(), ...changes });
    }
  });
}

test("a blank is read where one variant takes it, though another has a number there", () => {
  const variants = { A: { n: 0 }, B: d.jsonObject(), C: d.record(string()) };
  const type = defineEnum(variants, { default: "A", content: "data" });
  for (const name of ["B", "C"]) {
    const value = { type: name, value: { n: "" } };
    assert.deepEqual(fromSearchParams(type, toSearchParams(type, value)), value);
  }
});

test("a blank field is not set in overrides, and missing where it is required", () => {
  assert.deepEqual(fromSearchParams(d.overridesOf(Page), "page=&q="), { q: "" });
  const type = defineStruct({ id: field(number(), { required: true }) });
  assert.deepEqual(problemsOf(() => fromSearchParams(type, "id=")), ["$.id: missing required key"]);
});

test("the parameters of others do not change what a whole value is", () => {
  const types = [
    [field(Page, { default: { page: 5, q: "" }, cascade: false }), { page: 1, q: "" }],
    [d.optional(Page), { page: 2, q: "" }],
    [defineEnum({ A: {}, B: { n: 0 } }, { default: "A" }), { type: "B", n: 1 }],
    [defineEnum({ A: {}, B: { n: 0 } }, { default: "A", external: true }), { type: "B", n: 1 }],
  ];
  for (const [type, value] of types) {
    assert.deepEqual(fromSearchParams(type, "utm=x"), type.default());
    assert.deepEqual(fromSearchParams(type, `utm=x&${toSearchParams(type, value)}`), value);
  }
});

test("fromSearchParams() reads FormData, and refuses a file only where it would be read", () => {
  const form = new FormData();
  for (const [name, text] of new URLSearchParams("page=2&ids[]=1&ids[]=2&on=0&on=1&sort=")) {
    form.append(name, text);
  }
  form.append("photo", new Blob(["x"]));
  const expected = { ...Form.default(), page: 2, ids: [1, 2], on: true };
  assert.deepEqual(fromSearchParams(Form, form), expected);
  assert.match(
    problemsOf(() => fromSearchParams(defineStruct({ photo: "" }), form))[0],
    /^\$\.photo: expected text, found a value of class (File|Blob)$/,
  );
});

test("fromSearchParams() reads the objects that frameworks make of a query", () => {
  const expected = { ...Form.default(), ids: [1, 2], m: { "a.b": "%E9+" }, rows: [row({ n: 1 })] };
  const flat = { ids: ["1", "2"], "m[a.b]": "%E9+", "rows.0.n": "1", page: undefined, on: null };
  const nested = { ids: ["1", "2"], m: { "a.b": "%E9+" }, rows: [{ n: "1" }] };
  for (const input of [flat, nested, Object.assign(Object.create(null), flat)]) {
    assert.deepEqual(fromSearchParams(Form, input), expected);
  }
});

test("fromSearchParams() refuses an object that is no query", () => {
  const problemOf = (input, options) => problemsOf(() => fromSearchParams(Page, input, options))[0];
  const cyclic = {};
  cyclic.q = cyclic;
  assert.equal(problemOf({ page: 2 }), "$.page: expected text, found a value of class Number");
  assert.match(problemOf(cyclic), /cyclic/);
  assert.match(problemOf({ q: "long" }, { maxLength: 4 }), /longer than maxLength/);
  for (const input of [Promise.resolve({}), new Map(), [["page", "2"]], null]) {
    assert.match(problemOf(input), /expected a query string, a URL, URLSearchParams, FormData/);
  }
});

const RECOVERED = {
  "page=x&on=1": [{ on: true }, ["page"]],
  "page=2&page=3": [{ page: 3 }, ["page"]],
  "ids=1&ids=x&ids=2": [{ ids: [1, 2] }, ["ids", 1]],
  "ids=x": [{}, ["ids", 0]],
  "ids.0=x&ids.1=2": [{ ids: [2] }, ["ids", 0]],
  "tls.port=x": [{}, ["tls", "port"]],
  "rows.0.n=x&rows.1.n=2": [{ rows: [row(), row({ n: 2 })] }, ["rows", 0, "n"]],
  "rows.0.tags=%E9&rows.0.tags=a": [{ rows: [row({ tags: ["a"] })] }, ["rows", 0, "tags", 0]],
  "span.0=a&span.1=x": [{ span: ["a", []] }, ["span", 1, 0]],
  "tls=x&tls.port=1": [{ tls: { port: 1 } }, ["tls"]],
  "page=2&page.x=1": [{ page: 2 }, ["page"]],
  "store.type=Tape&store.port=1": [{}, ["store", "type"]],
};

for (const [query, [changes, path]] of Object.entries(RECOVERED)) {
  test(`with onIssue, ${query} has one problem, and the rest is read`, () => {
    const paths = [];
    const value = fromSearchParams(Form, query, { onIssue: (issue) => paths.push(issue.path) });
    assert.deepEqual([value, paths], [{ ...Form.default(), ...changes }, [path]]);
  });
}

test("a blank number in a merging record reads as null does, in the value and in overrides", () => {
  const limits = d.record(d.record(d.integer(), { merge: true }), { merge: true });
  const type = d.defineStruct({ limits });
  assert.deepEqual(fromSearchParams(type, "limits.a.b="), { limits: { a: {} } });
  assert.deepEqual(fromSearchParams(d.overridesOf(type), "limits.a.b="), {
    limits: { a: { b: null } },
  });
});
