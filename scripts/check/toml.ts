// Checks reading, writing and updating TOML, with smol-toml as the other parser. The folder holds
// real/*.toml, and conformance.json with cases of toml-test as
// `{ valid: { NAME: { toml, expected } }, invalid: { NAME: toml } }`.
import assert from "node:assert/strict";
import { basename, join } from "node:path";
import * as smol from "smol-toml";
import {
  bigint,
  boolean,
  date,
  DefaultedError,
  defineStruct,
  field,
  jsonObject,
  number,
  optional,
  string,
  tuple,
  type Type,
} from "@defaulted/defaulted";
import { fromToml, toToml, updateToml } from "@defaulted/defaulted/serde-toml";
import { yamlMapping } from "@defaulted/defaulted/serde-yaml";
import { argument, isObject, pathsIn } from "./_data.ts";

type Dict = Record<string, unknown>;
type Path = (string | number)[];

function mapValues(object: Dict, change: (value: unknown) => unknown): Dict {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
}

/** A scalar as toml-test spells it. */
function isTagged(data: unknown): data is { type: string; value: string } {
  return isObject(data) && typeof data.type === "string";
}

/** The type that reads each scalar of a case as what its tag says. */
function typeOf(expected: unknown): Type<unknown> {
  if (Array.isArray(expected)) return tuple(expected.map(typeOf) as []);
  if (!isTagged(expected)) {
    const required = (child: unknown) => field(typeOf(child), { required: true });
    return defineStruct(mapValues(expected as Dict, required) as Record<string, Type<unknown>>);
  }
  const types = { integer: bigint, float: number, bool: boolean, datetime: date };
  return (types[expected.type as keyof typeof types] ?? string)();
}

/** Compares a value with a case's. A local date or time is text, in any of its spellings. */
function assertMeans(value: unknown, expected: unknown, name: string): void {
  if (!isTagged(expected)) {
    assert.deepEqual(Object.keys(value as Dict).sort(), Object.keys(expected as Dict).sort(), name);
    for (const [key, child] of Object.entries(expected as Dict)) {
      assertMeans((value as Dict)[key], child, `${name}.${key}`);
    }
    return;
  }
  const { type, value: text } = expected;
  if (type === "integer") assert.equal(value, BigInt(text), name);
  else if (type === "float") assert.equal(value, Number(text.replace("inf", "Infinity")), name);
  else if (type === "bool") assert.equal(value, text === "true", name);
  else if (type === "datetime") assert.deepEqual(value, new Date(text), name);
  else if (type === "string") assert.equal(value, text, name);
  else assert.deepEqual(new smol.TomlDate(value as string), new smol.TomlDate(text), name);
}

/** What smol-toml reads. It keeps a string's carriage returns where we do not, as both may. */
function parse(text: string): Dict {
  const plain = (data: unknown): unknown =>
    Array.isArray(data) ? data.map(plain) : isTable(data) ? mapValues(data, plain) : data;
  const source = text.replace(/^\ufeff/, "");
  smol.parse(source, { integersAsBigInt: "asNeeded" });
  return plain(
    smol.parse(source.replaceAll("\r\n", "\n"), { integersAsBigInt: "asNeeded" }),
  ) as Dict;
}

function isTable(data: unknown): data is Dict {
  return isObject(data) && !(data instanceof Date);
}

/** The lines that start with `#` and are no part of a string, which is so if they can be changed. */
function commentLines(text: string): string[] {
  const lines = text.replace(/^\ufeff/, "").split(/\r?\n/);
  const whole = smol.stringify(parse(text));
  const isComment = (line: string, index: number): boolean =>
    /^\s*#/.test(line) && (!/"""|'''/.test(text) ||
      smol.stringify(parse(lines.with(index, line.replace("#", "#x")).join("\n"))) === whole);
  return lines.filter(isComment).map((line) => line.trim()).sort();
}

function* placesIn(data: unknown, path: Path = []): Generator<[Path, unknown]> {
  yield [path, data];
  if (!Array.isArray(data) && !isTable(data)) return;
  for (const [key, child] of Object.entries(data)) {
    yield* placesIn(child, [...path, Array.isArray(data) ? +key : key]);
  }
}

/** A copy of `data` with another value at `path`, or with none for `undefined`. */
function changed(data: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  const child = changed((data as Dict)[key], rest, value);
  if (Array.isArray(data)) {
    return data.toSpliced(key as number, 1, ...child === undefined ? [] : [child]);
  }
  const entries = Object.entries({ ...data as Dict, [key]: child });
  return Object.fromEntries(entries.filter(([, child]) => child !== undefined));
}

function anotherOf(value: unknown): unknown {
  if (typeof value === "boolean") return !value;
  if (typeof value === "bigint") return value / 2n;
  if (typeof value === "number") return value === 42 ? 43 : 42;
  return 'another "value"\non two lines';
}

/** Every value changed, everything removed, and a key and a table added to every table. */
function* editsOf(data: Dict): Generator<[Path, unknown]> {
  for (const [path, value] of placesIn(data)) {
    if (path.length) yield* [[path, anotherOf(value)], [path, undefined]] as [Path, unknown][];
    if (Array.isArray(value)) yield [[...path, value.length], { added: 1 }];
    else if (isTable(value)) {
      yield [[...path, "added key"], "text"];
      yield [[...path, "added-table"], { key: 1, inner: { list: [{ key: 2 }] } }];
    }
  }
}

/** An untyped table, but for the top-level integers of `text` that only a bigint can hold. */
function editingType(text: string): Type<Dict> {
  const exact = Object.entries(parse(text)).filter(([, value]) => typeof value === "bigint");
  const fields = Object.fromEntries(exact.map(([key]) => [key, optional(bigint())]));
  return exact.length ? defineStruct(fields, { unknownKeys: "keep" }) : yamlMapping();
}

/** Makes each edit in turn, with both line ends, and returns how many that were. */
function assertEdits(original: string, type: Type<Dict>, name: string): number {
  let count = 0;
  for (const eol of ["\n", "\r\n"]) {
    const text = original.replace(/\r?\n/g, eol);
    const [value, theirs, comments] = [fromToml(type, text), parse(text), commentLines(text)];
    assert.equal(updateToml(type, text, value), text, name);
    for (const [path, child] of editsOf(value)) {
      const updated = updateToml(type, text, changed(value, path, child) as Dict);
      const label = `${name}, ${JSON.stringify(path)}:\n${updated}`;
      assert.deepEqual(parse(updated), changed(theirs, path, child), label);
      assert.deepEqual(
        commentLines(updated).filter((line) => comments.includes(line)),
        comments,
        label,
      );
      if (text.includes("\n")) assert.equal(updated.replace(/\r?\n/g, eol), updated, label);
      count++;
    }
  }
  return count;
}

const folder = argument("deno task check:toml FOLDER");
const { valid, invalid } = JSON.parse(Deno.readTextFileSync(join(folder, "conformance.json"))) as {
  valid: Record<string, { toml: string; expected: unknown }>;
  invalid: Record<string, string>;
};
const encode = (text: string): Uint8Array => new TextEncoder().encode(text);

let edits = 0;
for (const [name, { toml, expected }] of Object.entries(valid)) {
  const type = typeOf(expected);
  const bytes = encode(toml);
  const value = fromToml(type, bytes);
  assertMeans(value, expected, name);
  assert.deepEqual(updateToml(type, bytes, value), bytes, name);
  assert.equal(toToml(type, fromToml(type, toToml(type, value))), toToml(type, value), name);
  assert.deepEqual(Object.keys(parse(toToml(type, value))).sort(), Object.keys(parse(toml)).sort());
  edits += assertEdits(toml, editingType(toml), name);
}
assert(edits);
console.log(`ok ${Object.keys(valid).length} valid cases: ${edits} edits`);

const [utf16, refused] = [true, false].map((wanted) =>
  Object.entries(invalid).filter(([name]) => name.includes("utf16") === wanted)
);
for (const [name, toml] of refused) {
  assert.throws(() => fromToml(yamlMapping(), encode(toml)), DefaultedError, name);
}
for (const [name, toml] of utf16) assert(fromToml(jsonObject(), encode(toml)), name);
assert(refused.length);
console.log(`ok ${refused.length} invalid cases refused, and ${utf16.length} in UTF-16 read`);

for (const path of pathsIn(folder, "real")) {
  const text = Deno.readTextFileSync(path);
  const value = fromToml(yamlMapping(), text);
  assert.deepEqual(value, parse(text), path);
  assert.deepEqual(parse(toToml(yamlMapping(), value)), value, path);
  console.log(`ok ${basename(path)}: ${assertEdits(text, yamlMapping(), path)} edits`);
}
