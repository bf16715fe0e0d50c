import {
  at,
  type Context,
  eachItem,
  expected,
  fail,
  opens,
  read,
  write,
} from "../core/_context.ts";
import { asImpl } from "../core/_definition.ts";
import { equal } from "../core/_equal.ts";
import type { Impl } from "../core/_impl.ts";
import { classOf, type Dict, isPlain, put } from "../core/_objects.ts";
import { attempt } from "../core/_trial.ts";
import { tupleOf } from "../core/tuple.ts";
import type { Type } from "../core/type.ts";
import { equalUnordered } from "./_unordered.ts";

type AnyMap = Map<unknown, unknown>;

function isMap(value: unknown): value is AnyMap {
  return classOf(value) === "Map";
}

/** The written form of a map, and the equality that suits its keys. */
interface Form extends Pick<Impl, "item" | "rest"> {
  same(a: AnyMap, b: AnyMap): boolean;
  toData(value: AnyMap, context: Context): unknown;
  /** Lists `[key, value, where it was found]`. */
  toEntries(data: unknown, context: Context): [unknown, unknown, string | number][];
}

function asPairs(key: Impl, value: Impl): Form {
  const item = tupleOf([key, value]);
  return {
    item,
    same: (a, b) => equalUnordered(item, [...a], [...b]),
    toData: (map, context) => eachItem(write, item, [...map], context),
    toEntries: (data, context) =>
      (eachItem(read, item, data, context) as unknown[][]).map(([k, v], index) => [k, v, index]),
  };
}

function asObject(key: Impl, rest: Impl): Form {
  /** The key that a name spells. One spelling each, so that no two names are the same key. */
  function parse(name: string, context: Context): unknown {
    const numeric = key.literals?.includes(+name) || key.kind === "integer";
    const value = key.decode(numeric && String(+name) === name ? +name : name, context);
    return typeof value === "bigint" && String(value) !== name
      ? fail(context, "expected an integer without leading zeros")
      : value;
  }
  return {
    rest,
    same: (a, b) => [...b].every(([k, v]) => a.has(k) && equal(rest, a.get(k), v)),
    toData(map, context) {
      const data = {};
      opens(context, true, "a Map", map);
      for (const [k, v] of map) {
        const { result, issues } = attempt(write, key, k, context, { visit: undefined });
        if (issues.length) fail(context, `in a key: ${issues[0].message}`);
        else put(data, String(result), at(String(result), write, rest, v, context));
      }
      return data;
    },
    toEntries: (data, context) =>
      opens(context, isPlain(data), "an object", data)
        ? Object.entries(data as Dict).map(([name, v]) => [
          at(name, () => parse(name, context), key, name, context),
          at(name, read, rest, v, context),
          name,
        ])
        : [],
  };
}

/** Strings and integers can be an object's keys, and so can an enum of just one of the two. */
function spellsAsName({ kind, literals }: Impl): boolean {
  return literals
    ? literals.every((x) => typeof x === "string") || literals.every(Number.isSafeInteger)
    : kind === "string" || kind === "integer" || kind === "bigint";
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
  const keys = asImpl(key);
  const values = asImpl(value);
  const form = (spellsAsName(keys) ? asObject : asPairs)(keys, values);
  const type: Impl = {
    kind: "map",
    item: form.item,
    rest: form.rest,
    check: (field) => (keys.check?.(field), values.check?.(field)),
    default: () => new Map(),
    isDefaulted: (value) => isMap(value) && !value.size,
    equals: (a, b) => isMap(a) && isMap(b) && a.size === b.size && form.same(a, b),
    encode: (value, context) =>
      isMap(value) ? form.toData(value, context) : expected(context, "a Map", value),
    decode(data, context) {
      const problems = context.issues.length;
      const entries = form.toEntries(data, context);
      const result = new Map();
      if (context.issues.length > problems) return result;
      for (const [k, v, place] of entries) {
        if (result.has(k)) fail(context, "duplicate key", place);
        result.set(k, v);
      }
      return result;
    },
  };
  return type as Type<Map<K, V>>;
}
