// Law 11, for one schema and one input, with the schema's own library as the judge.
import assert from "node:assert/strict";
import {
  applyOverrides,
  compile,
  fromJson,
  jsonValue,
  overridesOf,
  toJson,
} from "@defaulted/defaulted";
import { fromEnv, toEnv } from "@defaulted/defaulted/serde-env";
import { fromJsonc, updateJsonc } from "@defaulted/defaulted/serde-jsonc";
import { fromSearchParams, toSearchParams } from "@defaulted/defaulted/serde-url";
import { fromYaml, toYaml, updateYaml } from "@defaulted/defaulted/serde-yaml";
import { refusal } from "./mod.js";

/** A library may leave a key that holds `undefined`, which is the same as none. */
function tidied(value) {
  if (Array.isArray(value)) return value.map(tidied);
  if (value instanceof Set) return new Set([...value].map(tidied));
  if (value instanceof Map) return new Map([...value].map(tidied));
  if (value instanceof URL) return { href: value.href };
  if (value?.constructor !== Object) return value;
  const entries = Object.entries(value).filter(([, child]) => child !== undefined);
  return Object.fromEntries(entries.map(tidied));
}

export function assertAlike(actual, expected, message) {
  assert.deepEqual(tidied(actual), tidied(expected), message);
}

const TEXTS = [
  { print: (data) => JSON.stringify(data), read: fromJsonc, update: updateJsonc },
  { print: (data) => toYaml(jsonValue(), data), read: fromYaml, update: updateYaml },
];

/**
 * `parse` takes written data, and gives `{ value }` unless the library refuses it. With `hasCatch`,
 * the value may be a fallback that only a number sets off, which a URL's text cannot do.
 */
export function assertReadsAndWrites(type, data, parse, { hasCatch } = {}) {
  const { value } = parse(data);
  for (const own of [type, compile(type)]) {
    const read = fromJson(own, JSON.stringify(data));
    assertAlike(read, value);
    assert.equal(own.isDefaulted(read), type.isDefaulted(read));
    for (const keepDefaults of [false, true]) {
      const text = toJson(own, read, { keepDefaults });
      assert.equal(text, toJson(type, read, { keepDefaults }));
      assertAlike(parse(JSON.parse(text)), { value });
      assertAlike(fromJson(own, text), value);
    }
  }
  assertAlike(fromYaml(type, toYaml(type, value)), value);
  const isFallback = (error) => hasCatch && /no text would read back/.test(error.message);
  const inUrl = refusal(() =>
    assertAlike(fromSearchParams(type, toSearchParams(type, value)), value)
  );
  if (inUrl && !isFallback(inUrl)) throw inUrl;
  const prefix = "APP_";
  const error = refusal(() =>
    assertAlike(fromEnv(type, toEnv(type, value, { prefix }), { prefix }), value)
  );
  if (error && !isFallback(error)) {
    assert.match(error.message, /only a declared key has a variable/);
  }
  assertAlike(fromJsonc(type, JSON.stringify(data)), value);
}

/** YAML's scalars are read by their declared type, so this holds for data of the right kinds. */
export function assertReadsYaml(type, data, parse) {
  assertAlike(fromYaml(type, toYaml(jsonValue(), data)), parse(data).value);
}

export function assertLayers(type, data, parse) {
  const Layer = overridesOf(type);
  assert.deepEqual(fromYaml(Layer, ""), {});
  const layer = fromJson(Layer, JSON.stringify(data));
  assertAlike(applyOverrides(type, layer), parse(data).value);
  assertAlike(
    applyOverrides(type, layer, fromJson(Layer, toJson(Layer, layer))),
    parse(data).value,
  );
}

/** An update with the same value changes nothing, and one with another value reads as that. */
export function assertEdits(type, data, other) {
  for (const { print, read, update } of TEXTS) {
    const text = print(data);
    assert.equal(update(type, text, read(type, text)), text);
    const wanted = fromJson(type, JSON.stringify(other));
    const error = refusal(() => assertAlike(read(type, update(type, text, wanted)), wanted));
    // Its objects are not those of the text, so an undeclared key may be in doubt, or in the way.
    if (error) assert.match(`${text} ${error.message}`, /(other|L).*cannot (tell wh|be edited)/s);
  }
}
