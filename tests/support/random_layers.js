// The overrides of random types, worked out without the library. A layer has:
//   values    an arbitrary of what it may hold for a key
//   essence   as a model's
//   merge     what two of those come to, where it is set key by key
import * as fc from "fast-check";
import { overridesOf } from "@defaulted/defaulted";
import { defined, extraKey, fieldValues, keyedModels, model } from "./random_types.js";
import { copy, isPlain, json, mapValues, objectOf } from "./random_values.js";

const own = (object, key) => Object.hasOwn(object, key) ? object[key] : undefined;
const isEmpty = (object) => !Object.keys(object).length;

/** Merges two objects, by the `merge` that `layerAt` gives for each key. */
function byKeys(layerAt) {
  return (lower, higher) => {
    if (!isPlain(lower) || !isPlain(higher)) return higher;
    const merged = mapValues(higher, (over, key) => {
      const merge = layerAt(key)?.merge;
      return merge && Object.hasOwn(lower, key) ? merge(lower[key], over) : over;
    });
    return { ...lower, ...merged };
  };
}

/** Objects with some of these keys, and with others too if they are kept. */
function someOf(arbitraries, keeps) {
  const entries = Object.entries(arbitraries).map(([key, values]) =>
    fc.tuple(fc.constant(key), fc.option(values, { nil: undefined, freq: 3 }))
  );
  return fc.tuple(fc.tuple(...entries), keeps ? objectOf(json, extraKey) : fc.constant({}))
    .map(([declared, kept]) => ({ ...defined(Object.fromEntries(declared)), ...kept }));
}

function orNull({ values, essence, merge }) {
  return {
    values: fc.option(values, { freq: 4 }),
    essence: (x) => x === null ? x : essence(x),
    merge,
  };
}

function layerOfStruct({ fields, keeps }) {
  const layers = mapValues(fields, layerOf);
  // A flattened field has no key, so one that sets nothing is missing.
  const withoutEmptyParts = (object) =>
    defined(
      mapValues(object, (x, key) => own(fields, key)?.flattened && x && isEmpty(x) ? undefined : x),
    );
  return {
    values: someOf(mapValues(layers, ({ values }) => values), keeps).map(withoutEmptyParts),
    essence: (object) =>
      withoutEmptyParts(mapValues(object, (x, key) => (own(layers, key)?.essence ?? copy)(x))),
    merge: byKeys((key) => own(layers, key)),
  };
}

function layerOfEntries(entry) {
  const layer = orNull(layerOf(entry));
  return {
    values: objectOf(layer.values),
    essence: (x) => mapValues(x, layer.essence),
    merge: byKeys(() => layer),
  };
}

function layerOfDocument(document) {
  const inside = (base) => isPlain(base) && !isEmpty(base) ? fc.oneof(keysOf(base), json) : json;
  const keysOf = (base) =>
    someOf(mapValues(base, (x) => fc.oneof(inside(x), fc.constant(x))), true);
  const layer = { values: keysOf(document), essence: copy, merge: byKeys(() => layer) };
  return layer;
}

function layerOf(m) {
  if (m.base) {
    const layer = layerOf(m.base);
    const values = layer.merge ? layer.values : fieldValues(m).map((x) => x ?? null);
    return { ...layer, values, ...m.unwritten && { essence: () => undefined } };
  }
  const { fields, inner, entry, document } = m.byKey ?? {};
  if (fields) return layerOfStruct(m.byKey);
  if (inner) return orNull(layerOf(inner));
  if (entry) return layerOfEntries(entry);
  if (document) return layerOfDocument(document);
  return { values: m.values.map((x) => x ?? null), essence: m.essence };
}

/** Models of `overridesOf` random types. Each has the model of its `whole`, and a `merge`. */
export function overridesModels(allows) {
  return keyedModels(allows).map((whole) => {
    const { values, essence, merge } = layerOf(whole);
    const source = `overridesOf(${whole.source})`;
    return model(overridesOf(whole.type), source, values, [whole], { essence, merge, whole });
  });
}
