import assert from "node:assert/strict";
import { test } from "node:test";
import {
  array,
  defineStruct,
  field,
  integer,
  jsonValue,
  nullable,
  record,
  string,
} from "@defaulted/defaulted";
import { fromSearchParams, toSearchParams } from "@defaulted/defaulted/serde-url";
import { problemsOf } from "./support/mod.js";

const View = defineStruct({
  page: 1,
  q: "",
  open: true,
  sort: field(array(string()), { default: ["name"] }),
  owner: field(nullable(string()), { default: "me" }),
  filter: defineStruct({ tag: array(string()) }),
  rows: array(defineStruct({ size: 0 })),
  labels: record(string()),
  extra: jsonValue(),
});

const WRITTEN = {
  "nothing for the default": [{}, ""],
  "nested keys with dots, and a list by repeating its name": [
    { page: 2, filter: { tag: ["a", "b"] } },
    "page=2&filter.tag=a&filter.tag=b",
  ],
  "an empty list against a default that is not": [{ sort: [] }, "sort=[]"],
  "a list of one empty string": [{ sort: [""] }, "sort="],
  "null": [{ owner: null }, "owner=null"],
  "the string null, escaped": [{ owner: "null" }, "owner=\\null"],
  "a numeric string as it is": [{ q: "007" }, "q=007"],
  "a list of structs by index": [{ rows: [{ size: 0 }, { size: 2 }] }, "rows.0={}&rows.1.size=2"],
  "a key with a dot, escaped": [{ labels: { "a.b": "c" } }, "labels.a\\.b=c"],
  "a key with brackets, escaped": [{ labels: { "a[]": "c" } }, "labels.a\\[]=c"],
  "a free-form value as JSON": [{ extra: ["1", 1] }, 'extra=["1",1]'],
};

for (const [name, [change, query]] of Object.entries(WRITTEN)) {
  test(`toSearchParams() writes ${name}`, () => {
    const value = { ...View.default(), ...change };
    const params = toSearchParams(View, value);
    assert(params instanceof URLSearchParams);
    assert.equal(decodeURIComponent(params), query);
    assert.deepEqual(fromSearchParams(View, params), value);
    assert.deepEqual(fromSearchParams(View, query), value);
  });
}

test("fromSearchParams() takes a query with its question mark, a path or a whole URL", () => {
  for (
    const input of [
      "?page=2",
      "/list?page=2#top",
      "https://example.com/?page=2",
      new URL("a:?page=2"),
    ]
  ) {
    assert.equal(fromSearchParams(View, input).page, 2);
  }
});

test("fromSearchParams() takes the brackets and the blank fields of forms", () => {
  const view = fromSearchParams(View, "filter[tag][]=a&filter[tag][]=b&rows[0][size]=1");
  assert.deepEqual([view.filter.tag, view.rows], [["a", "b"], [{ size: 1 }]]);
  const Form = defineStruct({ min: nullable(integer()), q: nullable(string()) });
  assert.deepEqual(fromSearchParams(Form, "min=&q="), { min: null, q: "" });
});

test("unknown parameters are ignored, unless they are to be rejected", () => {
  assert.deepEqual(fromSearchParams(View, "utm_source=a&filter.x=1"), View.default());
  assert.deepEqual(problemsOf(() => fromSearchParams(View, "pag=2", { unknownKeys: "reject" })), [
    '$.pag: unknown key, did you mean "page"?',
  ]);
});

const REFUSED = {
  "page=0x10": "$.page: expected a number, found a string",
  "open=perhaps": "$.open: expected a boolean, found a string",
  "open=1&open=0": "$.open: expected one value, found the name repeated",
  "page=1&page=2": "$.page: expected one value, found the name repeated",
  "q=a&q.b=c": "$.q: given both as a value and with keys after a dot",
  "rows.1.size=1": "$.rows: expected a list, found keys that do not count from 0 without a gap",
  "q=caf%E9": "$.q: its percent-escapes are not valid UTF-8",
};

for (const [query, problem] of Object.entries(REFUSED)) {
  test(`fromSearchParams() refuses ${query}`, () => {
    assert.deepEqual(problemsOf(() => fromSearchParams(View, query)), [problem]);
  });
}

test("a value that is no struct is written under the empty name", () => {
  const type = field(array(integer()), { default: [1] });
  assert.equal(decodeURIComponent(toSearchParams(type, [])), "=[]");
  assert.equal(String(toSearchParams(type, [1])), "");
  assert.deepEqual(fromSearchParams(type, "=2&=3&utm_source=a"), [2, 3]);
  assert.match(problemsOf(() => fromSearchParams(type, "1=2"))[0], /count from 0 without a gap/);
});

test("toSearchParams() refuses a lone surrogate, which a URL would replace", () => {
  const value = { ...View.default(), q: "\ud800" };
  assert.match(problemsOf(() => toSearchParams(View, value))[0], /^\$\.q: .*lone surrogate/);
});

test("a default is no parameters, even where a flattened record has keys by default", () => {
  const rest = field(record(string()), { default: { a: "b" }, flatten: true });
  const type = defineStruct({ rest });
  assert.equal(String(toSearchParams(type, type.default())), "");
  assert.deepEqual(fromSearchParams(type, toSearchParams(type, { rest: {} })), { rest: {} });
});
