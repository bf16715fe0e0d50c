import { matchItems } from "../../collections/_unordered.ts";
import { equal } from "../../core/_equal.ts";
import type { Impl } from "../../core/_impl.ts";

/**
 * For each item of `after`, the index in `before` of the item that it continues, or -1. Equal
 * items find each other wherever they moved; one that changed continues the item in its place.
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

  // Among repeated items, the one that stayed where it was is the one that keeps its comment.
  const growth = after.length - before.length;
  for (let to = 0; to < after.length; to++) if (!linkIfEqual(to, to) && growth) break;
  for (let to = after.length - 1; growth && linkIfEqual(to, to - growth);) to--;

  const olds = [...before.keys()].filter((from) => !taken.has(from));
  const news = [...after.keys()].filter((to) => sources[to] < 0);
  matchItems(item, olds.map((from) => before[from]), news.map((to) => after[to]))
    .forEach((match, index) => match < 0 || link(news[index], olds[match]));

  for (const to of news) {
    const from = to ? sources[to - 1] + 1 : 0;
    if ((from || !to) && isFree(to, from)) link(to, from);
  }
  return sources;
}
