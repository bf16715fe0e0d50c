import assert from "node:assert/strict";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import * as d from "@defaulted/defaulted";

test("isDefaulted() and isEmpty() work on values from another realm", () => {
  const empty = runInNewContext("({ a: [], b: new Map(), c: new Set(), d: new Uint8Array() })");
  assert(d.isDefaulted(empty) && d.isEmpty(empty));
  assert(d.isDefaulted(runInNewContext("new Date(0)")));
  for (const source of ["({ a: [0] })", "new Set([0])", "new Date(1)", "new (class {})"]) {
    assert(!d.isDefaulted(runInNewContext(source)), source);
  }
});

test("values from another realm are written", () => {
  const plain = d.defineStruct({ a: d.set(d.date()), b: d.record(d.bytes()) });
  const value = runInNewContext("({ a: new Set([new Date(0)]), b: { c: new Uint8Array(1) } })");
  for (const type of [plain, d.compile(plain)]) {
    assert.equal(d.toJson(type, value), '{"a":["1970-01-01T00:00:00.000Z"],"b":{"c":"AA=="}}');
  }
});
