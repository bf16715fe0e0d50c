// Measures how much two values have in common, by the scalars that they write.
import { attempt, beginInside } from "../../core/_trial.ts";
import { write } from "../../core/_walk.ts";
import type { Child } from "../../derive/_written.ts";

/** Each scalar that a value writes, as JSON, by its path. Defaults are not written. */
export type Scalars = Map<string, string>;

export function scalarsOf({ type, value }: Child): Scalars {
  const scalars: Scalars = new Map();
  (function visit(data: unknown, path: string): void {
    if (typeof data !== "object" || !data) scalars.set(path, JSON.stringify(data));
    else for (const [key, child] of Object.entries(data)) visit(child, `${path}\0${key}`);
  })(attempt(write, type, value, beginInside("compare", {})).result, "");
  return scalars;
}

/** A string that is the same for values that write the same scalars. */
export function fingerprintOf(child: Child): string {
  return JSON.stringify([...scalarsOf(child)].sort());
}

/** Counts of paths: `{ a: 1, b: 2 }` and `{ a: 1, c: 3 }` share one and differ in two. */
export interface Likeness {
  shared: number;
  differing: number;
}

export function likenessOf(a: Scalars, b: Scalars): Likeness {
  const shared = [...a].filter(([path, scalar]) => b.get(path) === scalar).length;
  return { shared, differing: new Set([...a.keys(), ...b.keys()]).size - shared };
}

/** Whether at least half is the same, so that one value may well be an edit of the other. */
export function resembles({ shared, differing }: Likeness): boolean {
  return shared > 0 && shared >= differing;
}
