import { matchItems } from "../../collections/_unordered.ts";
import { begin } from "../../core/_context.ts";
import { equal } from "../../core/_equal.ts";
import type { Impl } from "../../core/_impl.ts";
import { attempt } from "../../core/_trial.ts";
import { write } from "../../core/_walk.ts";

/**
 * For each item of `after`, the index in `before` of the item that it continues, or -1. An item's
 * comments and unknown keys go with it, so a wrong guess would hand them to another. Equal items
 * find each other wherever they moved; then those that have a value which no other has; and the
 * rest go by their place, where nothing was added or removed around them.
 */
export function align(item: Impl, before: unknown[], after: unknown[]): number[] {
  const sources = after.map(() => -1);
  const taken = new Set<number>();
  function link(to: number, from: number): void {
    sources[to] = from;
    taken.add(from);
  }
  const isFree = (to: number, from: number): boolean =>
    sources[to] === -1 && from >= 0 && from < before.length && !taken.has(from);
  function linkIfEqual(to: number, from: number): boolean {
    const same = isFree(to, from) && equal(item, before[from], after[to]);
    if (same) link(to, from);
    return same;
  }
  const olds = (): number[] => [...before.keys()].filter((from) => !taken.has(from));
  const news = (): number[] => [...after.keys()].filter((to) => sources[to] < 0);

  // Among repeated items, the one that stayed where it was is the one that keeps its comment.
  const growth = after.length - before.length;
  for (let to = 0; to < after.length; to++) if (!linkIfEqual(to, to) && growth) break;
  for (let to = after.length - 1; growth && linkIfEqual(to, to - growth);) to--;

  const [from, to] = [olds(), news()];
  matchItems(item, from.map((index) => before[index]), to.map((index) => after[index]))
    .forEach((match, index) => match < 0 || link(to[index], from[match]));

  const pairs = likeliest(ownersOf(item, before, olds()), ownersOf(item, after, news()), !growth);
  for (const { to, from } of pairs) if (isFree(to, from)) link(to, from);

  for (let start = 0; start < after.length; start++) {
    if (sources[start] >= 0) continue;
    const first = start ? sources[start - 1] + 1 : 0;
    let count = 0;
    let vacant = 0;
    while (sources[start + count] === -1) count++;
    while (isFree(start, first + vacant)) vacant++;
    for (let step = 0; count === vacant && step < count; step++) link(start + step, first + step);
    start += count;
  }
  return sources;
}

/** For each scalar that these items write, with its path, the one item that has it, or else -1. */
function ownersOf(item: Impl, list: unknown[], indexes: number[]): Map<string, number> {
  const owners = new Map<string, number>();
  const context = { ...begin("compare", {}), path: [0] };
  function visit(data: unknown, path: string, index: number): void {
    if (typeof data === "object" && data) {
      for (const [key, child] of Object.entries(data)) visit(child, `${path}\0${key}`, index);
    } else {
      const mark = `${path}\0${JSON.stringify(data)}`;
      owners.set(mark, owners.has(mark) ? -1 : index);
    }
  }
  for (const index of indexes) visit(attempt(write, item, list[index], context).result, "", index);
  return owners;
}

interface Pair {
  to: number;
  from: number;
  score: number;
}

/** The pairs of items that alone share a scalar, those that share the most first. */
function likeliest(olds: Map<string, number>, news: Map<string, number>, steady: boolean): Pair[] {
  const pairs = new Map<string, Pair>();
  for (const [mark, to] of news) {
    const from = olds.get(mark) ?? -1;
    if (to < 0 || from < 0) continue;
    // In a list that kept its length, two items more often trade values than places.
    const pair = pairs.get(`${to} ${from}`) ?? { to, from, score: steady && to === from ? 1.5 : 0 };
    pairs.set(`${to} ${from}`, { ...pair, score: pair.score + 1 });
  }
  return [...pairs.values()].sort((a, b) => b.score - a.score);
}
