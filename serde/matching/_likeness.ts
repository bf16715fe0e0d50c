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

/** The scalars of the `children` at `indexes`, by index. */
export function scalarsAt(children: readonly Child[], indexes: number[]): Map<number, Scalars> {
  return new Map(indexes.map((index) => [index, scalarsOf(children[index])]));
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

/** The index of a new value, that of an old one, and how many rare scalars the two share. */
export interface Candidate {
  to: number;
  from: number;
  score: number;
}

/** For each scalar at each path, the indexes of the values that have it. */
function ownersOf(all: Map<number, Scalars>): Map<string, number[]> {
  const owners = new Map<string, number[]>();
  for (const [index, scalars] of all) {
    for (const [path, scalar] of scalars) {
      const id = `${path}\0${scalar}`;
      if (!owners.get(id)?.push(index)) owners.set(id, [index]);
    }
  }
  return owners;
}

/**
 * The old and new values that share a rare scalar, which at most `maxOwners` on either side have.
 * A `name: "build"` that one item has identifies it, and an `enabled: true` that all have does not.
 */
export function candidatesAmong(
  olds: Map<number, Scalars>,
  news: Map<number, Scalars>,
  maxOwners: number,
): Candidate[] {
  const candidates = new Map<string, Candidate>();
  const oldOwners = ownersOf(olds);
  for (const [id, tos] of ownersOf(news)) {
    const froms = oldOwners.get(id) ?? [];
    if (tos.length > maxOwners || froms.length > maxOwners) continue;
    for (const to of tos) {
      for (const from of froms) {
        const candidate = candidates.get(`${to} ${from}`) ?? { to, from, score: 0 };
        candidates.set(`${to} ${from}`, candidate);
        candidate.score++;
      }
    }
  }
  return [...candidates.values()];
}
