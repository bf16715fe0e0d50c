import { begin, failAs, finish, isSoundSince, opens } from "../core/_context.ts";
import type { Fields, Impl, Of, Reading } from "../core/_impl.ts";
import type { SetWhole } from "../core/_kinds.ts";
import { type Dict, get, isObject, isPlain, keysOf, put } from "../core/_objects.ts";
import { at, read, write } from "../core/_walk.ts";
import { barePresent, requiresKeys } from "../core/_wrappers.ts";
import type { Given, Type } from "../core/type.ts";
import { copy } from "./_copy.ts";
import { MISSING } from "./_struct.ts";
import { layered, type Overrides } from "./overrides_of.ts";

/**
 * The whole value under `layers` of overrides, of which the later ones win. They merge first, and
 * the defaults are filled in once, so `required` and a struct's `check` look at the merged value.
 * It shares nothing with the layers.
 *
 * @example A user's file under the flags
 * ```ts
 * import assert from "node:assert/strict";
 * import { applyOverrides, defineStruct } from "@defaulted/defaulted";
 *
 * const Server = defineStruct({ host: "localhost", port: 80, tls: false });
 *
 * assert.deepEqual(
 *   applyOverrides(Server, { host: "a", port: 8080 }, { port: 80 }),
 *   { host: "a", port: 80, tls: false },
 * );
 * ```
 *
 * @throws {DefaultedError} If a layer does not fit the type, or the merged value is refused.
 */
export function applyOverrides<T>(type: Type<T>, ...layers: Given<Overrides<T>>[]): T {
  const context = begin("apply overrides", { nonFinite: true, isDryRun: true });
  const { type: root, overrides } = layered(type, context.action);
  if (!layers.length && !requiresKeys(root)) return type.default();
  let merged: unknown = {};
  for (const layer of layers) {
    finish(context, write(overrides, layer, context));
    merged = merge(overrides, merged, layer);
  }
  return finish(context, fill(root, merged, context)) as T;
}

/**
 * Merges two layers of the overrides type `type`. `higher` wins. Neither is modified, but the
 * result shares objects with both.
 */
export function merge(type: Impl, lower: unknown, higher: unknown): unknown {
  if (higher === undefined) return lower;
  if (!isObject(lower) || !isObject(higher)) return higher;
  const shape = barePresent(type);
  if (shape.kind === "position") return mergePlain(lower, higher);
  if (shape.kind === "section") return mergeFields(shape.struct, lower, higher, mergePlain);
  if (!("fields" in shape)) return higher;
  // The entries of a `merge` record (whose `rest` is `absent`) merge as fields do. An undeclared
  // key that a struct keeps is replaced whole.
  const { rest } = shape;
  return mergeFields(
    shape,
    lower,
    higher,
    (a, b) => rest?.kind === "absent" ? merge(rest, a, b) : b,
  );
}

type Merge = (lower: unknown, higher: unknown) => unknown;

function mergeFields({ fields, extras }: Fields, lower: Dict, higher: Dict, other: Merge): Dict {
  const merged = {};
  for (const { key, type, flatten } of fields) {
    const over = get(higher, key);
    const isUnset = flatten && isPlain(over) && !keysOf(over).length;
    put(merged, key, merge(type, get(lower, key), isUnset ? undefined : over));
  }
  for (const key of extras(lower)) put(merged, key, lower[key]);
  for (const key of extras(higher)) put(merged, key, other(get(lower, key), higher[key]));
  return merged;
}

/**
 * Merges untyped objects at every depth, as Helm does. It is used for the types of `fromDefaults`.
 */
function mergePlain(lower: unknown, higher: unknown): unknown {
  if (!isPlain(lower) || !isPlain(higher)) return higher;
  const merged = { ...lower };
  for (const key of keysOf(higher)) put(merged, key, mergePlain(get(lower, key), higher[key]));
  return merged;
}

/**
 * Makes a fresh value of `type` from merged `overrides`, with defaults for the keys that are not
 * set. The caller has validated the overrides by writing them, which skips `ignore` and `skip`
 * fields.
 */
export function fill(type: Impl, overrides: unknown, context: Reading): unknown {
  switch (type.kind) {
    case "lazy":
      return fill(type.resolve(), overrides, context);
    case "field":
    case "whole":
    case "migrated":
    case "absent":
      return fill(type.inner, overrides, context);
    case "refined":
    case "converted":
      return type.complete(overrides, context);
    case "checked": {
      const problems = context.issues.length;
      const value = fill(type.inner, overrides, context);
      if (isSoundSince(problems, context)) type.verify(value, context);
      return value;
    }
    case "optional":
      return overrides === null ? undefined : fill(type.inner, overrides, context);
    case "nullable":
      return overrides === null ? null : fill(type.inner, overrides, context);
    case "struct":
    case "flattened":
      if (!opens(context, isObject(overrides), "an object", overrides)) return;
      return fillFields(type, overrides as Dict, context);
    case "section":
      return fill(isPlain(overrides) ? type.struct : type.anything, overrides, context);
    case "merging":
      if (!opens(context, isPlain(overrides), "an object", overrides)) return;
      return fillEntries(type, overrides as Dict, context);
    case "union":
      // Reading `null` lets the members decide whether it means `null` or `undefined`.
      return overrides === null ? read(type, null, context) : copy(type, overrides, context);
    default:
      return copy(type satisfies SetWhole, overrides, context);
  }
}

function fillFields({ fields, rest, extras }: Fields, overrides: Dict, context: Reading): Dict {
  const value = {};
  for (const { key, name, type, required, flatten, missing = MISSING } of fields) {
    const given = get(overrides, key);
    // A flattened field has no key of its own, so it is always filled and its required keys are
    // checked.
    if (flatten) put(value, key, fill(type, given ?? {}, context));
    else if (given !== undefined) put(value, key, at(name, fill, type, given, context));
    else put(value, key, required ? failAs("missing", context, missing, name) : type.default());
  }
  for (const key of rest ? extras(overrides) : []) {
    put(value, key, at(key, copy, rest!, overrides[key], context));
  }
  return value;
}

function fillEntries({ entry, defaults }: Of<"merging">, overrides: Dict, context: Reading): Dict {
  const value = {};
  for (const key of new Set([...defaults.keys(), ...keysOf(overrides)])) {
    const given = get(overrides, key);
    const type = defaults.get(key) ?? entry;
    if (given === undefined) put(value, key, type.default());
    else if (given !== null) put(value, key, at(key, fill, type, given, context));
  }
  return value;
}
