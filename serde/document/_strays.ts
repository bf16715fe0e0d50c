// Copies that have gone from one collection to another.
import { groupBy } from "../../core/_group_by.ts";
import { barePresent } from "../../core/_wrappers.ts";
import type { Child } from "../../derive/_written.ts";
import type { Identities } from "./_identity.ts";
import { likenessOf, printOf, resembles, sharing } from "./_likeness.ts";
import { Matching } from "./_matching.ts";
import { contentOf, type Old } from "./_old.ts";

/** What a plan has found no match for. */
export interface Strays {
  /** The entries that go. */
  removed: Old[];
  /** The objects that are written anew, at any depth. */
  added: Child[];
  /** The items that are taken for edits of an entry, on no better ground than likeness or place. */
  guessed: [Old, Child][];
}

/** A scalar that more entries than this have says nothing about any of them. */
const TELLING = 8;

function withAllInside(old: Old, identities: Identities): Old[] {
  if (old.node.kind === "scalar" || identities.isClaimed(old)) return [];
  const inside = contentOf(old).shown.flatMap((child) => withAllInside(child, identities));
  // A list is nothing but its items, which are matched one by one.
  return (old.node.target ?? old.node).children ? [old, ...inside] : inside;
}

/**
 * Matches what a plan adds with what it removes elsewhere, where hidden content would be lost.
 * Tells whether `identities` has learnt of a match, and of an entry that is left in doubt.
 */
export function matchStrays(
  strays: Strays,
  identities: Identities,
): { learnt: boolean; inDoubt?: Old } {
  const { removed, added } = strays;
  const hiding = added.length ? removed.filter((old) => identities.atStakeIn(old)) : [];
  const byType = groupBy(
    hiding.flatMap((old) => withAllInside(old, identities)),
    ({ type }) => barePresent(type),
  );

  const found: [unknown, Old][] = [];
  let inDoubt: Old | undefined;
  for (const [type, olds] of byType) {
    const news = added.filter((child) => barePresent(child.type) === type);
    const matching = new Matching(olds, news, identities);
    matching.byLeads();
    const [tos, froms] = [matching.unmatched(), matching.vacancies()];
    matching.byContent();
    matching.doubtEquals(tos, froms, false);
    const hides = (old: Old): boolean => !!identities.atStakeIn(old);
    if (matching.inDoubt) inDoubt ??= olds.find(hides);
    else {
      matching.sources.forEach((old, to) => old && hides(old) && found.push([news[to].value, old]));
    }

    const oldMarks = matching.marks(olds, matching.vacancies().filter((from) => hides(olds[from])));
    const newMarks = matching.marks(news, oldMarks.size ? matching.unmatched() : []);
    const alike = sharing(oldMarks, newMarks, TELLING)
      .find(({ to, from }) => resembles(likenessOf(oldMarks.get(from)!, newMarks.get(to)!)));
    if (alike) inDoubt ??= olds[alike.from];
  }
  const news = found.filter(([value]) => !identities.nodeOf(value));
  for (const [value, old] of news) identities.assign(value, old);
  return { learnt: news.length > 0, inDoubt: inDoubt ?? doubtedGuess(strays, identities) };
}

/** A guess is in doubt where one of its two equals something else that has found no match. */
function doubtedGuess(
  { removed, added, guessed }: Strays,
  identities: Identities,
): Old | undefined {
  if (!guessed.length) return;
  const gone = new Map(
    removed.flatMap((old) => withAllInside(old, identities)).map((old) => [printOf(old), old]),
  );
  const come = new Map(
    added.filter(({ value }) => !identities.nodeOf(value)).map((child) => [printOf(child), child]),
  );
  if (!gone.size && !come.size) return;
  const isOfOneType = (a: Child, b: Child | undefined): boolean =>
    !!b && barePresent(a.type) === barePresent(b.type);
  for (const [old, child] of guessed) {
    const rival = gone.get(printOf(child));
    const hidden = identities.atStakeIn(old);
    if (isOfOneType(child, rival) && identities.atStakeIn(rival!) !== hidden) return old;
    if (hidden && isOfOneType(old, come.get(printOf(old)))) return old;
  }
}
