import type { Path } from "../core/_context.ts";
import type { Impl } from "../core/_impl.ts";
import type { Dict } from "../core/_objects.ts";
import type { Issue } from "../core/error.ts";
import type { Child } from "../derive/_written.ts";
import type { ReadOptions } from "../serde/_options.ts";
import type { Document, Editable } from "../serde/document/_document.ts";
import type { Task } from "./_task.ts";

/**
 * One source of overrides, as `fileLayer`, `storageLayer` and `envLayer` make it. It does nothing
 * until it is given to `openSettings`.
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
  /** Tells a layer from a plain object of overrides. */
  readonly [Symbol.toStringTag]: "Layer";
}

export function toLayer(inside: TextLayer | EnvLayer): Layer {
  return { ...inside, [Symbol.toStringTag]: "Layer" };
}

/** What a layer holds: a string in a storage, bytes in a file. */
export type Text = string | Uint8Array;

export interface EditedText {
  text: Text;
  /** The old text does not parse, and is first saved under a name that ends in `.broken`. */
  savesBroken?: boolean;
}

/** Makes a layer's new text from the one that it has, if any. `undefined` is for no change. */
export type EditText = (text: Text | undefined) => EditedText | undefined;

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
  rewrite(edit: EditText): Task<void>;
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
  enumPaths: Path[];
  /**
   * An issue for each such variable that a higher layer would save by going from `before` to
   * `after`, as `update` sets an enum whole, with all that it had from below.
   */
  issuesIfSaved(before: Dict, after: Dict): Issue[];
  /**
   * Reads the same variables over lower layers, given their `merged` overrides and the `whole` value
   * that those come to. It is missing where lower layers cannot matter.
   */
  readOver?(merged: Dict, whole: Child): EnvRead;
}

export interface ObjectLayer {
  kind: "object";
  overrides: Dict;
}

export type LayerImpl = TextLayer | EnvLayer | ObjectLayer;

/** The name under which a text that does not parse is saved: `app.broken`, then `app.broken.2`. */
export function brokenName(name: string, count: number): string {
  return `${name}.broken${count > 1 ? "." + count : ""}`;
}
