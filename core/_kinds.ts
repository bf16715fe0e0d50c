// The role of each kind of type, and how it is written. Code that walks types asks these functions,
// and keeps no list of kinds of its own.
//
// A `switch` over kinds has cases for the ones that it treats specially. Its `default` states which
// roles are left, as in `type satisfies WithRole<"scalar">`, so a new kind with another role is a
// compile error there. That adds nothing to a bundle.
import type { Bare, Impl, Of, Shape } from "./_impl.ts";

type Role =
  /** One value without parts, such as a number or a date. */
  | "scalar"
  /** The user's code converts it. */
  | "custom"
  /** Any plain data. */
  | "untyped"
  /** A value of an inner type, or else `null` or `undefined`. */
  | "maybe"
  /** Any number of children. It replaces its default whole, and a layer sets it whole. */
  | "collection"
  /** Keys with defaults of their own. Each can be left out, and layers set them one by one. */
  | "section"
  /** One of several types. */
  | "alternatives"
  /** It has the values and the written form of the type inside. */
  | "wrapper"
  /** A type that was declared wrongly, as by `field(1, { requierd: true })`. It throws on first use. */
  | "flawed";

/**
 * What a value looks like in a file. `"name"` is one of an enum's strings or numbers, `"any"`
 * depends on the value, and `"inner"` depends on the wrapped type.
 */
type Written = "text" | "number" | "boolean" | "name" | "items" | "keys" | "any" | "inner" | "none";

/** The kinds with the role "wrapper" must be exactly those in the `Wrapper` union of `_impl.ts`. */
type RoleOf<K> = K extends Bare["kind"] ? Exclude<Role, "wrapper"> : "wrapper";

const KINDS = {
  string: { role: "scalar", written: "text" },
  date: { role: "scalar", written: "text" },
  bytes: { role: "scalar", written: "text" },
  number: { role: "scalar", written: "number" },
  integer: { role: "scalar", written: "number" },
  bigint: { role: "scalar", written: "number" },
  boolean: { role: "scalar", written: "boolean" },
  literal: { role: "scalar", written: "name" },
  custom: { role: "custom", written: "any" },
  plain: { role: "untyped", written: "any" },
  position: { role: "untyped", written: "any" },
  optional: { role: "maybe", written: "inner" },
  nullable: { role: "maybe", written: "inner" },
  absent: { role: "maybe", written: "inner" },
  array: { role: "collection", written: "items" },
  set: { role: "collection", written: "items" },
  tuple: { role: "collection", written: "items" },
  record: { role: "collection", written: "keys" },
  map: { role: "collection", written: "keys" },
  struct: { role: "section", written: "keys" },
  flattened: { role: "section", written: "keys" },
  merging: { role: "section", written: "keys" },
  section: { role: "section", written: "any" },
  enum: { role: "alternatives", written: "keys" },
  union: { role: "alternatives", written: "any" },
  choice: { role: "alternatives", written: "any" },
  lazy: { role: "wrapper", written: "inner" },
  field: { role: "wrapper", written: "inner" },
  whole: { role: "wrapper", written: "inner" },
  checked: { role: "wrapper", written: "inner" },
  migrated: { role: "wrapper", written: "inner" },
  refined: { role: "wrapper", written: "inner" },
  converted: { role: "wrapper", written: "inner" },
  flawed: { role: "flawed", written: "none" },
} as const satisfies { [K in Shape["kind"]]: { role: RoleOf<K>; written: Written } };

type Kind = keyof typeof KINDS;

/** The types whose kinds have one of these roles. */
export type WithRole<R extends Role> = Of<
  { [K in Kind]: typeof KINDS[K]["role"] extends R ? K : never }[Kind]
>;

/** The types that a layer sets whole, and not key by key. */
export type SetWhole = WithRole<
  "scalar" | "custom" | "untyped" | "collection" | "alternatives" | "flawed"
>;

export function hasRole<R extends Role>(type: Impl, role: R): type is WithRole<R> {
  return KINDS[type.kind].role === role;
}

export function writtenAs(type: Impl): Written {
  // A map whose keys cannot be object keys, such as dates, is written as a list of pairs.
  return type.kind === "map" && type.pair ? "items" : KINDS[type.kind].written;
}

/** Whether values of `type` are written as lists. */
export function hasItems(type: Impl): boolean {
  return writtenAs(type) === "items";
}

/** Whether values of `type` are written as objects. This includes a section of `fromDefaults`. */
export function hasKeys(type: Impl): boolean {
  return writtenAs(type) === "keys" || hasRole(type, "section");
}

/**
 * Whether `type` accepts any plain data, as `jsonValue()` and every part of `fromDefaults()` do.
 */
export function isUntyped(type: Impl): boolean {
  return hasRole(type, "untyped") || type.kind === "section";
}
