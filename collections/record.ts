import { type Context, fail, opens } from "../core/_context.ts";
import { asImpl, invalid, isType, parentOf, refuseDefault } from "../core/_definition.ts";
import { equal, equalValues } from "../core/_equal.ts";
import type { Impl, Writing } from "../core/_impl.ts";
import { holds, maybe } from "../core/_maybe.ts";
import { type Dict, get, isPlain, put } from "../core/_objects.ts";
import { at, leavesOut, read, type Step, write, writeOrOmit } from "../core/_walk.ts";
import type { Type } from "../core/type.ts";

/** Options for {@linkcode record}. */
export interface RecordOptions {
  /**
   * Entries merge over the default by key, at any depth of struct, and `null` removes one, as in a
   * JSON Merge Patch. So an entry cannot be `null` itself.
   */
  merge?: boolean;
}

/**
 * An object with any string keys, each holding a `value`. Its default is empty. It is written
 * whole, and replaces its default whole, unless it is told to `merge`.
 *
 * @example An empty record against a default that is not
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, field, number, record, toJson } from "@defaulted/defaulted";
 *
 * const Pod = defineStruct({ limits: field(record(number()), { default: { cpu: 1 } }) });
 *
 * assert.equal(toJson(Pod, { limits: {} }), '{"limits":{}}');
 * ```
 */
export function record<T>(value: Type<T>, options?: RecordOptions): Type<Record<string, T>>;
/** As a callback of `Array.prototype.map`. */
export function record<T>(value: Type<T>): Type<Record<string, T>>;
/** @__NO_SIDE_EFFECTS__ */
export function record<T>(value: Type<T>, options?: RecordOptions): Type<Record<string, T>> {
  if (isType(options)) invalid("a record's keys are strings; write record(type)");
  const { merge = false, ...others } = isPlain(options) ? options : { options };
  if (Object.keys(others).length) refuseDefault("record", arguments, "type");
  if (typeof merge !== "boolean") invalid('"merge" must be a boolean');
  return (merge ? merging : recordOf)(asImpl(value)) as Type<Record<string, T>>;
}

/** Runs `step` on every entry. Unlike in a struct, a key whose value is `undefined` is kept. */
function eachEntry<C extends Context>(
  step: Step<C>,
  entry: Impl,
  input: unknown,
  context: C,
): Dict | undefined {
  if (!opens(context, isPlain(input), "an object", input)) return;
  const results: [string, unknown][] = [];
  for (const [key, child] of Object.entries(input as Dict)) {
    const problems = context.issues.length;
    const result = at(key, step, entry, child, context);
    if (!leavesOut(key, problems, context)) results.push([key, result]);
  }
  return Object.fromEntries(results);
}

/** A record that replaces its default whole. */
export function recordOf(entry: Impl): Impl {
  return parentOf([entry], {
    kind: "record",
    entry,
    placeIn: entry.placeIn,
    default: () => ({}),
    isDefaulted: (value) => isPlain(value) && !Object.keys(value).length,
    equals: (a, b) =>
      isPlain(a) && isPlain(b) &&
      equalValues(a, b, Object.keys(a), Object.keys(b), (x, y) => equal(entry, x, y)),
    copy: (value, context, copy) => eachEntry(copy, entry, value, context),
    encode: (value, context) => eachEntry(write, entry, value, context),
    decode: (data, context) => eachEntry(read, entry, data, context),
  });
}

const CLASH = 'with "merge", null removes an entry, so an entry cannot be null or absent itself';

function mayBeNull(entry: Impl, seen?: () => Set<Impl>): boolean {
  return !!(holds(entry, null, seen?.()) || holds(entry, undefined, seen?.()));
}

/**
 * A record that is written as a JSON Merge Patch over its default. For each key of that default,
 * `defaults` has a nullable type whose default is that entry. `null` means that it was removed.
 */
function merging(entry: Impl, defaults: ReadonlyMap<string, Impl> = new Map()): Impl {
  if (mayBeNull(entry)) invalid(CLASH);
  const removable = maybe(entry, null);
  let field: string | undefined;
  let clashes: boolean | undefined;

  /** Throws if `entry` is a `lazy` that allows `null`, which can be detected only on first use. */
  function refuseClash(): void {
    clashes ??= mayBeNull(entry, () => new Set());
    if (clashes) invalid(CLASH, field);
  }

  function encode(value: unknown, context: Writing): Dict | undefined {
    refuseClash();
    if (!opens(context, isPlain(value), "an object", value)) return;
    const data = {};
    for (const [key, child] of Object.entries(value as Dict)) {
      const type = child === null ? undefined : defaults.get(key);
      const written = at(key, type ? writeOrOmit : write, type ?? entry, child, context);
      if (written === null) fail(context, "would read back as removed", key);
      put(data, key, written);
    }
    for (const key of defaults.keys()) if (!Object.hasOwn(value as Dict, key)) put(data, key, null);
    return data;
  }

  return parentOf([entry], {
    kind: "merging",
    entry,
    defaults,
    flattenError: '"flatten" cannot go with "merge"; remove one',
    placeIn(name) {
      field = name;
      entry.placeIn?.(name);
    },
    default: () => Object.fromEntries([...defaults].map(([key, type]) => [key, type.default()])),
    isDefaulted: (value) =>
      isPlain(value) && Object.keys(value).length === defaults.size &&
      [...defaults].every(([key, type]) =>
        Object.hasOwn(value, key) && type.isDefaulted(value[key])
      ),
    equals: recordOf(entry).equals,
    copy: (value, context, copy) => eachEntry(copy, entry, value, context),
    rebase(value, cascade) {
      const types = Object.entries(value as Dict)
        .map(([key, child]) => [key, maybe(cascade(entry, child), null, true)] as const);
      return merging(entry, new Map(types));
    },
    encode,
    encodeOrOmit(value, context) {
      const data = encode(value, context);
      return context.keepDefaults || Object.keys(data ?? {}).length ? data : undefined;
    },
    decode(data, context) {
      refuseClash();
      if (!opens(context, isPlain(data), "an object", data)) return;
      const value = {};
      for (const key of new Set([...defaults.keys(), ...Object.keys(data as Dict)])) {
        const given = get(data as Dict, key);
        const type = defaults.get(key) ?? removable;
        const problems = context.issues.length;
        const child = given === undefined ? given : at(key, read, type, given, context);
        const isMissing = given === undefined || leavesOut(key, problems, context);
        put(value, key, (isMissing ? type.default() : child) ?? undefined);
      }
      return value;
    },
  });
}
