// Finds copies that have moved from one collection to another, as by `done.push({ ...todo.pop() })`.
import { groupBy } from "../../core/_objects.ts";
import { barePresent } from "../../core/_wrappers.ts";
import type { Child } from "../../derive/_written.ts";
import type { Identities, ReadEntry } from "./_identities.ts";
import { fingerprintOf, likenessOf, resembles, scalarsOf } from "./_likeness.ts";
import { Matching } from "./_matching.ts";

/** The entries and values that one pass over the whole value could not match with certainty. */
export interface Unmatched<Entry> {
  /** The old entries that no new value was matched with. */
  removed: Entry[];
  /** The objects that are written anew, at any depth. */
  added: Child[];
  /** The list items that were matched only by a shared scalar or by their place. */
  guessed: [Entry, Child][];
}

/**
 * A scalar that more entries than this share, such as `enabled: true`, is not used to identify any
 * of them.
 */
const MAX_OWNERS = 8;

/** The mappings that are removed with `old`, itself included. */
function mappingsIn<Entry extends ReadEntry>(old: Entry, identities: Identities<Entry>): Entry[] {
  const { source } = identities;
  const kind = source.kindOf(old.node);
  if (kind === "scalar" || identities.isClaimed(old)) return [];
  const inside = source.shownIn(old).flatMap((child) => mappingsIn(child, identities));
  // A list has no keys of its own to lose, so only its items are returned.
  return kind === "map" ? [old, ...inside] : inside;
}

/**
 * Matches added objects with entries that were removed elsewhere and have hidden keys. With
 * `foundMore`, `identities` has new matches, and the caller must go over the value again. `inDoubt`
 * is an entry that may have moved or been removed.
 */
export function matchMovedEntries<Entry extends ReadEntry>(
  unmatched: Unmatched<Entry>,
  identities: Identities<Entry>,
): { foundMore: boolean; inDoubt?: Entry } {
  const { removed, guessed } = unmatched;
  // A field at its default, such as an empty `env` in a new list item, is not a copy of a removed
  // entry.
  const added = unmatched.added.filter(({ type, value, omittable }) =>
    !omittable || !type.isDefaulted(value)
  );
  const hasHiddenKeys = (old: Entry): boolean => identities.hasHiddenKeys(old);
  const hiding = added.length ? removed.filter(hasHiddenKeys) : [];
  const byType = groupBy(
    hiding.flatMap((old) => mappingsIn(old, identities)),
    ({ type }) => barePresent(type),
  );

  const found: [unknown, Entry][] = [];
  let inDoubt: Entry | undefined;
  for (const [type, olds] of byType) {
    const news = added.filter((child) => barePresent(child.type) === type);
    const matching = new Matching(olds, news, identities);
    matching.byEarlierEntry();
    const [tos, froms] = [matching.unmatched(), matching.available()];
    matching.byContent();
    matching.doubtEquals(tos, froms, false);
    if (matching.inDoubt) inDoubt ??= olds.find(hasHiddenKeys);
    else {
      matching.sources.forEach((old, to) =>
        old && hasHiddenKeys(old) && found.push([news[to].value, old])
      );
    }

    const atRisk = matching.available().filter((from) => matching.hasHiddenKeys(from));
    const alike = matching.candidates(matching.unmatched(), atRisk, MAX_OWNERS)
      .find(({ to, from }) => resembles(matching.likeness(to, from)));
    if (alike) inDoubt ??= olds[alike.from];
  }
  const news = found.filter(([value]) => !identities.nodeOf(value));
  // A codec may encode a value to new objects on every pass. Assigning those would never end.
  const foundAgain = news.find(([, old]) => identities.isAssigned(old));
  if (foundAgain) return { foundMore: false, inDoubt: foundAgain[1] };
  for (const [value, old] of news) identities.assign(value, old);
  return {
    foundMore: news.length > 0,
    inDoubt: inDoubt ?? doubtedGuess({ removed, added, guessed }, identities),
  };
}

/**
 * The first entry of `guessed` whose match may be wrong, because its item equals a removed entry,
 * its entry equals an added object, or its item equals another guess's entry, as when two lists
 * have swapped items. The last case does not count if the two entries differ in one scalar only,
 * since that scalar was more likely swapped.
 */
function doubtedGuess<Entry extends ReadEntry>(
  { removed, added, guessed }: Unmatched<Entry>,
  identities: Identities<Entry>,
): Entry | undefined {
  if (!guessed.length || !identities.source.hiddenIn(identities.source.root)) return;
  const gone = groupBy(removed.flatMap((old) => mappingsIn(old, identities)), fingerprintOf);
  const fresh = groupBy(added.filter(({ value }) => !identities.nodeOf(value)), fingerprintOf);
  const replaced = groupBy(guessed.map(([old]) => old), fingerprintOf);
  // The types must match too, since all values that are at their defaults have the same
  // fingerprint.
  function equalTo<T extends Child>(child: Child, groups: Map<string, T[]>): T[] {
    const group = groups.get(fingerprintOf(child)) ?? [];
    return group.filter(({ type }) => barePresent(type) === barePresent(child.type));
  }
  return guessed.find(([old, child]) => {
    const hidden = identities.hiddenKeysOf(old);
    const swapped = equalTo(child, replaced).filter((other) =>
      likenessOf(scalarsOf(old), scalarsOf(other)).differing > 1
    );
    return [...equalTo(child, gone), ...swapped].some((rival) =>
      identities.hiddenKeysOf(rival) !== hidden
    ) ||
      hidden && equalTo(old, fresh).length;
  })?.[0];
}
