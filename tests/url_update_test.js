import assert from "node:assert/strict";
import { test } from "node:test";
import * as d from "@defaulted/defaulted";
import { array, defineEnum, defineStruct, field, number, string } from "@defaulted/defaulted";
import { fromSearchParams, updateSearchParams } from "@defaulted/defaulted/serde-url";
import { problemsOf } from "./support/mod.js";

const Row = defineStruct({ name: "", n: 0 }, { unknownKeys: "ignore" });

const View = defineStruct({
  page: 1,
  on: false,
  theme: field("dark", { alias: ["colour"] }),
  token: field("", { ignore: true }),
  tags: array(string()),
  ids: field(array(number()), { default: [7] }),
  filter: defineStruct({ min: 0, max: 9 }),
  tls: d.optional(defineStruct({ port: 443, ca: "" })),
  store: defineEnum({ Disk: { path: "" }, S3: { bucket: "" } }, { default: "Disk" }),
  rows: array(Row),
  done: array(Row),
  byName: d.record(Row),
});

/** Reads `query`, lets `edit` change the value or give other keys, and shows the update. */
function edited(type, query, edit, options, copy = (x) => x) {
  const value = copy(fromSearchParams(type, query, options));
  if (typeof edit === "function") edit(value);
  const wanted = typeof edit === "function" ? value : { ...value, ...edit };
  return decodeURIComponent(updateSearchParams(type, query, wanted, options));
}

function testEach(type, cases, options) {
  for (const [name, [query, edit, expected, more]] of Object.entries(cases)) {
    test(`updateSearchParams() ${name}`, () => {
      for (const each of [type, d.compile(type)]) {
        assert.equal(edited(each, query, edit, { ...options, ...more }), expected);
      }
    });
  }
}

const STEPS = "rows.0.run=one&rows.1.run=two";

testEach(View, {
  "changes a parameter in its place": [
    "a=1&page=2&b=1.10&a=2",
    { page: 3 },
    "a=1&page=3&b=1.10&a=2",
  ],
  "adds a parameter last": ["code=662E41", { page: 2 }, "code=662E41&page=2"],
  "removes what is default again": ["page=2&utm=x", { page: 1 }, "utm=x"],
  "keeps a pinned default and its spelling": [
    "page=01&on=no",
    { theme: "a" },
    "page=01&on=no&theme=a",
  ],
  "prunes when asked": ["page=1&filter.min=0&on=yes&x=1", {}, "on=yes&x=1", { prune: true }],
  "keeps an alias": ["colour=a", { theme: "b" }, "colour=b"],
  "keeps brackets": [
    "filter[min]=1&tags[]=a",
    { filter: { min: 2, max: 9 }, tags: ["a", "b"] },
    "filter[min]=2&tags[]=a&tags[]=b",
  ],
  "leaves an ignored field alone": ["token=a", { token: "b", page: 2 }, "token=a&page=2"],
  "keeps the blank fields that it does not set": ["page=&ids=", { page: 2 }, "page=2&ids="],
  "writes one parameter for a checkbox": ["on=0&on=1&x=1", { on: false }, "x=1"],
  "empties a list against its default": ["ids=1&x=1&ids=2", { ids: [] }, "ids=[]&x=1"],
  "keeps what a section does not declare": [
    "filter.min=1&filter.x=1",
    (v) => v.filter.min = 0,
    "filter.x=1",
  ],
  "keeps a section that is left without keys": [
    "tls.port=1&x=1",
    (v) => v.tls.port = 443,
    "tls={}&x=1",
  ],
  "gives an empty section keys": ["tls={}&x=1", (v) => v.tls.port = 1, "tls.port=1&x=1"],
  "removes a section with all that is in it": ["tls.port=1&tls.x=1", { tls: undefined }, ""],
  "drops the keys of a variant that is left": [
    "store.type=Disk&store.path=a&store.x=1",
    { store: { type: "S3", bucket: "b" } },
    "store.type=S3&store.x=1&store.bucket=b",
  ],
  "removes the right item": [STEPS, (v) => v.rows.shift(), "rows.0.run=two"],
  "reorders items that look alike": [
    STEPS,
    (v) => v.rows.reverse(),
    "rows.1.run=one&rows.0.run=two",
  ],
  "changes one item and adds another": [STEPS, (v) => {
    v.rows[0].name = "a";
    v.rows.unshift({ name: "b", n: 0 });
  }, "rows.1.run=one&rows.2.run=two&rows.0.name=b&rows.1.name=a"],
  "removes one item and adds another": [STEPS, (v) => {
    v.rows.shift();
    v.rows.push({ name: "c", n: 0 });
  }, "rows.0.run=two&rows.1.name=c"],
  "moves an item to another list": [
    STEPS,
    (v) => v.done.push(v.rows.shift()),
    "done.0.run=one&rows.0.run=two",
  ],
  "renames an entry": [
    "byName.web.n=1&byName.web.ports=80",
    (v) => v.byName = { app: v.byName.web },
    "byName.app.n=1&byName.app.ports=80",
  ],
  "changes a row that has no index": [
    "rows[][name]=a&rows[][name]=b",
    (v) => v.rows[1].name = "c",
    "rows[][name]=a&rows[][name]=c",
  ],
  "numbers rows once their order no longer tells them apart": [
    "rows[][name]=a&rows[][n]=1&rows[][name]=b",
    (v) => v.rows[0].name = "",
    "rows.0.n=1&rows.1.name=b",
  ],
});

test("updateSearchParams() matches copies by content, then by place, and never guesses", () => {
  const onCopy = (query, edit) => edited(View, query, edit, {}, structuredClone);
  const named = "rows.0.name=a&rows.0.run=one&rows.1.name=b&rows.1.run=two";
  assert.equal(onCopy(named, (v) => v.rows.shift()), "rows.0.name=b&rows.0.run=two");
  assert.equal(onCopy(named, (v) => v.rows[0].name = "c"), named.replace("=a", "=c"));
  assert.equal(
    onCopy(named, (v) => v.done.push(v.rows.shift())),
    "done.0.name=a&done.0.run=one&rows.0.name=b&rows.0.run=two",
  );
  const doubtful = [
    [STEPS, (v) => v.rows.shift()],
    [named, (v) => v.rows = [{ name: "c", n: 0 }]],
  ];
  for (const [query, edit] of doubtful) {
    assert.match(problemsOf(() => onCopy(query, edit))[0], /^\$\.rows: cannot tell which entry/);
  }
});

test("updateSearchParams() knows an item again in a query that has changed since the read", () => {
  const value = fromSearchParams(View, STEPS);
  value.rows.shift();
  const params = updateSearchParams(View, "rows.0.run=two&rows.1.run=one&x=1", value);
  assert.equal(String(params), "rows.0.run=two&x=1");
});

test("updateSearchParams() changes neither its input nor a kept parameter", () => {
  const type = defineStruct({ page: 1 }, { unknownKeys: "keep" });
  const current = new URLSearchParams("code=662E41&f[a]=1&f[b]=2&ok=%22a%22&gone=1");
  const before = String(current);
  const { gone: _, ...value } = { ...fromSearchParams(type, current), page: 2, f: { a: 1, b: 3 } };
  assert.equal(
    decodeURIComponent(updateSearchParams(type, current, value)),
    'code=662E41&f[a]=1&f[b]=3&ok="a"&page=2',
  );
  assert.equal(String(current), before);
});

test("updateSearchParams() refuses a bad query, a bad value and bytes that it cannot keep", () => {
  const problems = (query, changes) =>
    problemsOf(() => updateSearchParams(View, query, { ...View.default(), ...changes }));
  assert.deepEqual(problems("page=x"), ["$.page: expected a number, found a string"]);
  assert.deepEqual(problems("", { on: 1 }), ["$.on: expected a boolean, found a number"]);
  assert.deepEqual(problems("from=caf%E9"), [
    "$.from: cannot be kept as it is: its percent-escapes are not valid UTF-8",
  ]);
});

test("updateSearchParams() writes required and generated keys into a query without them", () => {
  const type = defineStruct({
    id: field(0, { required: true }),
    key: field(string(), { generate: () => "k" }),
  });
  assert.equal(String(updateSearchParams(type, "x=1", { id: 0, key: "k" })), "x=1&id=0&key=k");
  assert.equal(edited(type, "id=1", {}), "id=1&key=k");
});

testEach(View, {
  "leaves a bad parameter alone": ["page=x&on=1", { on: false }, "page=x"],
  "replaces a bad parameter whose setting changes": ["page=x&y=1", { page: 2 }, "page=2&y=1"],
  "leaves a bad parameter in a section that changes": [
    "filter.min=x",
    (v) => v.filter.max = 1,
    "filter.min=x&filter.max=1",
  ],
  "leaves a bad parameter in a section that it makes": [
    "tls.port=x",
    { tls: { port: 443, ca: "" } },
    "tls.port=x&tls={}",
  ],
  "leaves a bad item in a list that does not change": [
    "ids=1&ids=x",
    { on: true },
    "ids=1&ids=x&on=true",
  ],
  "keeps a bad item in a list that changes": ["ids=1&ids=x", { ids: [1, 2] }, "ids=1&ids=2&ids=x"],
  "keeps a bad item in a list that it empties": ["ids=1&ids=x", { ids: [] }, "ids=[]&ids.0=x"],
  "moves a bad parameter with its item": [
    "rows.0.name=a&rows.1.name=b&rows.1.n=x",
    (v) => v.rows.shift(),
    "rows.0.name=b&rows.0.n=x",
  ],
  "keeps an item that has nothing but a bad parameter": [
    "rows.0.n=x&rows.1.name=b",
    (v) => v.rows.pop(),
    "rows.0.n=x&rows.0={}",
  ],
  "leaves a repeated name until its setting changes": ["page=2&page=3", {}, "page=2&page=3"],
  "removes a repeated name whole": [
    "page=2&page=3&colour=a&theme=b",
    { page: 1, theme: "dark" },
    "",
  ],
}, { onIssue() {} });

test("updateSearchParams() tells onIssue of each bad parameter once", () => {
  const paths = [];
  const onIssue = (issue) => paths.push(issue.path);
  updateSearchParams(View, "page=x&ids=y", { ...View.default(), on: true }, { onIssue });
  assert.deepEqual(paths, [["page"], ["ids", 0]]);
});

testEach(d.overridesOf(View), {
  "pins an override at its default": ["x=1", { page: 1 }, "x=1&page=1"],
  "unpins an override": ["page=1&filter.min=0&x=1", { page: undefined, filter: undefined }, "x=1"],
  "sets an optional section to absent": ["tls.port=1", { tls: null }, "tls=null"],
  "keeps an override under prune": ["page=1", {}, "page=1", { prune: true }],
});

const Migrated = d.withMigrations(
  defineStruct({
    page: 1,
    theme: defineEnum(["light", "dark", "blue"], { default: "light" }),
    net: defineStruct({ timeoutMs: 0, host: "" }),
    box: field(defineStruct({ w: 0, h: 0 }), { default: { w: 5, h: 5 }, cascade: false }),
  }),
  [
    { from: "p", to: "pg" },
    { from: "pg", to: "page" },
    { from: "timeout", to: "network.timeoutMs", type: number(), convert: (s) => s * 1000 },
    { from: "network", to: "net" },
    { from: "width", to: "box.w" },
    {
      from: "theme",
      to: "theme",
      type: defineEnum(["black"], { default: "black" }),
      convert: () => "dark",
    },
    { from: "ref" },
  ],
);

const OLD = "p=02&x=1&timeout=2&theme=black&ref=a&width=1";

test("fromSearchParams() reads old keys, as a whole value and as overrides", () => {
  const overrides = { page: 2, theme: "dark", net: { timeoutMs: 2000 }, box: { w: 1, h: 5 } };
  assert.deepEqual(fromSearchParams(Migrated, OLD), d.applyOverrides(Migrated, overrides));
  assert.deepEqual(fromSearchParams(d.overridesOf(Migrated), "p=1&timeout="), { page: 1 });
});

const MIGRATED = "page=02&x=1&net.timeoutMs=2000&theme=dark&box.w=1&box.h=5";
const quietly = { onIssue() {} };

testEach(Migrated, {
  "leaves old keys alone": [OLD, {}, OLD],
  "moves an old key whose setting changes": [OLD, { page: 3 }, OLD.replace("p=02", "page=3")],
  "removes an old key whose setting is default again": ["p=2&x=1", { page: 1 }, "x=1"],
  "replaces an old value whose setting changes": [
    OLD,
    { theme: "blue" },
    OLD.replace("black", "blue"),
  ],
  "moves a section with what it does not declare": [
    "network.host=a&network.x=1&p=2",
    (v) => v.net.host = "b",
    "net.host=b&net.x=1&p=2",
  ],
  "moves an old key that the new section would hide": [
    "timeout=2",
    (v) => v.net.host = "a",
    "net.timeoutMs=2000&net.host=a",
  ],
  "leaves an old key beside its section's new key": [
    "width=1",
    (v) => v.box.h = 2,
    "width=1&box.h=2",
  ],
  "drops an old key that the new one beats, on a change": ["p=2&page=3", { page: 1 }, ""],
  "moves every old key when asked": [OLD, {}, MIGRATED, { migrate: true }],
  "has nothing to migrate a second time": [MIGRATED, {}, MIGRATED, { migrate: true }],
  "leaves a bad old key alone": ["p=x&timeout=y", {}, "p=x&timeout=y", {
    ...quietly,
    migrate: true,
  }],
  "drops a bad old key whose setting changes": [
    "p=x&width=y",
    (v) => [v.page, v.box.w] = [2, 1],
    "page=2&box.w=1&box.h=5",
    quietly,
  ],
});

testEach(d.overridesOf(Migrated), {
  "leaves the old keys of overrides alone": [
    "p=1&width=1",
    { theme: "light" },
    "p=1&width=1&theme=light",
  ],
  "unsets an old key": ["p=1&x=1", { page: undefined }, "x=1"],
});

test("updateSearchParams() writes the tag of an enum that only a whole default gave", () => {
  const Kind = defineEnum({ A: {}, B: { n: 0 } }, { default: "B" });
  const inner = defineStruct({ kind: Kind, size: 0 });
  const type = defineStruct({
    r: field(inner, { default: { kind: { type: "A" }, size: 1 }, cascade: false }),
  });
  const value = { r: { kind: { type: "A" }, size: 0 } };
  const updated = updateSearchParams(type, "r.kind.type=bad", value, { onIssue() {} });
  assert.equal(String(updated), "r.kind.type=A");
});
