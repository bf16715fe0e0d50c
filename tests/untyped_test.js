import assert from "node:assert/strict";
import { test } from "node:test";
import { isDefaulted, isEmpty } from "@defaulted/defaulted";

class Gauge {
  level = 0;
}

const cycle = {};
cycle.self = cycle;
const shared = {};

/** Each value, and whether it is default and whether it is empty. */
const SAMPLES = {
  undefined: [undefined, true, true],
  null: [null, true, true],
  false: [false, true, false],
  true: [true, false, false],
  0: [0, true, false],
  "-0": [-0, true, false],
  NaN: [NaN, false, false],
  "0n": [0n, true, false],
  "1n": [1n, false, false],
  '""': ["", true, true],
  '" "': [" ", false, false],
  '"0"': ["0", false, false],
  "the epoch": [new Date(0), true, false],
  "another date": [new Date(1), false, false],
  "an invalid date": [new Date(NaN), false, false],
  "[]": [[], true, true],
  "[0]": [[0], false, false],
  "an empty Map": [new Map(), true, true],
  "a Map with an entry": [new Map([[0, 0]]), false, false],
  "an empty Set": [new Set(), true, true],
  "a Set of undefined": [new Set([undefined]), false, false],
  "an empty typed array": [new Float64Array(), true, true],
  "a typed array of a zero": [new Uint8Array(1), false, false],
  "an empty ArrayBuffer": [new ArrayBuffer(0), true, true],
  "an ArrayBuffer of a zero": [new ArrayBuffer(1), false, false],
  "an empty DataView": [new DataView(new ArrayBuffer(1), 1), true, true],
  "a DataView of a zero": [new DataView(new ArrayBuffer(1)), false, false],
  "empty URLSearchParams": [new URLSearchParams(), true, true],
  "URLSearchParams with a name": [new URLSearchParams("a"), false, false],
  "empty Headers": [new Headers(), true, true],
  "Headers with a name": [new Headers({ a: "" }), false, false],
  "{}": [{}, true, true],
  "an object of empty values": [{ a: "", b: { c: [] } }, true, true],
  "an object with a zero": [{ a: "", b: { c: 0 } }, true, false],
  "an object with a one": [{ a: "", b: { c: 1 } }, false, false],
  "an object with a length": [{ length: 0, a: 1 }, false, false],
  "an object without a prototype": [Object.assign(Object.create(null), { a: "" }), true, true],
  "an object that holds one object twice": [{ a: shared, b: shared }, true, true],
  "a cyclic object": [cycle, false, false],
  "an instance of a class": [new Gauge(), false, false],
  "a function": [() => {}, false, false],
  "a symbol": [Symbol(), false, false],
  "a WeakMap": [new WeakMap(), false, false],
  "a pattern": [/(?:)/, false, false],
};

for (const [name, [value, defaulted, empty]] of Object.entries(SAMPLES)) {
  test(`${name} is ${defaulted ? "" : "not "}default, and ${empty ? "" : "not "}empty`, () => {
    assert.deepEqual([isDefaulted(value), isEmpty(value)], [defaulted, empty]);
  });
}

test("each test calls its own method where there is one, at any depth", () => {
  const value = { inner: Object.assign(new Gauge(), { isDefaulted: () => true }) };
  assert.deepEqual([isDefaulted(value), isEmpty(value)], [true, false]);
  assert(isEmpty({ inner: { size: 1, isEmpty: () => true } }));
  assert(!isDefaulted({ isDefaulted: () => false }));
});

test("no depth overflows isDefaulted()", () => {
  let value = {};
  for (let level = 0; level < 100_000; level++) value = { value };
  assert(isDefaulted(value));
});
