// The places in a settings type, each with its keys in the value and in a text.
import { presentConversionIn } from "../core/_conversion.ts";
import type { Field, Fields, Impl } from "../core/_impl.ts";
import { type Dict, get, isObject, keysOf } from "../core/_objects.ts";
import { barePresent } from "../core/_wrappers.ts";
import { spellingsOf } from "../derive/_struct.ts";

export interface Place {
  type: Impl;
  parent?: Place;
  field?: Field;
  /** The keys that lead to it in the value, and in overrides. */
  keys: string[];
  /** For each level of a text that leads to it, the keys that are read there, the usual one first. */
  spellings: string[][];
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
  const kinds = ["struct", "flattened", "section", "position", "merging"];
  return isObject(value) && kinds.includes(barePresent(type).kind);
}

/** The same for a part of the whole value, which a schema's transform may have made anything. */
export function isOpenSection(place: Place, value: unknown): value is Dict {
  return isSection(place, value) && !presentConversionIn(place.type);
}

function structAt({ type }: Place): Fields | undefined {
  const shape = barePresent(type);
  if (shape.kind === "section") return shape.struct;
  return shape.kind === "struct" || shape.kind === "flattened" ? shape : undefined;
}

export function fieldsIn(parent: Place): Place[] {
  return (structAt(parent)?.fields ?? []).map((field) => ({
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
  if (shape.kind === "merging") return shape.defaults.get(key) ?? shape.entry;
  if (shape.kind === "record") return shape.entry;
  // In a defaults document, any mapping merges as those with defaults do.
  if (shape.kind === "section" || shape.kind === "position") {
    return shape.rebase({}, (type) => type);
  }
  if (shape.kind === "choice") return typeOfEntry(shape.pick({}), key);
  if (shape.kind === "struct" || shape.kind === "flattened") return shape.rest;
  return shape.kind === "plain" ? shape : undefined;
}

/** The place under a key that no field declares, where any key has one. */
export function entryIn(parent: Place, key: string): Place | undefined {
  const type = typeOfEntry(parent.type, key);
  const { keys, spellings } = parent;
  return type && { type, parent, keys: [...keys, key], spellings: [...spellings, [key]] };
}

/** The places of all fields of `parent`, and of the other keys that any of its `values` has. */
export function placesIn(parent: Place, ...values: Dict[]): Place[] {
  const others = new Set(values.flatMap(structAt(parent)?.extras ?? keysOf));
  return [...fieldsIn(parent), ...[...others].flatMap((key) => entryIn(parent, key) ?? [])];
}

/** What `value` has under the last key of `child`. */
export function partAt(value: Dict, child: Place): unknown {
  return get(value, child.keys.at(-1)!);
}
