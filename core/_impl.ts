import type { Context, Path } from "./_context.ts";
import type { Dict } from "./_objects.ts";
import type { InputsByKey } from "./_provenance.ts";
import type { Issue } from "./error.ts";
import type { Type } from "./type.ts";

/**
 * What every `Type` is on the inside. It carries its behaviour, so that a bundle has the code of
 * the types that it uses alone, and it states its shape, for the tools that walk types.
 */
export type Impl = Behaviour & Shape;

/** The types of one kind. */
export type Of<Kind extends Shape["kind"]> = Behaviour & Extract<Shape, { kind: Kind }>;

/** A type that is no wrapper, and so says what its values and their written form are. */
export type Bare = Behaviour & Exclude<Shape, Wrapper>;

/** No method uses `this`, so one type can take over another's. */
export interface Behaviour extends Type<unknown> {
  /** Turns a value into plain data, or reports to `context` why it cannot. */
  encode(value: unknown, context: Writing): unknown;
  /**
   * As `encode`, but returns `undefined` for a value whose key can be left out. A type with
   * children has this, so that they are not tested again at every level.
   */
  encodeOrOmit?(value: unknown, context: Writing): unknown;
  /** Turns plain data into a fresh value, or reports to `context` why it cannot. */
  decode(data: unknown, context: Reading): unknown;
  /** Equality by content, for a type whose shape does not say it all. Call it through `equal`. */
  equals?(a: unknown, b: unknown): boolean;
  /** Tells the type which field holds it, so that a faulty definition can throw with that name. */
  placeIn?(field: string): void;
  /** What a struct has to know of a field of this type. Only `field()` gives a type attributes. */
  attributes?: FieldRules;
  /** Why a field of this type cannot be flattened, where the usual message would mislead. */
  flattenError?: string;
  /** The default, where it is one primitive: a value identical to it needs no further look. */
  preset?: unknown;
  /** A short cut for `toJson`, which returns `undefined` where it does not apply. */
  printJson?(value: unknown): string | undefined;
  /**
   * A type with a one-way transform has this. The struct or collection around it passes itself
   * through it, so that its values keep the transform's inputs. See `_provenance.ts`.
   */
  wrapParent?<T extends Impl>(parent: T): T;
  /** It has been through `wrapParent`, so no tool may stand in for its methods. */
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
  // What its `encode` returns is of the type `data`.
  | { kind: "custom"; data: Impl }
  // Any plain value.
  | { kind: "plain" }
  // A faulty definition, which throws when it is used.
  | { kind: "flawed" }
  // An enum without fields: how each value is written, and the value of each accepted spelling.
  | { kind: "literal"; spellings: Spellings; values: Spellings; other?: Literal }
  | ({ kind: "optional" } & Maybe)
  | ({ kind: "nullable" } & Maybe)
  // A key without a default. Unlike `optional`, it is never written as `null`, and may hold one.
  | ({ kind: "absent"; inner: Impl } & Cascading & Copying)
  | { kind: "array"; item: Impl }
  | ({ kind: "set"; item: Impl } & Copying)
  | ({ kind: "tuple"; items: readonly Impl[] } & Copying)
  | ({ kind: "record"; entry: Impl } & Copying)
  // A record that merges over its default. `defaults` has a nullable type for each entry of that.
  | ({ kind: "merging"; entry: Impl; defaults: ReadonlyMap<string, Impl> } & Cascading & Copying)
  // With `pair`, it is written as a list of those, and else as an object.
  | ({ kind: "map"; key: Impl; entry: Impl; pair?: Impl } & Copying)
  // `pick` gives the member that writes a value. With `of`, a tool makes a union of other members,
  // and only a bundle that has a union pays for that.
  | ({
    kind: "union";
    members: readonly Impl[];
    pick(value: unknown): Impl | undefined;
    of?(members: readonly Impl[]): Impl;
  } & Copying)
  // One of several kinds of plain value. `pick` gives the type for the kind that a value is.
  | { kind: "choice"; kinds?: readonly string[]; pick(value: unknown): Impl }
  | ({ kind: "struct" } & Fields)
  // A struct with flattened fields. `spread` makes a value of `flat`, which is written in its place.
  | ({ kind: "flattened"; flat: Struct; spread(value: unknown, context: Writing): Dict } & Fields)
  | ({ kind: "enum"; variants: ReadonlyMap<unknown, Variant> } & Tagging & Cascading & Copying)
  // Places in a defaults document, which take `anything`. A section's default has keys.
  | ({ kind: "section"; struct: Struct; anything: Impl } & Cascading & Copying)
  | ({ kind: "position"; anything: Impl } & Cascading & Copying)
  | Wrapper;

/** A type with the values and the written form of another. */
export type Wrapper =
  | { kind: "lazy"; resolve(): Impl }
  // What `field()` returns: `inner` is `base` under `options`.
  | { kind: "field"; inner: Impl; base: Impl; options: FieldRules }
  // The default and its test belong to the value as a whole, and not to the children of `inner`.
  | { kind: "whole"; inner: Impl }
  // `verify` reports what the user's `check` finds wrong with a value.
  | { kind: "checked"; inner: Impl; verify(value: unknown, context: Context): void }
  // It moves old keys before it reads. `around` gives another type the same migrations.
  | (
    & { kind: "migrated"; inner: Impl; migrations: readonly Migrating[]; around(inner: Impl): Impl }
    & Cascading
  )
  // It reads or writes by a schema's rules too, so no tool may stand in for its methods.
  | ({ kind: "refined"; inner: Impl } & SchemaRules)
  // The same, where the rules make other values, as a transform does. Tools need `conversion`.
  | ({ kind: "converted"; inner: Impl; conversion: Conversion } & SchemaRules);

/** What tools call in place of the methods of a type that follows a schema's rules. */
export interface SchemaRules extends Cascading, Layering {
  /** The value of `inner` that is written for `value`, for a tool that writes `inner` itself. */
  toInner(value: unknown, context: Writing): unknown;
  /** The value for one that such a tool has read as `inner`. */
  fromInner(value: unknown, context: Reading): unknown;
}

/** How tools get at a value that a schema's transform, codec or fallback has made. */
export interface Conversion {
  copy(value: unknown): unknown;
  /** The value of `inner` that stands for `value` in a text, or `undefined` if none does. */
  source(value: unknown): unknown;
  /** The same as the last text had it, where that may be otherwise: with other keys, or unsorted. */
  asRead?(value: unknown): unknown;
}

/** How a schema library's type takes part in layers, which merge as input and are parsed once. */
export interface Layering {
  /** The type of its overrides. */
  overrides(): Impl;
  /** The whole value for merged overrides. */
  complete(overrides: unknown, context: Reading): unknown;
}

export type Struct = Of<"struct">;
export type Literal = string | number;
export type Spellings = ReadonlyMap<Literal, Literal>;
export type UnknownKeys = "reject" | "ignore" | "keep";

export interface Cascading {
  /** This type with `value` as its default. `cascade` does the same for a child. */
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
  /** The default is that of `inner`, and not the lack of a value. */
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
  /** Builds the struct that holds a flattened field, so that only those who flatten pay for it. */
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
  /** A value without this key counts as having the default, as in a document. */
  lenient?: boolean;
  /** It is written whenever one of these keys is. */
  neededBy?: readonly string[];
  /** The message where it is `required` and missing, if there is more to say than that. */
  missing?: string;
}

/** The options of `field()` that outlast a change of the default. */
export interface FieldRules extends Attributes {
  rename?: string;
  with?: (value: unknown) => boolean;
  check?: unknown;
  cascade?: boolean;
}

/** How an enum tells its variants apart. */
export interface Tagging {
  /** The key that names the variant in a value, and in the written form unless that is `external`. */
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
  /** The type that is written in its place. */
  form: Impl;
  toForm(value: Dict): unknown;
  fromForm(value: unknown): unknown;
}

/** One migration, with its types found. Its paths are of written keys. */
export interface Migrating {
  from: readonly string[];
  to?: readonly string[];
  /** Where its setting is once the later migrations have applied, if they keep it. */
  destination?: readonly string[];
  /** What the old key is read as. */
  type: Impl;
  /** What the new key is written as. */
  target?: Impl;
  /** Without it, the old key's data moves as it is. */
  convert?: (old: unknown) => unknown;
  /** Where one path leads into the other: it applies only to what this type refuses there. */
  unlessRead?: { path: readonly string[]; type: Impl };
}

/** What a migration did to the data of one read, and an update can do to the text. */
export interface Move {
  from?: Path;
  /** Without it, the entry was dropped. */
  to?: Path;
  /** What the entry holds now, unless it moved as it was. */
  data?: unknown;
  /** The setting that it is about, if that still exists. */
  setting?: Path;
  /** The sections around `from` that are deeper than this have no place in the type. */
  vacates?: number;
  /** It was dropped for being bad or having no room, so it stays in a text until its setting changes. */
  unreadable?: boolean;
  /** What a `convert` reads, and as which type. */
  converts?: { type: Impl; data: unknown };
  /** It holds more than was converted, so a text keeps it, beside the new key if need be. */
  hides?: boolean;
}

/** What reading and writing have in common. */
export interface Converting extends Context {
  /** The format has `NaN` and the infinities. */
  nonFinite?: boolean;
  /** Overrides what each struct does with the keys that it does not declare. */
  unknownKeys?: "ignore" | "reject";
  /** What the unions around this place have tried so far. Outside a union, there is none. */
  trials?: Map<unknown, unknown>;
  /** The nearest object or list around this place that keeps the inputs of its children. */
  container?: Container;
}

export interface Container {
  /** In a read, it is set once the children have been read. */
  value?: unknown;
  /** The length of its path, so the key of a child is `path[depth]`. */
  depth: number;
  /** Collects the inputs of the children, in a read. */
  inputs?: InputsByKey;
}

export interface Writing extends Converting {
  keepDefaults?: boolean;
  /** The write only checks a value, and its data is thrown away, so that need not read back. */
  isDryRun?: boolean;
  /** The format has these of its own, and takes them as they are. */
  dates?: boolean;
  bigints?: boolean;
  /** The format has no `null`, so a key whose default is that is left out under `keepDefaults` too. */
  lacksNull?: boolean;
}

export interface Reading extends Converting {
  /** For a format whose data is not plain. */
  nodes?: NodeReader;
  /** Collects the problems that cost their entry alone, where the user asked for that. */
  recovered?: Recovered[];
  /** Collects what migrations do, for an update. */
  moves?: Move[];
}

/** Reads a format's own nodes, whose meaning depends on the type that is declared for them. */
export interface NodeReader {
  /** One level of `node`, as the data that `type` expects. Children stay nodes. */
  open(node: unknown, type: Impl, context: Reading): unknown;
  /** Is told what `node` was read as. */
  note?(node: unknown, value: unknown): void;
  /** A reader that bends no scalar to fit, which a union tries first. It has none of its own. */
  strict?: NodeReader;
}

export interface Recovered {
  /** The entry that counts as missing, if one does. */
  entry?: Path;
  issues: Issue[];
}
