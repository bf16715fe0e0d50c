// Decides which old entry each child of a new list, tuple or mapping came from, so that the child
// keeps that entry's comments and hidden keys. A "copy" is any value that is not itself an object
// from a read of this text.
import type { Child } from "../../derive/_written.ts";
import type { Identities, ReadEntry } from "./_identities.ts";
import { fingerprintOf, likenessOf, resembles, scalarsOf } from "./_likeness.ts";
import { type Candidate, isReference, Matching } from "./_matching.ts";

/**
 * Matches the items of `list`, which are `news`. An object that was read gets the entry that it was
 * read from. Copies are matched by equal content, then by a shared scalar, then by position.
 */
export function matchList<Entry extends ReadEntry>(
  olds: Entry[],
  list: unknown,
  news: Child[],
  identities: Identities<Entry>,
): Matching<Entry> {
  const matching = new Matching(olds, news, identities);
  matching.byIdentity();
  matching.byEarlierEntry();
  const tos = matching.unmatched();
  if (!tos.length) return matching;
  const froms = matching.available();
  byContentInPlace(matching);
  matching.byContent();
  const equals = matching.copies.length;
  const likely = byLikeness(matching);
  byPlace(matching);
  matching.guesses = matching.copies.slice(equals).filter((to) => isReference(news[to]));

  const isInPlace = olds.length === news.length && matching.froms.every((from, to) => from === to);
  if (isInPlace || !froms.some((from) => matching.hasHiddenKeys(from))) return matching;
  const kept = matching.froms.filter((from) => from >= 0);
  const inOrder = kept.every((from, index) => !index || kept[index - 1] < from);
  matching.doubtEquals(tos, froms, inOrder);
  for (const candidate of likely) doubtLikeness(matching, candidate);
  doubtUnmatched(matching, list);
  return matching;
}

/** Links equal items that have not moved first, so that in `[a, a]` each keeps its own comment. */
function byContentInPlace(matching: Matching): void {
  const { olds, news } = matching;
  function stays(to: number, from: number): boolean {
    if (matching.canLink(to, from) && matching.isEqual(to, from)) matching.linkCopy(to, from);
    return from >= 0 && matching.froms[to] === from;
  }
  const growth = news.length - olds.length;
  for (let to = 0; to < news.length; to++) if (!stays(to, to) && growth) break;
  for (let to = news.length - 1; growth && to >= 0 && stays(to, to - growth);) to--;
}

/** Links a copy and an entry that share a scalar which no other has, the best scores first. */
function byLikeness(matching: Matching): Candidate[] {
  const { olds, news } = matching;
  const candidates = matching.candidates(matching.unmatched(), matching.available(), 1);
  // If the list kept its length, prefer the same position: two items more often swap one value than
  // their positions.
  for (const candidate of candidates) {
    if (olds.length === news.length && candidate.to === candidate.from) candidate.score += 1.5;
  }
  candidates.sort((a, b) => b.score - a.score);

  const linked = new Map<string, Candidate>();
  for (const candidate of candidates) {
    const { to, from, score } = candidate;
    if (matching.canLink(to, from)) {
      matching.linkCopy(to, from);
      linked.set(`to ${to}`, candidate).set(`from ${from}`, candidate);
      continue;
    }
    // If this candidate lost to one with the same score, the choice was arbitrary, and so is in
    // doubt.
    const winners = [linked.get(`to ${to}`), linked.get(`from ${from}`)].filter((x) => !!x);
    if (winners.every((winner) => winner.score === score)) {
      matching.doubt([from, ...winners.map((winner) => winner.from)], winners.length < 2);
    }
  }
  return [...new Set(linked.values())];
}

/** A run of unmatched items, and the available entries that were in its place. */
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
    while (matching.isAvailable(next)) gap.froms.push(next++);
    gaps.push(gap);
  }
  return gaps;
}

/**
 * Links each run of unmatched items, in order, with the entries that were in its place, if their
 * numbers are equal.
 */
function byPlace(matching: Matching): void {
  for (const { tos, froms } of gapsIn(matching)) {
    if (tos.length !== froms.length) continue;
    tos.forEach((to, index) =>
      matching.canLink(to, froms[index]) && matching.linkCopy(to, froms[index])
    );
  }
}

/**
 * Puts a match in doubt if the item has changed its position and at least half of its scalars. It
 * may as well be a new item that happens to share a value with the old one.
 */
function doubtLikeness(matching: Matching, { to, from }: Candidate): void {
  const { froms } = matching;
  let [before, after] = [to - 1, to + 1];
  while (froms[before] === -1) before--;
  while (froms[after] === -1) after++;
  if ((froms[before] ?? -1) < from && from < (froms[after] ?? Infinity)) return;
  const { shared, differing } = matching.likeness(to, from);
  if (shared <= differing) matching.doubt([from], true);
}

/** How many items around its place in a gap an entry is compared with, to keep the time linear. */
const NEAR = 16;

/**
 * Puts the list in doubt if an unmatched object may be an edited copy of an entry that would be
 * removed. If the list or one of its items came from a read, the program did not copy everything.
 * The object then counts as new, unless it resembles an entry in its place.
 */
function doubtUnmatched(matching: Matching, list: unknown): void {
  const { news } = matching;
  if (!matching.isAmongRead(list)) {
    if (matching.unmatched().some((to) => isReference(news[to]))) {
      matching.doubt(matching.available(), true);
    }
    return;
  }
  for (const { tos, froms } of gapsIn(matching)) {
    const fresh = tos.filter((to) => isReference(news[to]));
    froms.forEach((from, index) => {
      if (matching.inDoubt || !matching.hasHiddenKeys(from)) return;
      const near = [index, index + fresh.length - froms.length]
        .flatMap((middle) => fresh.slice(Math.max(0, middle - NEAR), Math.max(0, middle + NEAR)));
      matching.inDoubt = near.map((to) => matching.likeness(to, from))
        .some((likeness) => likeness.differing < 2 || resembles(likeness));
    });
  }
}

/** The entry for an item of a tuple: the one that its object was read from, or else `inPlace`. */
export function matchTupleItem<Entry extends ReadEntry>(
  inPlace: Entry | undefined,
  { value }: Child,
  identities: Identities<Entry>,
): Entry | undefined {
  if (identities.nodeOf(value) === inPlace?.node) return inPlace;
  return identities.entryOf(value) ?? inPlace;
}

/**
 * Matches the values of `mapping`, which are `news`. Each gets the old entry under its own key,
 * unless its object was read from another entry. For each value, `owns` has the index in `olds` of
 * the entry under its key, or -1.
 */
export function matchKeys<Entry extends ReadEntry>(
  olds: Entry[],
  mapping: unknown,
  news: Child[],
  owns: number[],
  identities: Identities<Entry>,
): Matching<Entry> {
  const matching = new Matching(olds, news, identities);
  matching.byIdentity();
  for (const to of matching.unmatched()) {
    if (matching.canLink(to, owns[to]) && wasReadFrom(olds[owns[to]], news[to], identities)) {
      matching.linkCopy(to, owns[to]);
    }
  }
  matching.byEarlierEntry();
  for (const to of matching.unmatched()) {
    if (owns[to] >= 0 && continuesOwn(matching, to, owns[to])) matching.linkCopy(to, owns[to]);
  }

  // A struct's field is known by its key. Only in a record or a map can a copy have been renamed.
  const isEntry = (to: number): boolean => !news[to].field && isReference(news[to]);
  if (!news.some((_, to) => isEntry(to))) return matching;
  doubtSwappedKeys(matching, matching.copies.filter(isEntry));
  if (!matching.available().length) return matching;
  const tos = matching.unmatched().filter(isEntry);
  const froms = matching.available();
  matching.byContent(tos);
  matching.doubtEquals(tos, froms, false);
  byLikenessUnderOtherKey(matching, matching.unmatched().filter(isEntry));
  if (!matching.isAmongRead(mapping) && matching.unmatched().some(isEntry)) {
    matching.doubt(matching.available(), true);
  }
  return matching;
}

/** Whether an object from another text had the key of `old` there, or the same data as `old`. */
function wasReadFrom(old: ReadEntry, child: Child, identities: Identities): boolean {
  const { source } = identities;
  const origin = source.originOf(child.value);
  if (!origin || origin.node.key === old.node.key) return !!origin;
  const earlier = identities.earlierEntryOf(child);
  return !!earlier && earlier.shown === fingerprintOf(old) &&
    earlier.hidden === source.hiddenIn(old);
}

/**
 * Whether a value is matched with the old entry under its own key. After `b = a; a = { ... }`, the
 * new `a` is only if it resembles the old one.
 */
function continuesOwn(matching: Matching, to: number, from: number): boolean {
  if (!isReference(matching.news[to])) return !matching.isTaken(from);
  return matching.isAvailable(from) ||
    !matching.isTaken(from) && resembles(matching.likeness(to, from));
}

/**
 * A changed copy that now equals another key's old value may be that entry, renamed. But if that
 * key is still there and the two differ in one scalar, the scalar was more likely swapped.
 */
function doubtSwappedKeys(matching: Matching, copies: number[]): void {
  const { olds, news, froms, identities } = matching;
  const changed = copies.filter((to) =>
    !identities.wasRead(news[to].value) && !matching.isEqual(to, froms[to])
  );
  if (!changed.length) return;
  const given = [...matching.available(), ...changed.map((to) => froms[to])];
  const rivals = new Matching(
    given.map((from) => olds[from]),
    changed.map((to) => news[to]),
    identities,
  );
  rivals.byContent();
  for (const index of rivals.copies) {
    const [own, rival] = [froms[changed[index]], given[rivals.froms[index]]];
    const { differing } = likenessOf(scalarsOf(olds[own]), scalarsOf(olds[rival]));
    if (!matching.isTaken(rival) || differing > 1) matching.doubt([own, rival], false);
  }
}

/**
 * Detects a renamed and edited copy: links it to a removed entry if the scalars that only those two
 * share outnumber their differences.
 */
function byLikenessUnderOtherKey(matching: Matching, tos: number[]): void {
  const candidates = matching.candidates(tos, matching.available(), 1);
  for (const { to, from, score } of candidates.sort((a, b) => b.score - a.score)) {
    const { differing } = matching.likeness(to, from);
    if (score > differing && matching.canLink(to, from)) matching.linkCopy(to, from);
  }
}
