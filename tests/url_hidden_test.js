// Which entry of a query a part of the value is, by example.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as z from "zod";
import * as d from "@defaulted/defaulted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";
import { fromSearchParams, updateSearchParams } from "@defaulted/defaulted/serde-url";
import { fromYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import { problemsOf } from "./support/mod.js";

const struct = (fields) => d.defineStruct(fields, { unknownKeys: "ignore" });
const Row = struct({ name: "", n: 0 });
const Table = struct({ rows: d.array(Row) });
const ZodRow = z.object({ name: z.string().default("") });
const ALIKE = "rows.0.x=1&rows.1.x=2";
const quietly = { onIssue() {} };

/** Reads `query`, has `change` edit the value, and gives the updated parameters, sorted. */
function edit(type, query, change, options) {
  const value = fromSearchParams(type, query, options);
  change(value);
  const params = updateSearchParams(type, query, value, options);
  params.sort();
  return decodeURIComponent(params);
}

function assertInDoubt(path, ...args) {
  const [problem] = problemsOf(() => edit(...args));
  assert(problem.startsWith(`${path}: cannot tell which entry`), problem);
}

test("copies that are changed and reordered do not hand a parameter to another row", () => {
  const copyAndReverse = (v) => v.rows = v.rows.map((row) => ({ ...row, n: 1 })).reverse();
  assertInDoubt("$.rows", Table, "rows.0.name=a&rows.0.x=1&rows.1.name=b", copyAndReverse);
  assert.equal(
    edit(Table, "rows.0.name=a&rows.0.n=1&rows.0.x=1&rows.1.name=b&rows.1.n=1", copyAndReverse),
    "rows.0.n=1&rows.0.name=b&rows.1.n=1&rows.1.name=a&rows.1.x=1",
  );
});

test("the items of nested lists and of tuples keep their parameters", () => {
  const Grid = struct({ g: d.array(d.array(Row)) });
  assert.equal(
    edit(Grid, "g.0.0.x=1&g.0.1.x=2&g.1.0.x=3", ({ g }) => g.reverse()[0].push(g[1].shift())),
    "g.0.0.x=3&g.0.1.x=1&g.1.0.x=2",
  );
  assertInDoubt("$.g[0]", Grid, "g.0.0.x=1&g.0.1.x=2", ({ g }) => g[0] = [{ ...g[0][1] }]);
  assert.equal(
    edit(struct({ rows: d.tuple([Row, Row]) }), ALIKE, (v) => v.rows.reverse()),
    "rows.0.x=2&rows.1.x=1",
  );
});

test("a map that is written as pairs keeps the parameters of each entry", () => {
  const type = struct({ m: d.map(d.tuple([d.number()]), Row) });
  for (const copy of [(x) => x, (x) => structuredClone(x)]) {
    const dropFirst = (v) => v.m = copy(new Map([...v.m].slice(1)));
    assert.equal(edit(type, "m.0.0=1&m.0.1.x=1&m.1.0=2&m.1.1.x=2", dropFirst), "m.0.0=2&m.0.1.x=2");
  }
});

test("a set that repeats an item does not lose parameters in silence", () => {
  const type = struct({ s: d.set(fromStandardSchema(ZodRow.transform((row) => row.name))) });
  const query = "s.0.name=a&s.0.x=1&s.1.name=a&s.1.x=2&s.2.name=b";
  assert.equal(edit(type, query, () => {}), query);
  assertInDoubt("$.s", type, query, (v) => v.s.delete("b"));
});

test("a bad parameter goes with a copy of its entry, and a blank one causes no doubt", () => {
  const rename = (v) => v.r = { b: { ...v.r.a } };
  assert.equal(
    edit(struct({ r: d.record(Row) }), "r.a.name=a&r.a.n=bad", rename, quietly),
    "r.b.n=bad&r.b.name=a",
  );
  const dropOne = (v) => v.rows = [{ ...v.rows[0] }];
  assertInDoubt("$.rows", Table, "rows.0.name=a&rows.0.n=bad&rows.1.name=a", dropOne, quietly);
  assert.equal(
    edit(Table, "rows.0.name=a&rows.0.n=&rows.1.name=a", dropOne),
    "rows.0.n=&rows.0.name=a",
  );
});

test("an object takes its parameters into a section that is new", () => {
  const wrap = (v) => v.pinned = { row: v.rows.shift() };
  const pinned = z.object({ row: ZodRow.prefault({}) }).refine(() => true).optional();
  const types = [
    struct({ rows: d.array(Row), pinned: d.optional(struct({ row: Row })) }),
    fromStandardSchema(z.object({ rows: z.array(ZodRow), pinned })),
  ];
  for (const type of types) assert.equal(edit(type, ALIKE, wrap), "pinned.row.x=1&rows.0.x=2");
});

test("an object that a one-way transform has made is the entry that it was made of", () => {
  const rows = z.array(ZodRow.transform(({ name }) => ({ label: name })));
  const type = fromStandardSchema(z.object({ rows }));
  assert.equal(edit(type, ALIKE, (v) => v.rows.shift()), "rows.0.x=2");
});

test("rows that look alike keep their parameters while their old keys are migrated", () => {
  const type = struct({ rows: d.array(d.withMigrations(Row, [{ from: "nm", to: "name" }])) });
  const query = "rows.0.nm=a&rows.0.x=1&rows.1.nm=a&rows.1.x=2";
  assert.equal(
    edit(type, query, (v) => v.rows.reverse().forEach((row) => row.name = "z")),
    "rows.0.name=z&rows.0.x=2&rows.1.name=z&rows.1.x=1",
  );
  assert.equal(
    edit(type, query, (v) => v.rows.shift(), { migrate: true }),
    "rows.0.name=a&rows.0.x=2",
  );
});

test("an object read from a URL is a copy to YAML, and the other way round", () => {
  const [query, text] = ["rows.0.name=a&rows.0.x=1", "rows:\n- name: a\n  x: 2\n"];
  assert.equal(updateYaml(Table, text, fromSearchParams(Table, query)), text);
  assert.equal(String(updateSearchParams(Table, query, fromYaml(Table, text))), query);
});

test("a union keeps its undeclared keys while it holds the same member", () => {
  const type = struct({ u: d.union([d.string(), Row]) });
  for (const query of ['u={"name":"a","x":[1,"2"]}', 'u.name=a&u.x=1&u.x="2"']) {
    assert.equal(edit(type, query, (v) => v.u.n = 1), 'u={"name":"a","n":1,"x":[1,"2"]}');
    assert.equal(edit(type, query, (v) => v.u = "b"), "u=b");
  }
});

test("an object takes its undeclared keys into a union, and out of one", () => {
  const type = struct({ rows: d.array(Row), u: d.union([d.string(), Row]) });
  assert.equal(
    edit(type, "rows.0.v=1.10", (v) => v.u = v.rows.pop()),
    'u={"name":"","n":0,"v":"1.10"}',
  );
  const takeOut = (v) => [v.rows, v.u] = [[v.u], ""];
  assert.equal(edit(type, 'u={"name":"3","x":"a"}', takeOut), "rows.0.name=3&rows.0.x=a");
});

test("JSON in a union that is nested too deep is an error, and no stack overflow", () => {
  const type = struct({ u: d.union([d.string(), d.jsonValue()]) });
  const query = "u=" + "[".repeat(50_000) + "]".repeat(50_000);
  assert.match(problemsOf(() => fromSearchParams(type, query))[0], /nested deeper/);
});

test("the keys of one variant are not taken for the items of another", () => {
  const variants = { Keys: { c: 1 }, List: d.array(d.boolean()) };
  const type = struct({ e: d.defineEnum(variants, { default: "Keys", content: "of" }) });
  const change = (v) => v.e = { type: "List", value: [false] };
  assert.equal(edit(type, "e.type=Keys&e.of.c=0", change), "e.of=false&e.type=List");
});
