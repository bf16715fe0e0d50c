import { expected, fail, failAs, opens } from "../core/_context.ts";
import { asImpl, parentOf, placeAll, refuseDefault } from "../core/_definition.ts";
import { equal } from "../core/_equal.ts";
import type { Impl, Of, Reading, Writing } from "../core/_impl.ts";
import type { WithRole } from "../core/_kinds.ts";
import { classOf, type Dict, isPlain, put } from "../core/_objects.ts";
import { attempt } from "../core/_trial.ts";
import { at, eachItem, leavesOut, read, write } from "../core/_walk.ts";
import { bare, unwrap } from "../core/_wrappers.ts";
import { tupleOf } from "../core/tuple.ts";
import type { Type } from "../core/type.ts";
import { equalUnordered } from "./_unordered.ts";

type AnyMap = Map<unknown, unknown>;

function isMap(value: unknown): value is AnyMap {
  return classOf(value) === "Map";
}

function writeObject(key: Impl, entry: Impl, map: AnyMap, context: Writing): Dict {
  const data = {};
  opens(context, true, "a Map", map);
  for (const [k, v] of map) {
    const { result, issues } = attempt(write, key, k, context);
    if (issues.length) fail(context, `in a key: ${issues[0].message}`);
    else put(data, String(result), at(String(result), write, entry, v, context));
  }
  return data;
}

/**
 * Builds a map by calling `readPair` for each index or name in `places`. A duplicate key is an
 * issue; with `onIssue`, the last pair wins.
 */
function readPairs<Key extends string | number>(
  places: Iterable<Key>,
  readPair: (place: Key) => unknown[],
  context: Reading,
): AnyMap {
  const map = new Map();
  const found = new Map<unknown, Key>();
  for (const place of places) {
    const problems = context.issues.length;
    const [key, value] = readPair(place);
    if (leavesOut(place, problems, context) || context.issues.length > problems) continue;
    if (found.has(key)) {
      failAs("duplicate", context, "duplicate key", place);
      leavesOut(found.get(key)!, problems, context);
      map.delete(key);
    }
    found.set(key, place);
    map.set(key, value);
  }
  return map;
}

function readObject(key: Impl, entry: Impl, data: unknown, context: Reading): AnyMap | undefined {
  if (!opens(context, isPlain(data), "an object", data)) return;
  return readPairs(Object.keys(data as Dict), (name) => {
    const problems = context.issues.length;
    const k = at(name, keyNamed, key, name, context);
    // With `onIssue`, the value of a bad key is not read, so that the entry is reported only once.
    if (context.recovered && context.issues.length > problems) return [];
    return [k, at(name, read, entry, (data as Dict)[name], context)];
  }, context);
}

function readList(pair: Impl, data: unknown, context: Reading): AnyMap | undefined {
  if (!opens(context, Array.isArray(data), "an array", data)) return;
  const items = data as unknown[];
  const readPair = (index: number): unknown[] =>
    at(index, read, pair, items[index], context) as unknown[];
  return readPairs(items.keys(), readPair, context);
}

/**
 * A `Map`. Its default is empty, and order does not count. It is written as an object where its
 * keys are strings or integers, and otherwise as an array of pairs.
 *
 * @example The keys decide the written form
 * ```ts
 * import assert from "node:assert/strict";
 * import { boolean, integer, map, string, toJson } from "@defaulted/defaulted";
 *
 * assert.equal(toJson(map(integer(), string()), new Map([[80, "http"]])), '{"80":"http"}');
 * assert.equal(toJson(map(boolean(), string()), new Map([[true, "on"]])), '[[true,"on"]]');
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function map<K, V>(key: Type<K>, value: Type<V>): Type<Map<K, V>> {
  refuseDefault("map", arguments, "key", "type");
  return mapOf(asImpl(key), asImpl(value)) as Type<Map<K, V>>;
}

function mapOf(key: Impl, entry: Impl): Impl {
  const pair = spellsAsName(key) ? undefined : pairOf(key, entry);
  const hasBooleanKeys = shapeOfKey(key).kind === "boolean";
  return parentOf([key, entry], {
    kind: "map",
    key,
    entry,
    pair,
    placeIn: placeAll([key, entry]),
    default: () => new Map(),
    isDefaulted: (value) => isMap(value) && !value.size,
    equals(a, b) {
      if (!isMap(a) || !isMap(b) || a.size !== b.size) return false;
      if (pair) return equalUnordered(pair, [...a], [...b]);
      return [...b].every(([k, v]) => a.has(k) && equal(entry, a.get(k), v));
    },
    copy(value, context, copy) {
      if (!isMap(value)) return expected(context, "a Map", value);
      opens(context, true, "a Map", value);
      return new Map(
        [...value].map(([k, v], index) => [
          at(index, copy, key, k, context),
          at(index, copy, entry, v, context),
        ]),
      );
    },
    encode(value, context) {
      if (!isMap(value)) return expected(context, "a Map", value);
      if (pair) return eachItem(write, pair, [...value], context);
      return writeObject(key, entry, value, context);
    },
    decode(data, context) {
      // Rust's serde writes a map of booleans as `{"true": ...}`, so that is read too. Inside a
      // union it is not, since the object may be meant for another member.
      const isBooleanObject = hasBooleanKeys && isPlain(data) && !context.trials;
      return pair && !isBooleanObject
        ? readList(pair, data, context)
        : readObject(key, entry, data, context);
    },
  });
}

/**
 * The type of one `[key, value]` pair. Pairs are temporary arrays that cannot remember the inputs
 * of one-way transforms, so `wrapParent` is removed here and applies to the map.
 */
function pairOf(key: Impl, entry: Impl): Impl {
  return tupleOf(
    [key, entry].map((type) => type.wrapParent ? { ...type, wrapParent: undefined } : type),
  );
}

/** Looks through wrappers, but not through `lazy`, whose type may not exist yet. */
function shapeOfKey(key: Impl): Impl {
  const inner = key.kind !== "lazy" && unwrap(key);
  return inner ? shapeOfKey(inner) : key;
}

/**
 * Whether keys of this type can be written as object keys: strings, integers, and an enum of only
 * strings or only integers.
 */
function spellsAsName(key: Impl): boolean {
  const shape = shapeOfKey(key);
  switch (shape.kind) {
    case "string":
    case "integer":
    case "bigint":
      return true;
    case "literal": {
      const spellings = [...shape.spellings.values()];
      return spellings.every((x) => typeof x === "string") || spellings.every(Number.isSafeInteger);
    }
    default:
      shape satisfies
        | Exclude<Impl, WithRole<"scalar">>
        | Of<"number" | "boolean" | "date" | "bytes">;
      return false;
  }
}

function dataNamed(key: Impl, name: string): unknown {
  const shape = bare(key);
  if (shape.kind === "boolean") return name === "true" || (name === "false" ? false : name);
  const isNumeric = shape.kind === "integer" || shape.kind === "literal" && shape.values.has(+name);
  return isNumeric && String(+name) === name ? +name : name;
}

/**
 * Reads the object key `name` as a map key. `"01"` is refused, so that it cannot collide with
 * `"1"`.
 */
function keyNamed(key: Impl, name: unknown, context: Reading): unknown {
  const value = key.decode(dataNamed(key, name as string), context);
  return typeof value === "bigint" && String(value) !== name
    ? fail(context, "expected an integer without leading zeros")
    : value;
}
