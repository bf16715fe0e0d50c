import { eachEntry } from "../collections/record.ts";
import { opens } from "../core/_context.ts";
import type { Fields, Impl, Writing } from "../core/_impl.ts";
import { classOf, type Dict, get, isObject, isPlain, put } from "../core/_objects.ts";
import { attempt } from "../core/_trial.ts";
import { at, eachItem, read, write } from "../core/_walk.ts";
import { bare, conversionIn } from "../core/_wrappers.ts";
import { refuseKey, spellingsOf } from "./_struct.ts";

/**
 * A fresh copy of `value`, with the fields that are never written. What is no value of `type` is
 * reported, by the type itself: that is what each `write` below is for. No `check` is asked.
 */
export function copy(wrapped: Impl, value: unknown, context: Writing): unknown {
  const converted = conversionIn(wrapped);
  if (converted) return converted.conversion.copy(value);
  const type = bare(wrapped);
  switch (type.kind) {
    case "string":
    case "number":
    case "integer":
    case "boolean":
    case "bigint":
    case "literal":
    case "flawed":
      write(type, value, context);
      return value;
    case "date":
    case "bytes":
    case "custom":
    case "plain":
    case "choice": {
      const problems = context.issues.length;
      const data = write(type, value, context);
      return context.issues.length === problems ? read(type, data, context) : undefined;
    }
    case "optional":
    case "absent":
      return value === undefined ? value : copy(type.inner, value, context);
    case "nullable":
      return value === null ? value : copy(type.inner, value, context);
    case "array":
      return eachItem(copy, type.item, value, context);
    case "set":
      if (classOf(value) !== "Set") return write(type, value, context);
      return new Set(eachItem(copy, type.item, [...value as Set<unknown>], context));
    case "tuple":
      if (!Array.isArray(value) || value.length !== type.items.length) {
        return write(type, value, context);
      }
      return type.items.map((item, index) => at(index, copy, item, value[index], context));
    case "record":
    case "merging":
      return eachEntry(copy, type.entry, value, context);
    case "map":
      if (classOf(value) !== "Map") return write(type, value, context);
      return copyMap(type.key, type.entry, value as Map<unknown, unknown>, context);
    case "union": {
      write(type, value, context);
      // `pick` knows no member where a union inside it would read the value back as another.
      const member = type.pick(value) ??
        type.members.find((member) => !attempt(write, member, value, context).issues.length);
      return member && copy(member, value, context);
    }
    case "struct":
      return copyFields(type, value, context);
    case "flattened": {
      const problems = context.issues.length;
      const result = copyFields(type, value, context);
      if (context.issues.length === problems) type.spread(value, context);
      return result;
    }
    case "enum": {
      const variant = isObject(value) && type.variants.get(value[type.tag]);
      return variant ? copy(variant.struct, value, context) : write(type, value, context);
    }
    case "section":
      return copy(isPlain(value) ? type.struct : type.anything, value, context);
    case "position":
      return copy(type.anything, value, context);
    default:
      return type satisfies never;
  }
}

function copyMap(key: Impl, entry: Impl, map: Map<unknown, unknown>, context: Writing): unknown {
  opens(context, true, "a Map", map);
  return new Map(
    [...map].map(([k, v], index) => [
      at(index, copy, key, k, context),
      at(index, copy, entry, v, context),
    ]),
  );
}

function copyFields(struct: Fields, input: unknown, context: Writing): unknown {
  if (!opens(context, isObject(input), "an object", input)) return;
  const { fields, rest, extras, unknownKeys } = struct;
  const value = input as Dict;
  const result = {};
  for (const { key, name, type, lenient } of fields) {
    const child = get(value, key);
    const isMissing = lenient && child === undefined;
    put(result, key, isMissing ? type.default() : at(name, copy, type, child, context));
  }
  for (const key of extras(value)) {
    if (rest && !fields.some((field) => spellingsOf(field).includes(key))) {
      put(result, key, at(key, copy, rest, value[key], context));
    } else if (unknownKeys !== "ignore" || context.unknownKeys === "reject") {
      refuseKey(
        context,
        key,
        fields.map(({ key }) => key),
      );
    }
  }
  return result;
}
