// How much a copy has in common with an entry, by the scalars that both write.
import { attempt, beginInside } from "../../core/_trial.ts";
import { write } from "../../core/_walk.ts";
import type { Child } from "../../derive/_written.ts";

/** Each scalar that a value writes, by its path. */
export type Marks = Map<string, string>;

export function marksOf({ type, value }: Child): Marks {
  const marks: Marks = new Map();
  (function visit(data: unknown, path: string): void {
    if (typeof data !== "object" || !data) marks.set(path, JSON.stringify(data));
    else for (const [key, child] of Object.entries(data)) visit(child, `${path}\0${key}`);
  })(attempt(write, type, value, beginInside("compare", {})).result, "");
  return marks;
}

/** A text that is the same for values that write the same scalars. */
export function printOf(child: Child): string {
  return JSON.stringify([...marksOf(child)].sort());
}

export interface Likeness {
  shared: number;
  differing: number;
}

export function likenessOf(a: Marks, b: Marks): Likeness {
  const shared = [...a].filter(([path, scalar]) => b.get(path) === scalar).length;
  return { shared, differing: new Set([...a.keys(), ...b.keys()]).size - shared };
}

/** Whether as much is the same as is not, so that one may well be an edit of the other. */
export function resembles({ shared, differing }: Likeness): boolean {
  return shared > 0 && shared >= differing;
}

/** An index among the new values, and one among the old. */
export interface Pair {
  to: number;
  from: number;
  /** How many telling scalars they share. */
  score: number;
}

function ownersOf(all: Map<number, Marks>): Map<string, number[]> {
  const owners = new Map<string, number[]>();
  for (const [index, marks] of all) {
    for (const [path, scalar] of marks) {
      const mark = `${path}\0${scalar}`;
      if (!owners.get(mark)?.push(index)) owners.set(mark, [index]);
    }
  }
  return owners;
}

/** The pairs that share a scalar which tells: at most `most` on either side have it. */
export function sharing(olds: Map<number, Marks>, news: Map<number, Marks>, most: number): Pair[] {
  const pairs = new Map<string, Pair>();
  const oldOwners = ownersOf(olds);
  for (const [mark, tos] of ownersOf(news)) {
    const froms = oldOwners.get(mark) ?? [];
    if (tos.length > most || froms.length > most) continue;
    for (const to of tos) {
      for (const from of froms) {
        const pair = pairs.get(`${to} ${from}`) ?? { to, from, score: 0 };
        pairs.set(`${to} ${from}`, pair);
        pair.score++;
      }
    }
  }
  return [...pairs.values()];
}
