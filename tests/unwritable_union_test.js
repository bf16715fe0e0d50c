// A union can read a value that it refuses to write, since that would read back as another.
import assert from "node:assert/strict";
import * as d from "@defaulted/defaulted";
import { opened } from "./support/storage.js";
import { test } from "./support/stores.js";

const text = d.union([d.string(), d.bytes()]);
const loose = d.union([d.defineStruct({ a: 0 }), d.defineStruct({}, { unknownKeys: "ignore" })]);
const CASES = {
  "bytes that were given as a list": [text, "[1]"],
  "bytes in a list of a union inside another": [d.array(d.union([d.number(), text])), "[[1]]"],
  "a member that has dropped its keys": [loose, '{"a":null}'],
};

for (const [name, [key, json]] of Object.entries(CASES)) {
  test(`layers give what a plain read does for ${name}`, async () => {
    const type = d.defineStruct({ key });
    const input = `{"key":${json}}`;
    const value = d.fromJson(type, input);
    assert.deepEqual(d.applyOverrides(type, d.fromJson(d.overridesOf(type), input)), value);
    assert.deepEqual((await opened(type, input)).settings.value, value);
    assert.throws(() => d.toJson(type, value), /would read back as another value/);
  });
}
