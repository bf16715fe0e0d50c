// Following one literal path through a type. A union of all paths would not end on a recursive one.
import type { Opaque } from "../core/type.ts";

/** A dotted string or an array of keys. */
export type SettingPath = string | readonly string[];

/** What `At` gives for a path that leads nowhere. */
export interface Nowhere {
  readonly "no such setting": never;
}

/** The type of the values at `Path`, or `unknown` where only the run time can tell. */
export type At<T, Path> = Path extends string
  ? string extends Path ? unknown : Path extends "" ? T : AtDotted<T, Path>
  : Path extends readonly [] ? T
  : Path extends readonly [infer Key extends string, ...infer Rest]
    ? string extends Key ? unknown : Then<Under<T, Key>, Rest>
  : unknown;

export type AtDotted<T, Path extends string> = unknown extends T ? unknown
  : Path extends `${infer Key}.${infer Rest}`
    ? string extends keyof NonNullable<T> ? Then<Under<T, Key>, Rest>
    : Path extends keyof NonNullable<T> ? Under<T, Path>
    : Then<Under<T, Key>, Rest>
  : Under<T, Path>;

export type Then<Child, Rest> = unknown extends Child ? unknown
  : [Child] extends [Nowhere] ? Nowhere
  : At<Child, Rest>;

/** A key of a section that may be absent may have no value. */
export type Under<T, Key> = unknown extends T ? unknown
  : [InMembers<T, Key>] extends [never] ? Nowhere
  : InMembers<T, Key> | (T extends null | undefined ? undefined : never);

/** What the members of a union that have `Key` hold there. A record may hold nothing. */
export type InMembers<T, Key> = T extends Opaque | boolean | readonly unknown[] ? never
  : Key extends keyof T ? T[Key] | (string extends keyof T ? undefined : never)
  : never;

/** `Path`, if it leads somewhere in `T`. */
export type Known<T, Path> = unknown extends At<T, Path> ? Path
  : [At<T, Path>] extends [Nowhere] ? Nowhere
  : Path;
