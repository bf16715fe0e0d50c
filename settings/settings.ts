import type { Issue } from "../core/error.ts";
import type { Frozen, Given, Opaque } from "../core/type.ts";
import type { Overrides } from "../derive/overrides_of.ts";

/** What `inspect` tells of one setting or section. */
export interface Inspection<Value, Name extends string> {
  /** The setting's current value. */
  value: Frozen<Value>;
  /** The value that the setting has if no layer sets it. */
  default: Frozen<Value>;
  /** The highest layer that sets it. */
  origin: Name | "default";
  /** The file's path, the storage key or the variable's name in that layer. */
  source?: string;
  /** The setting's value in each layer that sets it, by layer name. */
  layers: { [Layer in Name]?: unknown };
}

/**
 * An open store of settings of the type `T`, in layers with those `Name`s. Its members work unbound.
 *
 * Writes run in order, and resolve when the data is stored and `value` shows it. One that fails, or
 * would bring a new problem, changes nothing. `layer` may be left out where one is writable.
 *
 * @example Hand the store to a function
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, type Infer } from "@defaulted/defaulted";
 * import { openSettings, type Settings } from "@defaulted/defaulted/settings";
 *
 * const Config = defineStruct({ port: 80 });
 * const urlOf = ({ value }: Settings<Infer<typeof Config>>) => `http://localhost:${value.port}`;
 * const settings = await openSettings(Config, { layers: { flags: { port: 8080 } } });
 *
 * assert.equal(urlOf(settings), "http://localhost:8080");
 * ```
 */
export interface Settings<T, Name extends string = string> {
  /**
   * The effective settings, frozen. A change replaces this object, and reuses unchanged sections.
   */
  readonly value: Frozen<T>;
  /** The current issues, such as an invalid entry in a file. */
  readonly issues: readonly Issue[];
  /** Sets those keys in that layer, even to their defaults. No other setting changes. */
  set(overrides: Given<Overrides<T>>, layer?: Name): Promise<void>;
  /** Removes a key or a section from that layer, readable or not, with its aliases and old keys. */
  unset<const Path extends SettingPath>(
    path: Path & ValidPath<T, Path>,
    layer?: Name,
  ): Promise<void>;
  /**
   * Locks `layer`, calls `edit` with a copy of the settings from that layer and the lower ones, and
   * saves what `edit` changed. Nothing from a higher layer is ever saved.
   */
  update(edit: (value: T) => void, layer?: Name): Promise<void>;
  /** Moves every old key in that layer's text to where the migrations say. */
  migrate(layer?: Name): Promise<void>;
  /** Tells what a setting or a section is, and where that comes from. */
  inspect<const Path extends SettingPath>(
    path: Path & ValidPath<T, Path>,
  ): Inspection<At<T, Path>, Name>;
  /** Calls `listener` after each change of `value` or `issues`. Returns a function that stops that. */
  subscribe(listener: () => void): () => void;
  /** Reads every layer again. */
  reload(): Promise<void>;
  /** Finishes the writes, and stops watching. */
  close(): Promise<void>;
}

/** What `set` takes at a path: a value of the setting's type, and never `undefined`. */
export type ValueAt<T, Path> = unknown extends At<T, Path> ? unknown
  : Given<Exclude<At<T, Path>, undefined>>;

/**
 * The store that `openSettings` gives: a {@linkcode Settings} with `set(path, value)` and `reset`.
 *
 * @example Set one key by its path
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { type AsyncSettings, openSettings, storageLayer } from "@defaulted/defaulted/settings";
 *
 * const saved = new Map<string, string>();
 * const storage = { getItem: saved.get.bind(saved), setItem: saved.set.bind(saved) };
 * const settings: AsyncSettings<{ size: number }> = await openSettings(defineStruct({ size: 14 }), {
 *   layers: { user: storageLayer(storage, "app") },
 * });
 * await settings.set("size", 18);
 *
 * assert.equal(saved.get("app"), '{"size":18}');
 * ```
 */
export interface AsyncSettings<T, Name extends string = string> extends Settings<T, Name> {
  /** Sets that key in that layer, even to its default. No other setting changes. */
  set<const Path extends SettingPath>(
    path: Path & ValidPath<T, Path>,
    value: ValueAt<T, Path>,
    layer?: Name,
  ): Promise<void>;
  /** Sets those keys in that layer, even to their defaults. No other setting changes. */
  set(overrides: Given<Overrides<T>>, layer?: Name): Promise<void>;
  /**
   * Unsets every setting in that layer but the `required` and `generate` ones. Comments and unknown
   * keys stay. A layer that does not parse is saved as `<name>.broken`, and then emptied.
   */
  reset(layer?: Name): Promise<void>;
}

/**
 * The store that `openSettingsSync` gives. It has the members of {@linkcode AsyncSettings}, without
 * promises: a write returns when the data is stored and `value` shows it, or throws.
 *
 * @example Hand the store to a function
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { openSettingsSync, type SyncSettings } from "@defaulted/defaulted/settings";
 *
 * const urlOf = ({ value }: SyncSettings<{ port: number }>) => `http://localhost:${value.port}`;
 * const settings = openSettingsSync(defineStruct({ port: 80 }), { layers: { flags: { port: 81 } } });
 *
 * assert.equal(urlOf(settings), "http://localhost:81");
 * ```
 */
export interface SyncSettings<T, Name extends string = string>
  extends Pick<Settings<T, Name>, "value" | "issues" | "inspect" | "subscribe"> {
  /** Sets that key in that layer, even to its default. No other setting changes. */
  set<const Path extends SettingPath>(
    path: Path & ValidPath<T, Path>,
    value: ValueAt<T, Path>,
    layer?: Name,
  ): void;
  /** Sets those keys in that layer, even to their defaults. No other setting changes. */
  set(overrides: Given<Overrides<T>>, layer?: Name): void;
  /** Removes a key or a section from that layer, readable or not, with its aliases and old keys. */
  unset<const Path extends SettingPath>(path: Path & ValidPath<T, Path>, layer?: Name): void;
  /**
   * Locks `layer`, calls `edit` with a copy of the settings from that layer and the lower ones, and
   * saves what `edit` changed. `edit` must not call `set` or another write.
   */
  update(edit: (value: T) => void, layer?: Name): void;
  /**
   * Unsets every setting in that layer but the `required` and `generate` ones. Comments and unknown
   * keys stay. A layer that does not parse is saved as `<name>.broken`, and then emptied.
   */
  reset(layer?: Name): void;
  /** Moves every old key in that layer's text to where the migrations say. */
  migrate(layer?: Name): void;
  /** Reads every layer again. */
  reload(): void;
  /** Stops watching. */
  close(): void;
}

// The types below look up a path such as "editor.fontSize" in a settings type. They follow the one
// given path, since a union of all valid paths would be infinite for a recursive type.

/** A dotted string or an array of keys. */
export type SettingPath = string | readonly string[];

/** The result of `At` for a path that does not exist. Its key shows up in the compiler's error. */
export interface NoSuchSetting {
  readonly "no such setting": never;
}

/**
 * The type at `Path` in `T`: `At<{ a: { b: number } }, "a.b">` is `number`. It is `unknown` if the
 * path is not a literal, such as a plain `string`.
 */
export type At<T, Path> = Path extends string
  ? string extends Path ? unknown : Path extends "" ? T : AtDotted<T, Path>
  : Path extends readonly [] ? T
  : Path extends readonly [infer Key extends string, ...infer Rest]
    ? string extends Key ? unknown : AtRest<AtKey<T, Key>, Rest>
  : unknown;

/**
 * `At` for a dotted string. A key that has dots itself, such as "editor.fontSize", is tried first.
 */
export type AtDotted<T, Path extends string> = unknown extends T ? unknown
  : Path extends `${infer Key}.${infer Rest}`
    ? string extends keyof NonNullable<T> ? AtRest<AtKey<T, Key>, Rest>
    : Path extends keyof NonNullable<T> ? AtKey<T, Path>
    : AtRest<AtKey<T, Key>, Rest>
  : AtKey<T, Path>;

/** Follows the `Rest` of a path into `Child`, unless `Child` is `unknown` or `NoSuchSetting`. */
export type AtRest<Child, Rest> = unknown extends Child ? unknown
  : [Child] extends [NoSuchSetting] ? NoSuchSetting
  : At<Child, Rest>;

/**
 * The type of `T[Key]`. It includes `undefined` if `T` may be `null` or `undefined`, as
 * `proxy?.host` does.
 */
export type AtKey<T, Key> = unknown extends T ? unknown
  : [AtKeyOfMembers<T, Key>] extends [never] ? NoSuchSetting
  : AtKeyOfMembers<T, Key> | (T extends null | undefined ? undefined : never);

/**
 * The type of `Key` in each member of the union `T` that has it. For a record it includes
 * `undefined`, since the entry may be missing. Paths do not enter arrays or `Opaque` values, such
 * as dates.
 */
export type AtKeyOfMembers<T, Key> = T extends Opaque | boolean | readonly unknown[] ? never
  : Key extends keyof T ? T[Key] | (string extends keyof T ? undefined : never)
  : never;

/** `Path` if `T` has it, and otherwise `NoSuchSetting`, which makes the call a compile error. */
export type ValidPath<T, Path> = unknown extends At<T, Path> ? Path
  : [At<T, Path>] extends [NoSuchSetting] ? NoSuchSetting
  : Path;
