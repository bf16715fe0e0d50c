// Following one literal path through a type. A union of all paths would not end on a recursive one.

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

/** A key of a section that may be absent may have no value, and so may a key of a record. */
export type Under<T, Key> = unknown extends T ? unknown
  : NonNullable<T> extends string | number | boolean | readonly unknown[] ? Nowhere
  : Key extends keyof NonNullable<T> ?
      | NonNullable<T>[Key]
      | (string extends keyof NonNullable<T> ? undefined
        : T extends null | undefined ? undefined
        : never)
  : Nowhere;

/** `Path`, if it leads somewhere in `T`. */
export type Known<T, Path> = unknown extends At<T, Path> ? Path
  : [At<T, Path>] extends [Nowhere] ? Nowhere
  : Path;
