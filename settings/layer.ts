// The public `Layer` type, and the interface that each kind of layer implements for the store.
import type { Path } from "../core/_context.ts";
import type { Impl } from "../core/_impl.ts";
import type { Dict } from "../core/_objects.ts";
import type { Issue } from "../core/error.ts";
import type { Child } from "../derive/_written.ts";
import type { ReadOptions } from "../serde/_options.ts";
import type { Document, Editable } from "../serde/document/_document.ts";
import type { Model } from "./_place.ts";
import type { Task } from "./_task.ts";

/**
 * One source of overrides, created by `fileLayer`, `storageLayer`, `envLayer` or `customLayer`.
 * Nothing is read until the layer is passed to `openSettings` or `openSettingsSync`.
 *
 * @example Choose a layer at run time
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { envLayer, type Layer, openSettings } from "@defaulted/defaulted/settings";
 *
 * const site: Layer = envLayer({ APP_PORT: "8080" }, { prefix: "APP_" });
 * const settings = await openSettings(defineStruct({ port: 80 }), { layers: { site } });
 *
 * assert.equal(settings.value.port, 8080);
 * ```
 */
export interface Layer {
  /** Distinguishes a layer from a plain object of overrides. */
  readonly [Symbol.toStringTag]: "Layer";
}

export function toLayer(inside: TextLayer | EnvLayer | CustomLayer): Layer {
  return { ...inside, [Symbol.toStringTag]: "Layer" };
}

/** What a layer holds: a string in a storage, bytes in a file. */
export type Text = string | Uint8Array;

export interface EditedText {
  text: Text;
  /**
   * If true, the old text does not parse, and the layer must first back it up as `<name>.broken`.
   */
  savesBroken?: boolean;
}

/** Computes a layer's new text from its current one, if any. Returns `undefined` for no change. */
export type EditText = (text: Text | undefined) => EditedText | undefined;

/** A file or a storage key, whose text people and other programs may change at any time. */
export interface TextLayer {
  kind: "text";
  /** The file's path or the storage key, which issues and errors show. */
  source: string;
  readOnly: boolean;
  /** Gets the parser and editor of the layer's format, such as YAML, importing them if need be. */
  format(overrides: Impl): Task<Editable<Document>>;
  /** The text as it is now, or `undefined` if there is none. */
  read(): Task<Text | undefined>;
  /**
   * Locks the layer, reads its text, and stores the result of `edit`. Nothing is stored if `edit`
   * throws. If another program changes the text meanwhile, `edit` is called again with the new
   * text.
   */
  rewrite(edit: EditText): Task<void>;
  /**
   * Calls `onChange` soon after the text may have changed, until the returned function is called.
   * It may also call when nothing has changed. An error while watching is never thrown.
   */
  watch(onChange: () => void): () => void;
  /** Set for a file with the option `expand`. A store without one does not bundle that code. */
  expander?: Expander;
}

/** A text whose strings have been expanded. Only the `Expander` knows what else this holds. */
export interface Expanded {
  document: Document;
}

export interface Expander {
  /** Expands the strings of `document`. Those that `earlier` has keep their expansions. */
  read(
    model: Model,
    format: Editable<Document>,
    document: Document,
    earlier?: Expanded,
  ): Expanded;
  /** Runs a write to any layer of the store. Returns its text, with no expansion in it, or throws. */
  write(write: GuardedWrite, edit: (format: Editable<Document>) => string): string;
}

/** What the caller of a write has named. Keys are as the value has them. */
export interface WriteIntent {
  /** The keys of each value that `set` was given. */
  given?: string[][];
  /** The keys that `unset` was given. */
  unset?: string[];
  /** For `reset`: a text that does not parse is backed up, and counts as empty. */
  emptiesBroken?: boolean;
}

/** A write to `layers[index]`, which the store has just read. */
export interface GuardedWrite extends WriteIntent {
  model: Model;
  layers: readonly { overrides: Dict; document?: Document; expansions?: Expanded; env?: EnvRead }[];
  index: number;
  format: Editable<Document>;
}

/**
 * A layer of environment variables. The store only calls `read` and does not import the code behind
 * it, so a program that never calls `envLayer` does not bundle that code.
 */
export interface EnvLayer {
  kind: "env";
  read(overrides: Impl, options: ReadOptions): EnvRead;
}

/** The result of reading an `EnvLayer`. */
export interface EnvRead {
  overrides: Dict;
  issues: Issue[];
  /**
   * Warnings about variables that match no setting and look misspelt, such as `APP_PROT` for
   * `APP_PORT`. They are passed to `onIssue`, and never thrown.
   */
  nearMisses: Issue[];
  /** The name of the variable that sets `path`, such as "APP_PORT" for `["port"]`. */
  sourceAt(path: Path): string | undefined;
  /**
   * The paths of the lower layers' enums and unions in which a variable sets just one key:
   * `["storage"]` for `APP_STORAGE_KEY` without `APP_STORAGE_TYPE`.
   */
  enumPaths: Path[];
  /**
   * Checks a write that changes a higher layer's overrides from `before` to `after`. `update` saves
   * an enum whole, which could copy a secret such as `APP_STORAGE_KEY` into a file. Returns an
   * issue for each variable that would be copied.
   */
  issuesIfSaved(before: Dict, after: Dict): Issue[];
  /**
   * Reads the same variables again, taking the other keys of the enums in `enumPaths` from the
   * lower layers. `merged` is those layers' overrides, and `whole` is their value with defaults. It
   * is only defined if some variable sets a key inside an enum or a union.
   */
  readOver?(merged: Dict, whole: Child): EnvRead;
}

/** A layer whose data comes from a user's function, which may be slow, as a request is. */
export interface CustomLayer {
  kind: "custom";
  /** The name that issues and errors show. */
  source: string;
  /** Calls the user's function. Throws a `DefaultedError` if that fails. */
  read(): Task<unknown>;
  /** Reads the result of `read` as overrides, which share no object with it. */
  decode(overrides: Impl, data: unknown, options: ReadOptions): Dict;
  watch(onChange: () => void): () => void;
}

export interface ObjectLayer {
  kind: "object";
  overrides: Dict;
}

export type LayerImpl = TextLayer | EnvLayer | CustomLayer | ObjectLayer;

/** The backup name for a text that does not parse: `app.broken`, then `app.broken.2`. */
export function brokenName(name: string, count: number): string {
  return `${name}.broken${count > 1 ? "." + count : ""}`;
}
