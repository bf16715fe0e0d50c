// Which entry of a mapping in the text each entry of the new value continues.
import { originOf } from "../../core/_origins.ts";
import type { Child } from "../../derive/_written.ts";
import type { Identities } from "./_identity.ts";
import { likenessOf, marksOf, printOf, resembles, sharing } from "./_likeness.ts";
import { isReference, Matching } from "./_matching.ts";
import { hiddenIn, type Old } from "./_old.ts";
import { type Origin, wasRead } from "./_origin.ts";

/**
 * An entry is the one under its key, unless its object was read from another. `owns` has the index
 * of the old entry under the key of each new one, or -1.
 */
export function matchKeys(
  olds: Old[],
  mapping: unknown,
  news: Child[],
  owns: number[],
  identities: Identities,
): Matching {
  const matching = new Matching(olds, news, identities);
  matching.byIdentity();
  for (const to of matching.unmatched()) {
    if (matching.isFree(to, owns[to]) && leadsTo(olds[owns[to]], news[to], identities)) {
      matching.linkCopy(to, owns[to]);
    }
  }
  matching.byLeads();
  for (const to of matching.unmatched()) {
    if (owns[to] >= 0 && continuesOwn(matching, to, owns[to])) matching.linkCopy(to, owns[to]);
  }

  // A field is its key. It is only in a collection that a copy can come under another.
  const isEntry = (to: number): boolean => !news[to].field && isReference(news[to]);
  if (!news.some((_, to) => isEntry(to))) return matching;
  doubtTakeovers(matching, matching.copies.filter(isEntry));
  if (!matching.vacancies().length) return matching;
  const tos = matching.unmatched().filter(isEntry);
  const froms = matching.vacancies();
  matching.byContent(tos);
  matching.doubtEquals(tos, froms, false);
  byLikeness(matching, matching.unmatched().filter(isEntry));
  const isAmongRead = wasRead(mapping) || news.some(({ value }) => wasRead(value));
  if (!isAmongRead && matching.unmatched().some(isEntry)) {
    matching.doubt(matching.vacancies(), true);
  }
  return matching;
}

/** Whether an object from another text had the key of `old` there, or held all that `old` holds. */
function leadsTo(old: Old, child: Child, identities: Identities): boolean {
  const origin = originOf(child.value) as Origin | undefined;
  if (!origin || origin.node.key === old.key) return !!origin;
  const lead = identities.leadOn(child);
  return !!lead && printOf(lead) === printOf(old) && hiddenIn(lead) === hiddenIn(old);
}

/** Where the old object has moved away, what is under its key is new, unless it is much like it. */
function continuesOwn(matching: Matching, to: number, from: number): boolean {
  const { olds, news } = matching;
  if (!isReference(news[to])) return !matching.isTaken(from);
  return matching.isVacant(from) ||
    !matching.isTaken(from) && resembles(likenessOf(marksOf(olds[from]), marksOf(news[to])));
}

/**
 * A copy that has changed into what another key held may be that entry, under a new key. Where that
 * key is still there, one value in which they differ is more likely to have been switched.
 */
function doubtTakeovers(matching: Matching, copies: number[]): void {
  const { olds, news, froms, identities } = matching;
  const changed = copies.filter((to) =>
    !wasRead(news[to].value) && !matching.isEqual(to, froms[to])
  );
  if (!changed.length) return;
  const given = [...matching.vacancies(), ...changed.map((to) => froms[to])];
  const rivals = new Matching(
    given.map((from) => olds[from]),
    changed.map((to) => news[to]),
    identities,
  );
  rivals.byContent();
  for (const index of rivals.copies) {
    const [own, rival] = [froms[changed[index]], given[rivals.froms[index]]];
    const { differing } = likenessOf(marksOf(olds[own]), marksOf(olds[rival]));
    if (!matching.isTaken(rival) || differing > 1) matching.doubt([own, rival], false);
  }
}

/** Under another key, a copy is an entry only if most of it is the same, and like no other. */
function byLikeness(matching: Matching, tos: number[]): void {
  if (!tos.length) return;
  const olds = matching.marks(matching.olds, matching.vacancies());
  const news = matching.marks(matching.news, tos);
  const pairs = sharing(olds, news, 1).sort((a, b) => b.score - a.score);
  for (const { to, from, score } of pairs) {
    const { differing } = likenessOf(olds.get(from)!, news.get(to)!);
    if (score > differing && matching.isFree(to, from)) matching.linkCopy(to, from);
  }
}
