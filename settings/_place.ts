// The places in a settings type, each with its keys in the value and in a text.
import type { Path } from "../core/_context.ts";
import type { Field, Impl } from "../core/_impl.ts";
import { newIssue } from "../core/_issue.ts";
import { hasRole } from "../core/_kinds.ts";
import { type Dict, get, getOrAdd, isObject, keysOf } from "../core/_objects.ts";
import { unknownKey } from "../core/_suggest.ts";
import { barePresent, presentConversionIn, structIn } from "../core/_wrappers.ts";
import type { Issue } from "../core/error.ts";
import { entryTypeOf } from "../derive/_paths.ts";
import { spellingsOf } from "../derive/_struct.ts";
import type { ReadOptions } from "../serde/_options.ts";
import { splitDotted } from "../serde/_path_node.ts";

/** What stays the same for as long as a store is open. */
export interface Model extends Pick<ReadOptions, "unknownKeys" | "maxLength"> {
  /** The settings type. */
  root: Place;
  /** The type of one layer. */
  overrides: Impl;
  /** The values that `generate` has made, by their keys, so that each is made once. */
  generated: Map<string, unknown>;
}

/** Spellings. */
export type Spellings = string[][];

/** The root, a section or a setting. */
export interface Place {
  type: Impl;
  parent?: Place;
  field?: Field;
  /** The keys that lead to it in the value, and in overrides. */
  keys: string[];
  /** For each level of a text that leads to it, the keys that are read there, the usual one first. */
  spellings: Spellings;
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
export function isUntransformedSection(place: Place, value: unknown): value is Dict {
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
function writtenFieldsIn(parent: Place): Place[] {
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
function entryIn(parent: Place, key: string): Place | undefined {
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

/** As far as a path leads, and the keys that are left of it. */
export interface PathMatch {
  place: Place;
  rest: string[];
}

/** The fields of one section, for a search that does not grow with their number. */
interface FieldIndex {
  byKey: Map<string, Place>;
  /** By each key that a file may have for them. Those of flattened fields are among them. */
  bySpelling: Map<string, Place>;
  flattened: Place[];
}

const indexes = /* @__PURE__ */ new WeakMap<Place, FieldIndex>();

function indexOf(parent: Place): FieldIndex {
  return getOrAdd(indexes, parent, () => ({
    byKey: new Map(fieldsIn(parent).map((place) => [place.field!.key, place])),
    bySpelling: new Map(
      writtenFieldsIn(parent).flatMap((place) =>
        place.spellings.at(-1)!.map((key) => [key, place])
      ),
    ),
    flattened: fieldsIn(parent).filter(({ field }) => field!.flatten),
  }));
}

type FieldFinder = (parent: Place, name: string) => Place | undefined;

const bySpelling: FieldFinder = (parent, name) => indexOf(parent).bySpelling.get(name);

const byKeyOrSpelling: FieldFinder = (parent, name) =>
  indexOf(parent).byKey.get(name) ?? bySpelling(parent, name);

function anyEntry(parent: Place, key: string): Place | undefined {
  const inParts = indexOf(parent).flattened.map((part) => anyEntry(part, key));
  return inParts.find(Boolean) ?? entryIn(parent, key);
}

/** With `dotted`, a declared key may have dots of its own, and so take several of the `names`. */
function walk(place: Place, names: string[], findField: FieldFinder, dotted: boolean): PathMatch {
  if (!names.length) return { place, rest: [] };
  for (let length = dotted ? names.length : 1; length > 0; length--) {
    const field = findField(place, names.slice(0, length).join("."));
    if (field) return walk(field, names.slice(length), findField, dotted);
  }
  const entry = anyEntry(place, names[0]);
  return entry ? walk(entry, names.slice(1), findField, dotted) : { place, rest: names };
}

/** Follows the path of an issue, which is spelt as a text has it. */
export function findWritten(root: Place, path: Path): PathMatch {
  return walk(root, path.map(String), bySpelling, false);
}

/** Follows a caller's path: a dotted string or an array, of the value's keys or of the file's. */
export function findGiven(root: Place, path: unknown, action: string): PathMatch {
  const isDotted = typeof path === "string";
  const names = isDotted ? splitDotted(path) : path;
  if (!Array.isArray(names) || names.some((name) => typeof name !== "string")) {
    throw new TypeError(`Cannot ${action}: a path is "editor.fontSize" or ["editor", "fontSize"]`);
  }
  return walk(root, names, byKeyOrSpelling, isDotted);
}

/** Why a path that has a `rest` leads nowhere. */
export function noSuchSetting({ place, rest }: PathMatch): Issue {
  const known = [
    ...fieldsIn(place).map(({ field }) => field!.key),
    ...writtenFieldsIn(place).flatMap(({ spellings }) => spellings.at(-1)!),
  ];
  const message = known.length
    ? unknownKey(known.some((name) => name.includes(".")) ? rest.join(".") : rest[0], known)
    : "this is inside a setting, which has no parts that are set by themselves";
  return newIssue("unknown-key", [...place.keys, rest[0]], message);
}
