// Positions in a settings type (`Place`), and how to find one from a path such as
// "editor.fontSize".
import type { Path } from "../core/_context.ts";
import { refuseCall } from "../core/_definition.ts";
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
import { splitDotted } from "../serde/_dotted.ts";

/** The type and options of one store, which every read and write of that store shares. */
export interface Model extends Pick<ReadOptions, "unknownKeys" | "maxLength"> {
  /** The top-level place, whose `type` is the settings type. */
  root: Place;
  /** The type of one layer's content: the settings type with every key optional. */
  overrides: Impl;
  /** The first result of each field's `generate`, by the JSON of its keys. Reloads reuse it. */
  generated: Map<string, unknown>;
}

/**
 * For each level of a path, the keys that a text may use there, the main one first. It is
 * `[["editor"], ["font_size", "size"]]` for a field renamed to `font_size` with the alias `size`.
 */
export type Spellings = string[][];

/** A position in the settings type: the root, a section such as `editor`, or one setting. */
export interface Place {
  type: Impl;
  parent?: Place;
  field?: Field;
  /** The path to this place in the value and in overrides, such as `["editor", "fontSize"]`. */
  keys: string[];
  /** The path to this place in a text, where keys may be renamed or have aliases. */
  spellings: Spellings;
  /**
   * The cache of `fieldsIn`. It is filled on first use, since a recursive type has endless places.
   */
  fields?: Place[];
}

export function rootOf(type: Impl): Place {
  return { type, keys: [], spellings: [] };
}

/** The places from the root down to `place`: the root, `editor`, `editor.fontSize`. */
export function placesTo(place: Place): Place[] {
  return place.parent ? [...placesTo(place.parent), place] : [place];
}

/** The path that a write uses for a place in a text, such as `["editor", "font_size"]`. */
export function writtenPathOf({ spellings }: Place): string[] {
  return spellings.map(([name]) => name);
}

/**
 * Whether `value` is an object that layers merge key by key at this place, such as a nested struct.
 * A list, an enum or a record without `merge` is no section: a higher layer replaces it whole.
 */
export function isSection({ type }: Place, value: unknown): value is Dict {
  const shape = barePresent(type);
  return isObject(value) && (hasRole(shape, "section") || shape.kind === "position");
}

/**
 * Whether `value` is a section that no schema transforms. After a transform, the keys of the
 * store's value may differ from the fields of the type, so they cannot be visited by field.
 */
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

/**
 * The fields of `parent` as a text has them: each `flatten` field is replaced by its own fields.
 */
function writtenFieldsIn(parent: Place): Place[] {
  return fieldsIn(parent).flatMap((place) => place.field!.flatten ? writtenFieldsIn(place) : place);
}

function typeOfEntry(type: Impl, key: string): Impl | undefined {
  const shape = barePresent(type);
  // A type from `fromDefaults` accepts undeclared keys. Give such a key the type that an empty
  // mapping in the defaults would have, so that its own keys can be set one by one too.
  if ("anything" in shape) return shape.rebase({}, (type) => type);
  // A path cannot enter a `Map` or a `custom` value, since only plain objects are edited by key.
  return shape.kind === "map" || shape.kind === "custom" ? undefined : entryTypeOf(shape, key);
}

/** The place of an undeclared `key`, such as a record's entry, if `parent` accepts such keys. */
function entryIn(parent: Place, key: string): Place | undefined {
  const type = typeOfEntry(parent.type, key);
  const { keys, spellings } = parent;
  return type && { type, parent, keys: [...keys, key], spellings: [...spellings, [key]] };
}

/** The children of `parent`: its fields, then the undeclared keys that any of `values` has. */
export function placesIn(parent: Place, ...values: Dict[]): Place[] {
  const others = new Set(values.flatMap(structIn(barePresent(parent.type))?.extras ?? keysOf));
  if (!others.size) return fieldsIn(parent);
  return [...fieldsIn(parent), ...[...others].flatMap((key) => entryIn(parent, key) ?? [])];
}

/** What `value` has under the last key of `child`. */
export function partAt(value: Dict, child: Place): unknown {
  return get(value, child.keys.at(-1)!);
}

/**
 * The result of following a path. `place` is the deepest place reached, and `rest` has the keys
 * that the type does not know. "editor.typo.x" gives the place `editor` and `["typo", "x"]`.
 */
export interface PathMatch {
  place: Place;
  rest: string[];
}

/** The fields of one section in maps, so that finding one does not scan them all. */
interface FieldIndex {
  byKey: Map<string, Place>;
  /** By each name or alias that a text may use. It includes the fields inside `flatten` fields. */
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

/**
 * Follows `names` down from `place`. `dotted` says that they came from splitting a string at its
 * dots. A field may itself be named "editor.fontSize", so joined names are tried too, longest
 * first.
 */
function walk(place: Place, names: string[], findField: FieldFinder, dotted: boolean): PathMatch {
  if (!names.length) return { place, rest: [] };
  for (let length = dotted ? names.length : 1; length > 0; length--) {
    const field = findField(place, names.slice(0, length).join("."));
    if (field) return walk(field, names.slice(length), findField, dotted);
  }
  const entry = anyEntry(place, names[0]);
  return entry ? walk(entry, names.slice(1), findField, dotted) : { place, rest: names };
}

/** Follows a path whose keys are as a text has them (`font_size`), such as the path of an issue. */
export function findWritten(root: Place, path: Path): PathMatch {
  return walk(root, path.map(String), bySpelling, false);
}

/**
 * Follows a path given to `set`, `unset` or `inspect`: a dotted string or an array. Each key may be
 * as the value has it (`fontSize`) or as a text has it (`font_size`).
 */
export function findGiven(root: Place, path: unknown, action: string): PathMatch {
  const isDotted = typeof path === "string";
  const names = isDotted ? splitDotted(path) : path;
  if (!Array.isArray(names) || names.some((name) => typeof name !== "string")) {
    refuseCall(action, 'a path is "editor.fontSize" or ["editor", "fontSize"]');
  }
  return walk(root, names, byKeyOrSpelling, isDotted);
}

/** The issue for a path with an unknown key. It suggests the nearest known key, if there is one. */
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
