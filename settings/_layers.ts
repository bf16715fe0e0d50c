// The kinds of layer, as the store sees them.
import type { Path } from "../core/_context.ts";
import type { Impl } from "../core/_impl.ts";
import type { Dict } from "../core/_objects.ts";
import type { Issue } from "../core/error.ts";
import type { Child } from "../derive/_written.ts";
import type { ReadOptions } from "../serde/_options.ts";
import type { Document, Editable } from "../serde/document/_document.ts";
import type { Task } from "./_task.ts";

/** What a layer holds: a string in a storage, bytes in a file. */
export type Text = string | Uint8Array;

export interface Edited {
  text: Text;
  /** The old text does not parse, and is first saved under a name that ends in `.broken`. */
  savesBroken?: boolean;
}

/** Makes a layer's new text from the one that it has, if any. `undefined` is for no change. */
export type Edit = (text: Text | undefined) => Edited | undefined;

/** A file or a storage key, whose text people and other programs may change at any time. */
export interface TextLayer {
  kind: "text";
  /** Names it in issues and errors: a file's path, or a storage key. */
  source: string;
  readOnly: boolean;
  /** Loads the code that reads and edits the text, for a type of overrides. */
  format(overrides: Impl): Task<Editable<Document>>;
  /** The text as it is now, or `undefined` if there is none. */
  read(): Task<Text | undefined>;
  /**
   * Keeps other writers out, reads the text, and safely stores what `edit` makes of it. Nothing is
   * touched if `edit` throws. It is called again if the text changes meanwhile.
   */
  rewrite(edit: Edit): Task<void>;
  /**
   * Calls `onChange` soon after the text may have changed, until the returned function is called.
   * It never throws later, and a call without a change does no harm.
   */
  watch(onChange: () => void): () => void;
}

/** It brings its own code, so that a program without one has none of that. */
export interface EnvLayer {
  kind: "env";
  read(overrides: Impl, options: ReadOptions): EnvRead;
}

/** What the variables held when they were read. */
export interface EnvRead {
  overrides: Dict;
  issues: Issue[];
  /** Of variables that set nothing, and look like a mistake. They never make anything fail. */
  nearMisses: Issue[];
  /** The name of the variable that sets a written path. */
  sourceAt(path: Path): string | undefined;
  /** The written paths of the lower layers' enums and unions in which a variable sets a key. */
  holders: Path[];
  /**
   * An issue for each such variable that a higher layer would save by going from `before` to
   * `after`, as `update` sets an enum whole, with all that it had from below.
   */
  savedBy(before: Dict, after: Dict): Issue[];
  /**
   * Reads the same variables over lower layers, given their `merged` overrides and the `whole` value
   * that those come to. It is missing where lower layers cannot matter.
   */
  over?(merged: Dict, whole: Child): EnvRead;
}

export interface ObjectLayer {
  kind: "object";
  overrides: Dict;
}

export type Source = TextLayer | EnvLayer | ObjectLayer;
