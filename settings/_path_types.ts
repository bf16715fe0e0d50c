// Following one literal path through a type. A union of all paths would not end on a recursive one.
import type { Opaque } from "../core/type.ts";

/** A dotted string or an array of keys. */
export type SettingPath = string | readonly string[];

/** What `At` gives for a path that leads nowhere. */
export interface NoSuchSetting {
  readonly "no such setting": never;
}

/** The type of the values at `Path`, or `unknown` where only the run time can tell. */
export type At<T, Path> = Path extends string
  ? string extends Path ? unknown : Path extends "" ? T : AtDotted<T, Path>
  : Path extends readonly [] ? T
  : Path extends readonly [infer Key extends string, ...infer Rest]
    ? string extends Key ? unknown : AtRest<AtKey<T, Key>, Rest>
  : unknown;

export type AtDotted<T, Path extends string> = unknown extends T ? unknown
  : Path extends `${infer Key}.${infer Rest}`
    ? string extends keyof NonNullable<T> ? AtRest<AtKey<T, Key>, Rest>
    : Path extends keyof NonNullable<T> ? AtKey<T, Path>
    : AtRest<AtKey<T, Key>, Rest>
  : AtKey<T, Path>;

export type AtRest<Child, Rest> = unknown extends Child ? unknown
  : [Child] extends [NoSuchSetting] ? NoSuchSetting
  : At<Child, Rest>;

/** A key of a section that may be absent may have no value. */
export type AtKey<T, Key> = unknown extends T ? unknown
  : [AtKeyOfMembers<T, Key>] extends [never] ? NoSuchSetting
  : AtKeyOfMembers<T, Key> | (T extends null | undefined ? undefined : never);

/** What the members of a union that have `Key` hold there. A record may hold nothing. */
export type AtKeyOfMembers<T, Key> = T extends Opaque | boolean | readonly unknown[] ? never
  : Key extends keyof T ? T[Key] | (string extends keyof T ? undefined : never)
  : never;

/** `Path`, if it leads somewhere in `T`. */
export type ValidPath<T, Path> = unknown extends At<T, Path> ? Path
  : [At<T, Path>] extends [NoSuchSetting] ? NoSuchSetting
  : Path;
