// Compile-time types that look up a path such as "editor.fontSize" in a settings type. They follow
// the one given path, since a union of all valid paths would be infinite for a recursive type.
import type { Opaque } from "../core/type.ts";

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
