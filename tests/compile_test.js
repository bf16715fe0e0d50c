// The short cuts of generated code and of plain defaults, on shapes that random types seldom have.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  array,
  compile,
  defineStruct,
  field,
  fromDefaults,
  fromJson,
  string,
  toJson,
} from "@defaulted/defaulted";

test("a compiled type skips $schema at the root alone", () => {
  const Inner = defineStruct({ a: 1 });
  const Outer = compile(defineStruct({ inner: Inner, b: 1 }));
  assert.deepEqual(fromJson(Outer, '{"$schema":"x","b":2}'), { inner: { a: 1 }, b: 2 });
  assert.throws(() => fromJson(Outer, '{"inner":{"$schema":"x"}}'), /unknown key/);
  assert.throws(() => fromJson(compile(array(Inner)), '[{"$schema":"x"}]'), /unknown key/);
});

test("a wide compiled struct reads aliases and kept keys, and refuses what is wrong", () => {
  for (const width of [30, 300]) {
    const fields = {
      ...Object.fromEntries(Array.from({ length: width }, (_, i) => [`k${i}`, i])),
      size: field(1, { alias: ["old"] }),
    };
    const Wide = compile(array(defineStruct(fields)));
    const [value] = fromJson(Wide, '[{"old":2,"k7":-1}]');
    assert.deepEqual(value, { ...fields, k7: -1, size: 2 });
    assert.equal(toJson(Wide, [value]), '[{"k7":-1,"size":2}]');
    assert.throws(() => toJson(Wide, [{ ...value, k8: "" }]), /\$\[0\]\.k8: expected a number/);
    assert.throws(() => fromJson(Wide, '[{"size":2,"old":3}]'), /also given as "size"/);
    assert.throws(() => fromJson(Wide, '[{"other":1}]'), /unknown key/);

    const Open = compile(defineStruct(fields, { unknownKeys: "keep" }));
    assert.deepEqual(fromJson(Open, '{"other":1}'), { ...fields, size: 1, other: 1 });
  }
});

test("a compiled type escapes short and long strings as JSON.stringify does", () => {
  const Note = compile(defineStruct({ text: "", lines: array(string()) }));
  for (const text of ['"\n\ud800', "a".repeat(100), 'a"'.repeat(100)]) {
    assert.equal(toJson(Note, { text, lines: [text] }), JSON.stringify({ text, lines: [text] }));
  }
});

test("the lists and empty objects of a defaults document are fresh, and tested by content", () => {
  const text = '{"none":[],"empty":{},"some":[{"__proto__":[1]}]}';
  const Document = fromDefaults(JSON.parse(text));
  for (const type of [Document, compile(Document)]) {
    const first = type.default();
    first.none.push(1);
    first.empty.key = 1;
    Object.values(first.some[0])[0].push(2);
    assert.equal(JSON.stringify(type.default()), text);
    for (const key of Object.keys(first)) assert(!type.isDefaulted({ [key]: first[key] }), key);
    for (const empty of [[], new Map(), null]) assert(!type.isDefaulted({ empty }));
    assert(!type.isDefaulted({ none: {} }));
    assert(type.isDefaulted({ ...JSON.parse(text), empty: { key: undefined } }));
  }
});
