// Keeps hidden keys, such as the unknown `x` of `rows.0.x=1`, with their entries in an update of a
// query, wherever those move. Refuses an update that would lose one.
import { abort } from "../../core/_context.ts";
import { equal } from "../../core/_equal.ts";
import type { Impl, Writing } from "../../core/_impl.ts";
import { type Dict, get, put } from "../../core/_objects.ts";
import { barePresent } from "../../core/_wrappers.ts";
import { type Child, type Level, levelOf } from "../../derive/_written.ts";
import type { Identities } from "../matching/_identities.ts";
import { matchKeys, matchList, matchTupleItem } from "../matching/_match_entries.ts";
import { isReference } from "../matching/_matching.ts";
import type { Unmatched } from "../matching/_moved_entries.ts";
import { packed, type Param } from "./_params.ts";
import type { QueryEntry } from "./_source.ts";

export interface ReviseOptions {
  context: Writing;
  prune?: boolean;
  /**
   * Set after an edit has failed to read back. A schema's `catch` may have read `a.k=bad` as `{}`,
   * and `a.k` would then stay as if it were unknown. So each changed entry with such a schema is
   * read again without it. An entry that cannot be read that way is written anew, and this says
   * whether its unknown keys stay.
   */
  fallbacks?: "keep unknown keys" | "replace whole";
}

/** The state of one pass over the new value. */
export interface Revision extends ReviseOptions {
  identities: Identities<QueryEntry>;
  unmatched: Unmatched<QueryEntry>;
  /** The collections whose new items could not be matched with the old ones without guessing. */
  doubts: QueryEntry[];
}

/** Throws for `entry`. In the error's path, the index of an item is a number. */
export function refuse({ node }: QueryEntry, { context }: Revision, message: string): never {
  const { root, path: keys } = node;
  const path = keys.map((key, depth) => root.find(keys.slice(0, depth))?.items ? +key : key);
  abort({ ...context, path }, message);
}

export function isSame(old: QueryEntry | undefined, { type, value }: Child): boolean {
  return old?.type === type && equal(type, old.value, value);
}

/** The items that a schema may have filtered out of the lists in `entry`, at any depth. */
export function filteredIn({ filtered = [], maybeFiltered = [], parts }: QueryEntry): QueryEntry[] {
  return [...filtered, ...maybeFiltered, ...[...parts?.shown.values() ?? []].flatMap(filteredIn)];
}

/** The caller cannot have meant to remove these items, so none may take hidden keys along. */
export function refuseToDrop(items: QueryEntry[], job: Revision): void {
  const { identities } = job;
  const lost = items.find((item) => !identities.isClaimed(item) && identities.hasHiddenKeys(item));
  if (!lost) return;
  refuse(
    lost,
    job,
    "this item would be lost with its undeclared parameters, " +
      "since the schema filters it out of the list or changes it; edit it in the query",
  );
}

/**
 * The filtered-out items of `old` that stay in the query. Behind `slice(0, 2)`, a third item would
 * show once the first is removed. So they are dropped after an edit has failed to read back.
 */
export function filteredToKeep(old: QueryEntry | undefined, now: Child, job: Revision): Param[] {
  if (!old?.filtered) return [];
  if (!job.fallbacks || isSame(old, now)) return old.filtered.map(({ node }) => node);
  refuseToDrop(old.filtered, job);
  return [];
}

/** Whether an object in `now` was read at another path, so unknown keys must move with it. */
export function movesHidden(old: QueryEntry | undefined, now: Child, job: Revision): boolean {
  const { identities } = job;
  return childrenIn(levelOf(now.type, now.value)).some(([key, child]) => {
    if (!isReference(child)) return false;
    const inPlace = old?.parts?.shown.get(key);
    const entry = identities.entryOf(child.value);
    if (!entry || entry === inPlace) return movesHidden(inPlace, child, job);
    return [entry, inPlace].some((each) => each && identities.source.hiddenIn(each));
  });
}

/** The children of a value that are written, each with its key or index. */
export function childrenIn(level: Level): [string, Child][] {
  if (level.kind === "leaf") return [];
  if (level.kind === "items") return level.items.map((item, index) => [String(index), item]);
  return [...level.entries].filter(([, child]) => !child.field?.ignore);
}

/** The old entry that each child of `now` is matched with, or `undefined` for a new child. */
export function sourcesFor(
  old: QueryEntry | undefined,
  now: Child,
  level: Level,
  job: Revision,
): (QueryEntry | undefined)[] {
  const { identities, unmatched, doubts } = job;
  const olds = [...old?.parts?.shown.values() ?? []];
  if (level.kind === "items" && level.order === "fixed") {
    return level.items.map((item, index) => matchTupleItem(olds[index], item, identities));
  }
  const children = childrenIn(level);
  const news = children.map(([, child]) => child);
  const indexes = new Map([...old?.parts?.shown.keys() ?? []].map((key, index) => [key, index]));
  const matching = level.kind === "items"
    ? matchList(olds, now.value, news, identities)
    : matchKeys(olds, now.value, news, children.map(([key]) => indexes.get(key) ?? -1), identities);
  if (matching.inDoubt) doubts.push(old!);
  for (const to of matching.guesses) unmatched.guessed.push([matching.sources[to]!, news[to]]);
  olds.forEach((entry, from) => matching.isTaken(from) || unmatched.removed.push(entry));
  // A match with one of these is only a guess, since the caller may never have seen it.
  refuseToDrop(old?.maybeFiltered ?? [], job);
  return matching.sources;
}

/** The type of a value without its wrappers. For a union, it is the value's own member. */
export function shapeOf({ type, value }: Child): Impl {
  const shape = barePresent(type);
  const member = shape.kind === "union" && shape.pick(value);
  return member ? shapeOf({ type: member, value }) : shape;
}

/** Adds the unknown keys of `entry` and its descendants to `data`, which is the JSON for `now`. */
export function addHiddenKeys(
  data: unknown,
  now: Child,
  entry: QueryEntry | undefined,
  job: Revision,
): void {
  // Unknown keys are dropped when the value changes to another member of the union.
  const old = entry && shapeOf(entry) === shapeOf(now) ? entry : undefined;
  const isCollection = typeof data === "object" && data !== null;
  if (entry && (!old || !isCollection)) job.unmatched.removed.push(entry);
  if (!isCollection) return;
  if (!old) job.unmatched.added.push(now);
  const level = levelOf(now.type, now.value);
  const sources = sourcesFor(old, now, level, job);
  childrenIn(level).forEach(([key, child], index) => {
    addHiddenKeys(get(data as Dict, key), child, sources[index], job);
  });
  if (Array.isArray(data)) {
    for (const item of filteredToKeep(old, now, job)) data.push(packed(item));
  }
  for (const other of level.kind === "entries" ? old?.parts?.others ?? [] : []) {
    if (other.isGiven && !Object.hasOwn(data, other.key)) {
      put(data as Dict, other.key, packed(other));
    }
  }
}
