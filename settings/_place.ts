// The places in a settings type, each with its keys in the value and in a text.
import type { Field, Impl } from "../core/_impl.ts";
import { hasRole } from "../core/_kinds.ts";
import { type Dict, get, isObject, keysOf } from "../core/_objects.ts";
import { barePresent, presentConversionIn, structIn } from "../core/_wrappers.ts";
import { entryTypeOf } from "../derive/_paths.ts";
import { spellingsOf } from "../derive/_struct.ts";
import type { ReadOptions } from "../serde/_options.ts";

/** What stays the same for as long as a store is open. */
export interface Model extends Pick<ReadOptions, "unknownKeys" | "maxLength"> {
  /** The settings type. */
  root: Place;
  /** The type of one layer. */
  overrides: Impl;
  /** The values that `generate` has made, by their keys, so that each is made once. */
  generated: Map<string, unknown>;
}

/** The root, a section or a setting. */
export interface Place {
  type: Impl;
  parent?: Place;
  field?: Field;
  /** The keys that lead to it in the value, and in overrides. */
  keys: string[];
  /** For each level of a text that leads to it, the keys that are read there, the usual one first. */
  spellings: string[][];
  /** The places of its fields. They are made on first use, since a type may contain itself. */
  fields?: Place[];
}

export function rootOf(type: Impl): Place {
  return { type, keys: [], spellings: [] };
}

/** `place` and those around it, the root first. */
export function placesTo(place: Place): Place[] {
  return place.parent ? [...placesTo(place.parent), place] : [place];
}

export function writtenPathOf({ spellings }: Place): string[] {
  return spellings.map(([name]) => name);
}

export function valueAt(value: unknown, keys: readonly string[]): unknown {
  return keys.reduce((inner, key) => isObject(inner) ? get(inner, key) : undefined, value);
}

/** Whether these overrides are ones that layers set key by key in this place, and not whole. */
export function isSection({ type }: Place, value: unknown): value is Dict {
  const shape = barePresent(type);
  return isObject(value) && (hasRole(shape, "section") || shape.kind === "position");
}

/** The same for a part of the whole value, which a schema's transform may have made anything. */
export function isOpenSection(place: Place, value: unknown): value is Dict {
  return isSection(place, value) && !presentConversionIn(place.type);
}

export function fieldsIn(parent: Place): Place[] {
  return parent.fields ??= (structIn(barePresent(parent.type))?.fields ?? []).map((field) => ({
    type: field.type,
    parent,
    field,
    keys: [...parent.keys, field.key],
    spellings: field.flatten ? parent.spellings : [...parent.spellings, spellingsOf(field)],
  }));
}

/** The fields that have a key at this level of a text, those of flattened fields among them. */
export function writtenFieldsIn(parent: Place): Place[] {
  return fieldsIn(parent).flatMap((place) => place.field!.flatten ? writtenFieldsIn(place) : place);
}

function typeOfEntry(type: Impl, key: string): Impl | undefined {
  const shape = barePresent(type);
  // In a defaults document, any mapping merges as those with defaults do.
  if ("anything" in shape) return shape.rebase({}, (type) => type);
  // Only the keys of a plain object can be set one by one.
  return shape.kind === "map" || shape.kind === "custom" ? undefined : entryTypeOf(shape, key);
}

/** The place under a key that no field declares, where any key has one. */
export function entryIn(parent: Place, key: string): Place | undefined {
  const type = typeOfEntry(parent.type, key);
  const { keys, spellings } = parent;
  return type && { type, parent, keys: [...keys, key], spellings: [...spellings, [key]] };
}

/** The places of all fields of `parent`, and of the other keys that any of its `values` has. */
export function placesIn(parent: Place, ...values: Dict[]): Place[] {
  const others = new Set(values.flatMap(structIn(barePresent(parent.type))?.extras ?? keysOf));
  if (!others.size) return fieldsIn(parent);
  return [...fieldsIn(parent), ...[...others].flatMap((key) => entryIn(parent, key) ?? [])];
}

/** What `value` has under the last key of `child`. */
export function partAt(value: Dict, child: Place): unknown {
  return get(value, child.keys.at(-1)!);
}
