// The entries that an update removes although they may only have been changed or moved. A removed
// entry takes the comment at the end of its line along, but theirs are kept.
import type { Child } from "../../derive/_written.ts";
import { fingerprintOf, likenessOf, scalarsOf } from "../matching/_likeness.ts";
import { isReference, type Matching } from "../matching/_matching.ts";
import type { Node } from "./_node.ts";
import type { Old } from "./_old.ts";
import type { Planner } from "./_planner.ts";

/** With more new objects than this in one place, they are not compared, and all are in doubt. */
const MOST_COMPARED = 16;

/** `react` of `react@18`, which stays when a version changes and a sorted list moves the item. */
function firstWordOf({ value }: Child): string | undefined {
  return typeof value === "string" ? /\w+/.exec(value)?.[0] : undefined;
}

function mayBeEditOf(old: Old, child: Child): boolean {
  const { shared, differing } = likenessOf(scalarsOf(old), scalarsOf(child));
  return shared > 0 || differing < 2;
}

/** The unmatched items of `list` that a new one may continue, as `a@1` in `[a@2, c]`. */
export function maybeEdited(matching: Matching<Old>, list: unknown, order: "free" | "none"): Old[] {
  const { olds, news, froms, sources, identities } = matching;
  // The new items, by the index of the old item that they come after.
  const added = new Map<number, Child[]>();
  let previous = -1;
  news.forEach((child, to) => {
    if (froms[to] >= 0 && order === "free") previous = froms[to];
    if (!sources[to] && !added.get(previous)?.push(child)) added.set(previous, [child]);
  });
  const words = new Set([...added.values()].flat().map(firstWordOf).filter(Boolean));
  // Of `[a, a]` made `[a]`, nothing tells which one is left.
  const copies = new Set(matching.copies.map((to) => fingerprintOf(news[to])));

  previous = -1;
  return olds.filter((old, from) => {
    if (matching.isTaken(from) && order === "free") previous = from;
    if (!matching.isAvailable(from)) return false;
    if (words.has(firstWordOf(old)) || copies.has(fingerprintOf(old))) return true;
    const inItsPlace = added.get(previous) ?? [];
    // In the very list that a read gave, an object with nothing in common with the old is new.
    return isReference(old) && identities.nodeOf(list) && inItsPlace.length <= MOST_COMPARED
      ? inItsPlace.some((child) => mayBeEditOf(old, child))
      : inItsPlace.length > 0;
  });
}

/**
 * The entries that go while an equal one comes elsewhere, as after `done.push({ ...todo.pop() })`,
 * or where a string gets another key in a record.
 */
export function maybeMoved({ unmatched, addedScalars, identities }: Planner): Node[] {
  const gone = unmatched.removed.filter((old) => !identities.isClaimed(old));
  const copies = gone.some(isReference)
    ? unmatched.added.filter(({ value }) => !identities.nodeOf(value))
    : [];
  const fingerprints = new Set(copies.map(fingerprintOf));
  const comesAgain = (old: Old): boolean =>
    isReference(old)
      ? copies.length > 0 && fingerprints.has(fingerprintOf(old))
      : addedScalars.has(old.value);
  return gone.filter(comesAgain).map(({ node }) => node);
}
