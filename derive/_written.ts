// Lists the children of a value as they are written, one level at a time, so that an update can
// compare them with a text.
import type { Path } from "../core/_context.ts";
import type { Bare, Field, Fields, Impl, Of } from "../core/_impl.ts";
import type { WithRole } from "../core/_kinds.ts";
import { type Dict, get, getOrAdd, isPlain, keysOf } from "../core/_objects.ts";
import { beginInside } from "../core/_trial.ts";
import { write } from "../core/_walk.ts";
import { bare, conversionIn } from "../core/_wrappers.ts";
import { aliasesOf } from "./_literals.ts";
import { isPinned } from "./_struct.ts";

/** One item or entry of a value, with its type. */
export interface Child {
  type: Impl;
  value: unknown;
  /** Its key is left out when it is default. */
  omittable?: boolean;
  /** Other keys that are read as its own. */
  alias?: readonly string[];
  /** The field that holds it, in a struct. */
  field?: Field;
  /**
   * The enclosing value and this child's key, if that value keeps the inputs of one-way transforms.
   */
  parent?: { value: unknown; key: string | number };
}

export type Level =
  | { kind: "leaf" }
  // The entries by written key. For a struct, fields at their default are included.
  | { kind: "entries"; entries: Map<string, Child>; struct?: Fields }
  // `order` is "fixed" for a tuple, "free" for an array, and "none" for a set or a map's pairs.
  | { kind: "items"; items: Child[]; order: "fixed" | "free" | "none" };

/** One level of the written form of `value`, which must be a value of `wrapped`. */
export function levelOf(wrapped: Impl, value: unknown): Level {
  const converted = conversionIn(wrapped);
  if (converted) {
    const source = converted.conversion.source(value);
    return source === undefined ? { kind: "leaf" } : levelOf(converted.inner, source);
  }
  const type = bare(wrapped);
  const level = levelOfBare(type, value);
  if (type.keepsInputs && type.kind !== "flattened" && level.kind !== "leaf") {
    const children = level.kind === "items" ? level.items.entries() : level.entries;
    for (const [key, child] of children) child.parent = { value, key };
  }
  return level;
}

function levelOfBare(type: Bare, value: unknown): Level {
  switch (type.kind) {
    case "optional":
    case "absent":
      return value === undefined ? { kind: "leaf" } : levelOf(type.inner, value);
    case "nullable":
      return value === null ? { kind: "leaf" } : levelOf(type.inner, value);
    case "custom":
      return levelOf(type.data, write(type, value, beginInside("write", { nonFinite: true })));
    case "plain":
      if (Array.isArray(value)) return itemsOf(type, value, "free");
      return isPlain(value) ? entriesOf(type, value, keysOf(value)) : { kind: "leaf" };
    case "array":
      return itemsOf(type.item, value as unknown[], "free");
    case "set":
      return itemsOf(type.item, [...value as Set<unknown>], "none");
    case "tuple": {
      const items = type.items.map((type, index) => ({ type, value: (value as unknown[])[index] }));
      return { kind: "items", items, order: "fixed" };
    }
    case "record":
      return entriesOf(type.entry, value as Dict, Object.keys(value as Dict));
    case "merging":
      return entriesOfPatch(type, value as Dict);
    case "map": {
      const map = value as Map<unknown, unknown>;
      return type.pair ? itemsOf(type.pair, [...map], "none") : entriesOfMap(type, map);
    }
    case "union":
    case "choice":
      return levelOf(type.pick(value)!, value);
    case "struct":
      return entriesOfStruct(type, value as Dict);
    case "flattened":
      return levelOf(type.flat, type.spread(value, beginInside("write", {})));
    case "enum": {
      const { form, toForm } = type.variants.get((value as Dict)[type.tag])!;
      return levelOf(form, toForm(value as Dict));
    }
    case "section":
      return levelOf(isPlain(value) ? type.struct : type.anything, value);
    case "position":
      return levelOf(type.anything, value);
    default:
      // A new kind with children is a compile error here, until it has a case above.
      void (type satisfies WithRole<"scalar" | "flawed">);
      return { kind: "leaf" };
  }
}

/** Finds the parts of a value by their written paths. */
export function finderIn(root: Child): (path: Path) => Child | undefined {
  const levels = new Map<Child, Level>();
  function step(parent: Child | undefined, key: string | number): Child | undefined {
    if (!parent) return;
    const level = getOrAdd(levels, parent, () => levelOf(parent.type, parent.value));
    if (level.kind !== "entries") return level.kind === "items" ? level.items[+key] : undefined;
    return level.entries.get(key as string) ??
      [...level.entries.values()].find(({ alias }) => alias?.includes(key as string));
  }
  return (path) => path.reduce(step, root);
}

function itemsOf(type: Impl, values: unknown[], order: "free" | "none"): Level {
  return { kind: "items", items: Array.from(values, (value) => ({ type, value })), order };
}

function entriesOf(type: Impl, object: Dict, keys: string[]): Level {
  const entries = new Map<string, Child>();
  for (const key of keys) entries.set(key, { type, value: object[key] });
  return { kind: "entries", entries };
}

/**
 * The entries of a `merge` record. A key of its default is omitted if unchanged, and `null` if
 * removed.
 */
function entriesOfPatch({ entry, defaults }: Of<"merging">, object: Dict): Level {
  const entries = new Map<string, Child>();
  for (const [key, value] of Object.entries(object)) entries.set(key, { type: entry, value });
  for (const [key, type] of defaults) {
    entries.set(key, { type, value: get(object, key) ?? null, omittable: true });
  }
  return { kind: "entries", entries };
}

/** The entries of a map that is written as an object. */
export function entriesOfMap({ key, entry }: Of<"map">, map: Map<unknown, unknown>): Level {
  const entries = new Map<string, Child>();
  const context = beginInside("write", {});
  const shape = bare(key);
  for (const [k, value] of map) {
    const alias = shape.kind === "literal" ? aliasesOf(shape, k as string).map(String) : undefined;
    const name = String(write(key, k, context));
    entries.set(name, { type: entry, value, alias, parent: { value: map, key: name } });
  }
  return { kind: "entries", entries };
}

function entriesOfStruct(struct: Fields, object: Dict): Level {
  const { fields, rest, extras } = struct;
  const entries = new Map<string, Child>();
  for (const field of fields) {
    const { key, name, type, alias, lenient, skip, neededBy } = field;
    if (skip) continue;
    const given = get(object, key);
    const value = lenient && given === undefined ? type.default() : given;
    const isNeeded = neededBy?.some((other) => get(object, other) !== undefined);
    entries.set(name, { type, value, omittable: !isPinned(field) && !isNeeded, alias, field });
  }
  for (const key of rest ? extras(object) : []) {
    entries.set(key, { type: rest!, value: object[key] });
  }
  return { kind: "entries", entries, struct };
}
