// Which item of a list in the text each item of the new list continues.
import type { Child } from "../../derive/_written.ts";
import type { Identities } from "./_identity.ts";
import { likenessOf, marksOf, type Pair, resembles, sharing } from "./_likeness.ts";
import { isReference, Matching } from "./_matching.ts";
import type { Old } from "./_old.ts";
import { wasRead } from "./_origin.ts";

/**
 * An item's comments and undeclared keys go with it, so a wrong guess would hand them to another.
 * Objects that were read are known again. Copies are matched by content, and then by place.
 */
export function matchList(olds: Old[], list: unknown, news: Child[], ids: Identities): Matching {
  const matching = new Matching(olds, news, ids);
  matching.byIdentity();
  matching.byLeads();
  const tos = matching.unmatched();
  if (!tos.length) return matching;
  const froms = matching.vacancies();
  byContentInPlace(matching);
  matching.byContent();
  const equals = matching.copies.length;
  const likely = byLikeness(matching);
  byPlace(matching);
  matching.guesses = matching.copies.slice(equals).filter((to) => isReference(news[to]));

  const isInPlace = olds.length === news.length && matching.froms.every((from, to) => from === to);
  if (isInPlace || !froms.some((from) => ids.atStakeIn(olds[from]))) return matching;
  const kept = matching.froms.filter((from) => from >= 0);
  const inOrder = kept.every((from, index) => !index || kept[index - 1] < from);
  matching.doubtEquals(tos, froms, inOrder);
  for (const pair of likely) doubtLikeness(matching, pair);
  doubtLeftovers(matching, wasRead(list) || news.some(({ value }) => wasRead(value)));
  return matching;
}

/** Among repeated items, the one that stayed where it was is the one that keeps its comment. */
function byContentInPlace(matching: Matching): void {
  const { olds, news } = matching;
  function stays(to: number, from: number): boolean {
    if (matching.isFree(to, from) && matching.isEqual(to, from)) matching.linkCopy(to, from);
    return from >= 0 && matching.froms[to] === from;
  }
  const growth = news.length - olds.length;
  for (let to = 0; to < news.length; to++) if (!stays(to, to) && growth) break;
  for (let to = news.length - 1; growth && to >= 0 && stays(to, to - growth);) to--;
}

/** Links the items that alone share a scalar, those that share the most first. */
function byLikeness(matching: Matching): Pair[] {
  const { olds, news } = matching;
  const tos = matching.unmatched();
  const froms = tos.length ? matching.vacancies() : [];
  if (!froms.length) return [];
  const pairs = sharing(matching.marks(olds, froms), matching.marks(news, tos), 1);
  // In a list that kept its length, two items more often trade values than places.
  for (const pair of pairs) {
    if (olds.length === news.length && pair.to === pair.from) pair.score += 1.5;
  }
  pairs.sort((a, b) => b.score - a.score);

  const linked = new Map<string, Pair>();
  for (const pair of pairs) {
    const { to, from, score } = pair;
    if (matching.isFree(to, from)) {
      matching.linkCopy(to, from);
      linked.set(`to ${to}`, pair).set(`from ${from}`, pair);
      continue;
    }
    // It lost only by coming second, unless something better took one of its two.
    const winners = [linked.get(`to ${to}`), linked.get(`from ${from}`)].filter((x) => !!x);
    if (winners.every((winner) => winner.score === score)) {
      matching.doubt([from, ...winners.map((winner) => winner.from)], winners.length < 2);
    }
  }
  return [...new Set(linked.values())];
}

/** A run of unmatched items, and the vacant entries that it stands in the place of. */
interface Gap {
  tos: number[];
  froms: number[];
}

function gapsIn(matching: Matching): Gap[] {
  const gaps: Gap[] = [];
  let next = 0;
  for (let to = 0; to < matching.news.length;) {
    if (matching.sources[to]) {
      if (matching.froms[to] >= 0) next = matching.froms[to] + 1;
      to++;
      continue;
    }
    const gap: Gap = { tos: [], froms: [] };
    while (to < matching.news.length && !matching.sources[to]) gap.tos.push(to++);
    while (matching.isVacant(next)) gap.froms.push(next++);
    gaps.push(gap);
  }
  return gaps;
}

/** The rest go by their place, where nothing was added or removed next to them. */
function byPlace(matching: Matching): void {
  for (const { tos, froms } of gapsIn(matching)) {
    if (tos.length !== froms.length) continue;
    tos.forEach((to, index) =>
      matching.isFree(to, froms[index]) && matching.linkCopy(to, froms[index])
    );
  }
}

/** An item that has both moved and changed much may as well be a new one with a value in common. */
function doubtLikeness(matching: Matching, { to, from }: Pair): void {
  const { olds, news, froms } = matching;
  let [before, after] = [to - 1, to + 1];
  while (froms[before] === -1) before--;
  while (froms[after] === -1) after++;
  if ((froms[before] ?? -1) < from && from < (froms[after] ?? Infinity)) return;
  const { shared, differing } = likenessOf(marksOf(olds[from]), marksOf(news[to]));
  if (shared <= differing) matching.doubt([from], true);
}

/** How far from its place in a gap, counted from either end, an edit of an entry is looked for. */
const NEAR = 16;

/**
 * An item that matches nothing may be an edit of an entry that would otherwise go. Among objects
 * that were read it is taken for new, unless one change would make it of an entry in its place.
 */
function doubtLeftovers(matching: Matching, isAmongRead: boolean): void {
  const { olds, news } = matching;
  if (!isAmongRead) {
    if (matching.unmatched().some((to) => isReference(news[to]))) {
      matching.doubt(matching.vacancies(), true);
    }
    return;
  }
  for (const { tos, froms } of gapsIn(matching)) {
    const fresh = tos.filter((to) => isReference(news[to])).map((to) => marksOf(news[to]));
    froms.forEach((from, index) => {
      if (matching.inDoubt || !matching.identities.atStakeIn(olds[from])) return;
      const old = marksOf(olds[from]);
      const near = [index, index + fresh.length - froms.length]
        .flatMap((middle) => fresh.slice(Math.max(0, middle - NEAR), Math.max(0, middle + NEAR)));
      matching.inDoubt = near.map((marks) => likenessOf(old, marks))
        .some((likeness) => likeness.differing < 2 || resembles(likeness));
    });
  }
}
