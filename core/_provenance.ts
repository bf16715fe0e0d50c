// Where the input of a one-way transform may come from.
//
// A schema may read "pg://me:secret@host" as "host". To write "host" again we need the input, and
// the input of another document would put that document's password in this one. So each object
// that a read returns keeps the inputs of its own keys, and an edit runs in a `Scope` that knows
// the inputs of its own text alone. The rules are in serde/schema/library/_memory.ts; this file has
// only what the formats and the store need.
import { type Context, finish } from "./_context.ts";

/** One input that a transform has turned into a value. */
export interface KnownInput {
  /** Tells the transforms apart. */
  transform: object;
  /** A text that is the same for equal values. */
  valueId: string;
  input: unknown;
  /** The input is only the value as text, as "80" is for 80. A second entry may have it too. */
  isTransparent: boolean;
  /** Set if a store has read it. */
  owner?: Owner;
}

/** The store that has read an input. */
export interface Owner {
  store: object;
  /** A layer's name. A read of several merged layers has a symbol, since it is of none of them. */
  layer: string | symbol;
}

/** The inputs of an object's children by written key, and its own under `undefined`. */
export type InputsByKey = Map<string | number | undefined, KnownInput[]>;

/** It has every object that a read returned, if the object's type has a one-way transform. */
export const knownInputs: WeakMap<object, InputsByKey> = /* @__PURE__ */ new WeakMap();

/** Gives `to`, which was made from `from`, the inputs that `from` has. */
export function inheritInputs(from: unknown, to: unknown): void {
  const theirs = knownInputs.get(from as object);
  if (!theirs || Object(to) !== to) return;
  const ours = Array.isArray(to) ? undefined : knownInputs.get(to as object);
  knownInputs.set(to as object, ours && ours !== theirs ? new Map([...ours, ...theirs]) : theirs);
}

/** What the reads and writes inside one call of `inScope` share. */
export interface Scope {
  /**
   * - `"plain"`: a write may use any input that the type remembers, as `toJson` of a copy does.
   * - `"isolated"`: only the inputs that are read inside the scope, and those of `given`.
   * - `"default"`: what is read inside the scope is a default, which any write may use.
   */
  kind: "plain" | "isolated" | "default";
  /** Who reads in this scope. A write may use no input of another layer of that store. */
  owner?: Owner;
  /** Values whose objects bring their own inputs along. */
  given?: unknown[];
  /** The same, where another layer may have read them: a list that `update` sets whole. */
  granted?: unknown[];
  /**
   * Set by the first transform that runs. Reports an input that has got into a second
   * entry, in the write of a new value or in the read of an edited text.
   */
  reportCopies?(context: Context): void;
  /** Gives a `generate` field its value. `make` makes a new one, and each field has its own. */
  generate?(make: () => unknown): unknown;
}

const PLAIN: Scope = { kind: "plain" };

// Reads and writes are synchronous, and a scope has to reach calls that have no context, such as
// the comparison of two values. So the current one is a variable, and no argument.
let current: Scope = PLAIN;

export function currentScope(): Scope {
  return current;
}

export function inScope<T>(scope: Scope, work: () => T): T {
  const outer = current;
  current = scope;
  try {
    return work();
  } finally {
    current = outer;
  }
}

/** Has `write` write all of `value` in an isolated scope, with the inputs that its objects keep. */
export function writeForEdit<T>(value: unknown, context: Context, write: () => T): T {
  (current.given ??= []).push(value);
  const result = write();
  current.reportCopies?.(context);
  return result;
}

/** Throws if the edited text, which `reading` has just read, has got a second copy of an input. */
export function refuseCopiedInputs(reading: Context): void {
  current.reportCopies?.(reading);
  finish(reading, undefined);
}
