// The internal interfaces of a type, and of the contexts that its methods are given.
import type { Context, Path } from "./_context.ts";
import type { Dict } from "./_objects.ts";
import type { InputsByKey } from "./_provenance.ts";
import type { Issue } from "./error.ts";
import type { Type } from "./type.ts";

/**
 * What every `Type` is internally. Each has its own methods, so a bundle holds only the code of the
 * types that it uses. Each also has a `kind` and its child types, for functions that walk types,
 * such as `copy` and `toJsonSchema`. Comments call those functions tools.
 */
export type Impl = Behaviour & Shape;

/** The types of one kind. */
export type Of<Kind extends Shape["kind"]> = Behaviour & Extract<Shape, { kind: Kind }>;

/**
 * A type that is not a `Wrapper`. Its `kind` decides what its values look like in code and in a
 * file.
 */
export type Bare = Behaviour & Exclude<Shape, Wrapper>;

/** The methods of a type. None uses `this`, so a wrapper can reuse those of the type inside. */
export interface Behaviour extends Type<unknown> {
  /** Turns a value into plain data, or reports to `context` why it cannot. */
  encode(value: unknown, context: Writing): unknown;
  /**
   * As `encode`, but returns `undefined` for a default value, whose key is then left out. Types
   * with children define it, since calling `isDefaulted` at each level would test the same children
   * again and again.
   */
  encodeOrOmit?(value: unknown, context: Writing): unknown;
  /** Turns plain data into a fresh value, or reports to `context` why it cannot. */
  decode(data: unknown, context: Reading): unknown;
  /** Equality by content, where the generic comparison is not enough. Call it through `equal`. */
  equals?(a: unknown, b: unknown): boolean;
  /** Tells the type which field holds it, so that a faulty definition can throw with that name. */
  placeIn?(field: string): void;
  /** What a struct has to know of a field of this type. Only `field()` gives a type attributes. */
  attributes?: FieldRules;
  /** Why a field of this type cannot be flattened, where the usual message would mislead. */
  flattenError?: string;
  /** The default, if it is a primitive. `value === preset` then saves a call of `isDefaulted`. */
  preset?: unknown;
  /**
   * A faster way for `toJson` to get the text. It returns `undefined` to make `toJson` use
   * `encode`.
   */
  printJson?(value: unknown): string | undefined;
  /**
   * Set on a type with a one-way transform, such as zod's `transform()`. The struct or collection
   * that holds the type calls it with itself, and uses the result: a version whose values remember
   * the transform's inputs, so that they can be written again. See `_provenance.ts`.
   */
  wrapParent?<T extends Impl>(parent: T): T;
  /** Set on the result of `wrapParent`. A tool that bypasses its methods would lose the inputs. */
  keepsInputs?: boolean;
  /** With `keepsInputs`: gives `to`, an object made from `from`, the inputs that `from` keeps. */
  inheritInputs?(from: unknown, to: unknown): void;
}

/** Every kind of type, with its children. `_kinds.ts` says what each one is. */
export type Shape =
  | { kind: "string" }
  | { kind: "number" }
  | { kind: "integer" }
  | { kind: "boolean" }
  | { kind: "bigint" }
  | { kind: "date" }
  | { kind: "bytes" }
  // `data` is the type of the plain data that the user's `encode` returns.
  | { kind: "custom"; data: Impl }
  // Any plain value.
  | { kind: "plain" }
  // A faulty definition, which throws when it is used.
  | { kind: "flawed" }
  // An enum of strings or numbers. `spellings` maps each value to how it is written, and `values`
  // maps each accepted spelling to its value.
  | { kind: "literal"; spellings: Spellings; values: Spellings; other?: Literal }
  | ({ kind: "optional" } & Maybe)
  | ({ kind: "nullable" } & Maybe)
  // A key that may be missing and has no default. Unlike with `optional`, a missing value is never
  // written as `null`, so `inner` may have `null` as a value.
  | ({ kind: "absent"; inner: Impl } & Cascading & Copying)
  | { kind: "array"; item: Impl }
  | ({ kind: "set"; item: Impl } & Copying)
  | ({ kind: "tuple"; items: readonly Impl[] } & Copying)
  | ({ kind: "record"; entry: Impl } & Copying)
  // A record that merges over its default. `defaults` has a nullable type for each entry of that.
  | ({ kind: "merging"; entry: Impl; defaults: ReadonlyMap<string, Impl> } & Cascading & Copying)
  // If `pair` is set, the map is written as a list of `[key, value]` pairs, and otherwise as an
  // object.
  | ({ kind: "map"; key: Impl; entry: Impl; pair?: Impl } & Copying)
  // `pick` returns the member that writes a value. `of` builds a union of other members, so that a
  // tool need not import the code of unions.
  | ({
    kind: "union";
    members: readonly Impl[];
    pick(value: unknown): Impl | undefined;
    of?(members: readonly Impl[]): Impl;
  } & Copying)
  // A JSON Schema that allows several JSON types, listed in `kinds`. `pick` returns the type that
  // handles a value: one for objects, one for arrays and one for the rest.
  | { kind: "choice"; kinds?: readonly string[]; pick(value: unknown): Impl }
  | ({ kind: "struct" } & Fields)
  // A struct with flattened fields. It is written as the struct `flat`, and `spread` turns one of
  // its values into a value of `flat`.
  | ({ kind: "flattened"; flat: Struct; spread(value: unknown, context: Writing): Dict } & Fields)
  | ({ kind: "enum"; variants: ReadonlyMap<unknown, Variant> } & Tagging & Cascading & Copying)
  // The types that `fromDefaults` makes: a `section` for an object with keys, and a `position` for
  // any other value. Both also accept any plain data, by the type `anything`.
  | ({ kind: "section"; struct: Struct; anything: Impl } & Cascading & Copying)
  | ({ kind: "position"; anything: Impl } & Cascading & Copying)
  | Wrapper;

/** A type that adds behaviour to another one, and keeps that type's written form. */
export type Wrapper =
  | { kind: "lazy"; resolve(): Impl }
  // What `field()` returns: `inner` is `base` under `options`.
  | { kind: "field"; inner: Impl; base: Impl; options: FieldRules }
  // Has its own `default` and `isDefaulted`, which do not follow from the children of `inner`.
  | { kind: "whole"; inner: Impl }
  // `verify` reports what the user's `check` finds wrong with a value.
  | { kind: "checked"; inner: Impl; verify(value: unknown, context: Context): void }
  // What `withMigrations()` returns. `around` wraps another type in the same migrations.
  // `moveOldKeys` returns a copy of plain data in which the old keys of the settings that differ
  // between two written forms have moved to their new places.
  | (
    & { kind: "migrated"; inner: Impl; migrations: readonly Migrating[]; around(inner: Impl): Impl }
    & { moveOldKeys(data: Dict, before: unknown, after: unknown): Dict }
    & Cascading
  )
  // Adds the rules of an imported schema to `inner`. A tool must not bypass its methods.
  | ({ kind: "refined"; inner: Impl } & SchemaRules)
  // As `refined`, where the rules change the value, as a transform does. Its values may not be
  // values of `inner`, so tools must go through `conversion`.
  | ({ kind: "converted"; inner: Impl; conversion: Conversion } & SchemaRules);

/**
 * Lets a tool apply an imported schema's rules when it reads or writes the `inner` type directly.
 */
export interface SchemaRules extends Cascading, Layering {
  /** Converts `value` to the value of `inner` that should be written, or reports why it cannot. */
  toInner(value: unknown, context: Writing): unknown;
  /**
   * Converts `value`, which was read as `inner`, to the schema's result, or reports why it cannot.
   */
  fromInner(value: unknown, context: Reading): unknown;
}

/** How tools get at a value that a schema's transform, codec or fallback has made. */
export interface Conversion {
  copy(value: unknown): unknown;
  /** The value of `inner` that stands for `value` in a text, or `undefined` if none does. */
  source(value: unknown): unknown;
  /**
   * As `source`, but exactly as it was last read: before the schema renamed keys or sorted items.
   */
  asRead?(value: unknown): unknown;
  /** The whole input may hold more than the value shows, as with zod's `transform()`. */
  isOneWay?: boolean;
}

/**
 * How an imported schema is used with layers: their inputs are merged first, and then parsed once.
 */
export interface Layering {
  /** The type of what one layer holds for this type. */
  overrides(): Impl;
  /** Makes the final value from the merged overrides of all layers. */
  complete(overrides: unknown, context: Reading): unknown;
}

export type Struct = Of<"struct">;
export type Literal = string | number;
export type Spellings = ReadonlyMap<Literal, Literal>;
export type UnknownKeys = "reject" | "ignore" | "keep";

export interface Cascading {
  /**
   * Returns this type with `value` as its default. It calls `cascade` to give each child its part.
   */
  rebase(value: unknown, cascade: (type: Impl, value: unknown) => Impl): Impl;
}

/** A type carries its own part of `copy`, so that a bundle without that type lacks the code. */
export interface Copying {
  /** A fresh copy of `value`. Children are copied by `copyChild`, and problems go to `context`. */
  copy(
    value: unknown,
    context: Writing,
    copyChild: (type: Impl, value: unknown, context: Writing) => unknown,
  ): unknown;
}

export interface Maybe extends Cascading, Copying {
  inner: Impl;
  /** If true, the default is that of `inner`. Otherwise it is `undefined` or `null`. */
  present: boolean;
}

export interface Fields {
  fields: readonly Field[];
  unknownKeys?: UnknownKeys;
  /** The type of the values under keys that are not declared, where those are kept. */
  rest?: Impl;
  /** The keys of `value` that are not declared. */
  extras(value: Dict): string[];
}

/** What a struct knows of a field, beside its type. */
export interface Attributes {
  /** Other written keys that are read as this one. */
  alias?: readonly string[];
  description?: string;
  /** The names of its environment variable, in place of the derived one. */
  env?: string | readonly string[];
  /** The user's own data about the field, which `fields` hands on. */
  meta?: object;
  /** Never shown, and never copied to another layer. Ask `isSecret`, which looks into wrappers. */
  secret?: boolean;
  /** An error where it is missing from a struct that is read. */
  required?: boolean;
  /** Written whenever its struct is. */
  always?: boolean;
  /** Never written. */
  ignore?: boolean;
  /** Never written, and never read. */
  skip?: boolean;
  /** Makes its value anew for each default. */
  generate?: () => unknown;
  /**
   * Set on a flattened field: builds the struct that holds it. A bundle without `field()` lacks it.
   */
  flatten?: (fields: readonly Field[], unknownKeys?: UnknownKeys) => Impl;
  /** Builds a struct that obeys these attributes. A bundle without `field()` lacks that code. */
  build?: (fields: readonly Field[], unknownKeys?: UnknownKeys) => Impl;
}

export interface Field extends Attributes {
  /** Its key in the value. */
  key: string;
  /** Its key in the written form. */
  name: string;
  type: Impl;
  /** A value that lacks this key counts as having the default, as with `fromDefaults`. */
  lenient?: boolean;
  /** The field is written, even if default, whenever one of these keys is: `dependentRequired`. */
  neededBy?: readonly string[];
  /** Replaces the message "missing required key". */
  missing?: string;
}

/**
 * The options of `field()` other than `default`, kept so that it can be rebuilt with a new default.
 */
export interface FieldRules extends Attributes {
  rename?: string;
  with?: (value: unknown) => boolean;
  check?: unknown;
  cascade?: boolean;
}

/** How an enum tells its variants apart. */
export interface Tagging {
  /** The key that names the variant, in a value and (unless `external`) in the written form. */
  tag: string;
  /** The written key for the fields of a variant. */
  content?: string;
  external?: boolean;
  /** The names of the variants, and how they are written. */
  names: Of<"literal">;
}

export interface Variant {
  /** The type of its values, whose first field is the tag. */
  struct: Impl;
  /** The type of the variant's written form. `toForm` and `fromForm` convert to it and from it. */
  form: Impl;
  toForm(value: Dict): unknown;
  fromForm(value: unknown): unknown;
}

/** One migration, with its types found. Its paths are of written keys. */
export interface Migrating {
  from: readonly string[];
  to?: readonly string[];
  /** The path of the new key after all later migrations, unless one of them drops it. */
  destination?: readonly string[];
  /** What the old key is read as. */
  type: Impl;
  /** What the new key is written as. */
  target?: Impl;
  /** Makes the new value from the old one. If missing, the old key's data moves unchanged. */
  convert?: (old: unknown) => unknown;
  /** Whether `convert` is the user's, which may return `undefined` to leave the setting unset. */
  mayUnset?: boolean;
  /**
   * Set if `from` and `to` are equal or one is a prefix of the other. The migration then applies
   * only if `type`, the current type at the shorter `path`, refuses the data there.
   */
  unlessRead?: { path: readonly string[]; type: Impl };
}

/** One change that a migration made to the data of a read. An update repeats it in the text. */
export interface Move {
  from?: Path;
  /** The entry's new path. If missing, the entry was dropped. */
  to?: Path;
  /** The entry's new data, if a `convert` or a default made it. */
  data?: unknown;
  /** The path of the setting that the entry stands for, if the type still has that setting. */
  setting?: Path;
  /** How many leading keys of `from` the type has. Deeper sections can be removed once empty. */
  vacates?: number;
  /**
   * The entry was invalid, or its new path was blocked. It stays in the text until its setting
   * changes.
   */
  unreadable?: boolean;
  /** What a `convert` reads, and as which type. */
  converts?: { type: Impl; data: unknown };
  /** The old entry has keys that `convert` did not see, so the text keeps it beside the new key. */
  hides?: boolean;
  /** `convert` has read an expanded string, so the old key stays until its setting changes. */
  convertsExpansion?: boolean;
}

/** What reading and writing have in common. */
export interface Converting extends Context {
  /** The format has `NaN` and the infinities. */
  nonFinite?: boolean;
  /** Overrides what each struct does with the keys that it does not declare. */
  unknownKeys?: "ignore" | "reject";
  /** The cache of results that nested unions share. It is `undefined` outside a union. */
  trials?: Map<unknown, unknown>;
  /** The nearest enclosing object or list that keeps the inputs of its children's transforms. */
  container?: Container;
}

export interface Container {
  /** The object or list itself. In a read, it is set after its children have been read. */
  value?: unknown;
  /** The length of the container's path, so the key of a child is `path[depth]`. */
  depth: number;
  /** Collects the inputs of the children, in a read. */
  inputs?: InputsByKey;
}

export interface Writing extends Converting {
  keepDefaults?: boolean;
  /**
   * The write only validates a value and its result is discarded, so it need not read back equal.
   */
  isDryRun?: boolean;
  /** The format has native dates or big integers, so they are not turned into strings. */
  dates?: boolean;
  bigints?: boolean;
  /**
   * The format has no `null` (TOML). A key at a default of `null` is left out, even with
   * `keepDefaults`.
   */
  lacksNull?: boolean;
  /** The result goes to the user, and is not only compared or checked. */
  isOutput?: boolean;
  /** The value is a `secret`, or inside one. */
  isSecret?: boolean;
  /** Set by `redact`: what to write in place of the input of a one-way transform. */
  mask?: string;
  /** Called for each `ignore` or `skip` field, in place of writing it. */
  onIgnored?(type: Impl, value: unknown, context: Writing): undefined;
  /**
   * The value was read with `fillsRequired`. So a required key may have a default that its own type
   * refuses, as `""` is for `z.string().min(1)`, and that is no issue.
   */
  allowsBlanks?: boolean;
}

export interface Reading extends Converting {
  /** Set by a format that passes its own parsed nodes to `decode`, in place of plain data. */
  nodes?: NodeReader;
  /** Set if the user gave `onIssue`. Collects the bad entries that were left out of the value. */
  recovered?: Recovered[];
  /** Collects what migrations do, for an update. */
  moves?: Move[];
  /**
   * With `recovered`: whether the struct at `path` gives a bad or missing required key its default.
   * Otherwise the whole struct is a bad entry.
   */
  fillsRequired?(path: Path): boolean;
}

/**
 * Turns a format's nodes into data, by the declared type: YAML's `1.10` may be a string or a
 * number.
 */
export interface NodeReader {
  /** One level of `node`, as the data that `type` expects. Children stay nodes. */
  open(node: unknown, type: Impl, context: Reading): unknown;
  /** Called after `node` has been read, with the resulting value. */
  note?(node: unknown, value: unknown): void;
  /**
   * A reader that ignores the declared type, so that YAML's `1` is always a number. A union tries
   * it first. Its own `strict` is `undefined`.
   */
  strict?: NodeReader;
}

export interface Recovered {
  /** The path of the entry that was left out of the value, if any was. */
  entry?: Path;
  issues: Issue[];
}
