import type { Context } from "./_context.ts";
import type { Type } from "./type.ts";

/**
 * What every `Type` is on the inside: its behaviour, and its shape as data for the tools that walk
 * it. No method uses `this`, so `{ ...type, override }` makes a variation of a type.
 */
export interface Impl extends Type<unknown>, Shape, Attributes {
  /**
   * Turns a value into plain data, or reports to `context` why it cannot. `omit` says that the
   * value is under a key which may be left out; only a type that `prunes` needs to look at it.
   */
  encode(value: unknown, context: Context, omit?: boolean): unknown;
  /** Turns plain data into a fresh value, or reports to `context` why it cannot. */
  decode(data: unknown, context: Context): unknown;
  /** Equality by content, for a type whose shape does not say it all. Call it through `equal`. */
  equals?(a: unknown, b: unknown): boolean;
  /** This type with `value` as its default, for a type that a default cascades through. */
  rebase?(value: unknown, rebaseChild: (type: Impl, value: unknown) => Impl): Impl;
  /** Tells the type which field holds it, so that a faulty definition can throw with that name. */
  check?(field: string): void;
  /**
   * `encode` finds out by itself whether the value is default, and then returns `undefined` if it
   * may `omit`. Without this, nested types would be tested again at every level.
   */
  prunes?: boolean;
  /** The default, where it is one primitive: a value identical to it needs no further look. */
  preset?: unknown;
  /** The default and its test belong to the value as a whole, not to the children in the shape. */
  whole?: boolean;
  /** A value may be `undefined`, for all that is known when the type is defined. */
  optional?: boolean;
  /** `undefined` is taken for the default, as in a document whose keys may all be missing. */
  lenient?: boolean;
  /** `encode` or `decode` does more than the shape says, so no tool may stand in for them. */
  sealed?: boolean;
  /** A short cut for `toJson`, which returns `undefined` where it does not apply. */
  json?(type: Impl, value: unknown, context: Context & { indent?: number }): string | undefined;
}

/** The kind of a type and its children. */
export interface Shape {
  /** The name of the function that made the type, as a rule. */
  kind: string;
  /** The JSON Schema of the written form, for a type without children. */
  schema?: Record<string, unknown>;
  /** What a wrapper wraps. */
  inner?: Impl;
  /** The default of an `optional` or `nullable` is that of `inner`. */
  present?: boolean;
  /** What a `lazy` stands for. */
  resolve?(): Impl;
  /** The type of every item, where the written form is an array of any length. */
  item?: Impl;
  /** The items of a tuple. */
  items?: readonly Impl[];
  /** The members of a union. */
  members?: readonly Impl[];
  /** The member of a union that writes `value`. */
  pick?(value: unknown): Impl | undefined;
  /** The declared fields of a struct. */
  slots?: readonly Slot[];
  /** The type of the values under keys that are not declared, where those are kept. */
  rest?: Impl;
  /** The keys of `value` that a struct does not declare. */
  extras?(value: Record<string, unknown>): string[];
  /** What a struct does with keys that are not declared. */
  unknownKeys?: UnknownKeys;
  /** The struct that is written in place of one with flattened fields. */
  flat?: Impl;
  /** The written forms of an enum's variants. */
  forms?: readonly Impl[];
  /** The key that tells an enum's variants apart, and their values' structs by its value. */
  variants?: { tag: string; structs: ReadonlyMap<unknown, Impl> };
  /** The written values of an enum without fields. */
  literals?: readonly (string | number)[];
}

/** What `field()` tells the struct that holds it. */
export interface Attributes {
  rename?: string;
  alias?: readonly string[];
  required?: boolean;
  ignore?: boolean;
  generate?: () => unknown;
  /** Written whenever its struct is. */
  pinned?: boolean;
  /** Builds the struct that holds a flattened field, so that only those who flatten pay for it. */
  flatten?: (slots: readonly Slot[], unknownKeys?: UnknownKeys) => Impl;
}

/** One field of a struct. */
export interface Slot {
  /** Its key in the value. */
  key: string;
  /** Its key in the written form. */
  name: string;
  type: Impl;
}

export type UnknownKeys = "reject" | "ignore" | "keep";
