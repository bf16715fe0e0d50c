// The parameters for a new value, with as many of the old ones as can stay.
import { abort, type Path } from "../../core/_context.ts";
import { equal } from "../../core/_equal.ts";
import type { Writing } from "../../core/_impl.ts";
import { barePresent, isWhole, layersOf } from "../../core/_wrappers.ts";
import type { Child, Level } from "../../derive/_written.ts";
import { Identities } from "../matching/_identities.ts";
import { matchKeys, matchList, matchTupleItem } from "../matching/_match_entries.ts";
import { isReference, type Matching } from "../matching/_matching.ts";
import { matchMovedEntries, type Unmatched } from "../matching/_moved_entries.ts";
import type { Source } from "../matching/_source.ts";
import { isEmptyMark } from "./_escapes.ts";
import { inPlaceOf, type Line, lineOf, linesOf } from "./_lines.ts";
import type { Param } from "./_params.ts";
import { levelInQuery, type QueryEntry } from "./_source.ts";
import { textsFor } from "./_write.ts";

/** The state of one pass over the new value. */
interface Revision {
  context: Writing;
  prune?: boolean;
  identities: Identities<QueryEntry>;
  unmatched: Unmatched<QueryEntry>;
  /** The collections in which it cannot be told which entry is meant. */
  doubts: QueryEntry[];
}

/** A place in the new query: what it is to hold, and the entry that it continues. */
interface Slot {
  path: string[];
  now: Child;
  old?: QueryEntry;
  isUnchanged: boolean;
}

/** The parameters that make `source` read as `after`. Throws where hidden ones could go astray. */
export function revisedLines(
  source: Source<QueryEntry>,
  after: Child,
  context: Writing,
  prune?: boolean,
): Line[] {
  const { root } = source;
  const isRead = root.node.isGiven || after.omittable && root.node.pairs().length > 0;
  const identities = new Identities(source, after.value);
  // A copy that has moved to another collection is found only after a pass over both.
  while (true) {
    const unmatched = { removed: [], added: [], guessed: [] };
    const job: Revision = { context, prune, identities, unmatched, doubts: [] };
    const lines = revise(isRead ? root : undefined, after, [], job);
    const { foundMore, inDoubt } = matchMovedEntries(unmatched, identities);
    if (foundMore && !job.doubts.length) continue;
    const doubt = job.doubts[0] ?? inDoubt;
    if (!doubt) return lines;
    abort(
      { ...context, path: pathOf(doubt.node) },
      "cannot tell which entry its undeclared parameters belong to; " +
        "change the objects that were read, not copies, or make one change at a time",
    );
  }
}

/** The path of `param` for an error, with the index of an item as a number. */
function pathOf({ root, path }: Param): Path {
  return path.map((key, depth) => root.find(path.slice(0, depth))!.items ? +key : key);
}

function isSame(old: QueryEntry | undefined, { type, value }: Child): boolean {
  return old?.type === type && equal(type, old.value, value);
}

function counts({ role }: Line): boolean {
  return role !== "idle";
}

/** Only a default that cascades lets a key inside be a pin of its own. */
function holdsPins({ type }: Child): boolean {
  const { kind } = barePresent(type);
  return !isWhole(type) && ["struct", "flattened", "section", "merging"].includes(kind);
}

function revise(old: QueryEntry | undefined, now: Child, path: string[], job: Revision): Line[] {
  const isUnchanged = isSame(old, now);
  const isDefault = now.type.isDefaulted(now.value);
  const mayLack = isDefault && (now.omittable || now.field && !now.field.required);
  if (old && !old.node.isGiven && isUnchanged && (mayLack || old.node.isSetElsewhere)) {
    return linesOf(old.node, path, "kept");
  }
  const mayGo = isDefault && !!now.omittable;
  if (mayGo && !old?.node.isGiven && !bringsHidden(now, job)) return [];

  const lines = linesFor({ path, now, old, isUnchanged }, job);
  if (!mayGo || isUnchanged && !job.prune) return lines;
  const hasPins = !job.prune && holdsPins(now);
  const stays = lines.some(({ role }) => role === "undeclared" || role === "kept" && hasPins);
  return stays ? lines : lines.filter((line) => !counts(line));
}

function linesFor(slot: Slot, job: Revision): Line[] {
  const { path, now, old, isUnchanged } = slot;
  const level = levelInQuery(now);
  // A set that repeats an item, as in `s.0=a&s.1=a`, is left so until it changes.
  const repeats = level.kind === "items" && level.items.length !== old?.parts?.shown.size;
  if (isUnchanged && old!.node.isGiven && (!old!.parts || repeats)) {
    return linesOf(old!.node, path, "kept");
  }
  const texts = textsFor(now, path, job.context);
  const isRefined = layersOf(now.type).some(({ kind }) => kind === "refined");
  const isDivisible = old?.parts || bringsHidden(now, job) ||
    !isRefined && texts.some((text) => text.path.length > path.length);
  const replaced = old?.node.pairs() ?? [];
  const { added, removed } = job.unmatched;
  if (isReference(now) && old?.value == null) added.push(now);
  if (level.kind === "leaf" || !isDivisible) {
    if (old?.parts) removed.push(old);
    for (const child of objectsIn(now)) added.push(child);
    return inPlaceOf(replaced, texts);
  }

  const lines = level.kind === "items" ? byItems(slot, level, job) : byKeys(slot, level, job);
  if (isRefined && !old?.parts) {
    // A schema's rules may write a key that by itself would be left out as a default.
    const keys = new Set(lines.map((line) => line.path[path.length]));
    const missing = texts.filter((text) =>
      text.path.length > path.length && !keys.has(text.path[path.length])
    );
    lines.push(...inPlaceOf([], missing));
  }
  const own = old?.parts ? [...old.node.values, ...old.node.idle] : [];
  const staying = own.filter(({ text }) => isUnchanged || !isEmptyMark(text) && text !== "null");
  for (const pair of staying) {
    lines.push(lineOf(pair, isEmptyMark(pair.text) ? "kept" : "idle", path));
  }
  if (!lines.some(counts) && !old?.node.isSetElsewhere) {
    lines.push(...inPlaceOf(replaced, [{ path, text: level.kind === "items" ? "[]" : "{}" }]));
  }
  if (old?.parts) return lines;
  const [{ from }] = inPlaceOf(replaced, texts);
  return lines.map((line) => ({ ...line, from: line.from ?? from }));
}

/** The objects inside `child`, at any depth. */
function objectsIn(child: Child): Child[] {
  const level = levelInQuery(child);
  const children = level.kind === "entries"
    ? [...level.entries.values()]
    : level.kind === "items"
    ? level.items
    : [];
  return children.filter((inner) => isReference(inner) && !inner.field?.ignore)
    .flatMap((inner) => [inner, ...objectsIn(inner)]);
}

/** Whether an object inside `child` was read from an entry that has hidden parameters. */
function bringsHidden(child: Child, { identities }: Revision): boolean {
  return objectsIn(child).some(({ value }) => {
    const entry = identities.entryOf(value);
    return entry && identities.source.hiddenIn(entry);
  });
}

/** The entry that each child continues. Notes a doubt, and the old children that none continues. */
function sourcesIn(
  matching: Matching<QueryEntry>,
  { old }: Slot,
  job: Revision,
): (QueryEntry | undefined)[] {
  const { olds, news, sources } = matching;
  if (matching.inDoubt) job.doubts.push(old!);
  for (const to of matching.guesses) job.unmatched.guessed.push([sources[to]!, news[to]]);
  olds.forEach((entry, from) => matching.isTaken(from) || job.unmatched.removed.push(entry));
  return sources;
}

function byKeys(slot: Slot, { entries }: Level & { kind: "entries" }, job: Revision): Line[] {
  const { path, now, old, isUnchanged } = slot;
  const news = [...entries].filter(([, child]) => !child.field?.ignore);
  const olds = [...old?.parts?.shown ?? []];
  const indexes = new Map(olds.map(([name], index) => [name, index]));
  const matching = matchKeys(
    olds.map(([, entry]) => entry),
    now.value,
    news.map(([, child]) => child),
    news.map(([name]) => indexes.get(name) ?? -1),
    job.identities,
  );
  const sources = sourcesIn(matching, slot, job);
  const others = new Map(old?.parts?.others.map((other) => [other.key, other]));

  const lines = news.flatMap(([name, child], index) => {
    const source = sources[index];
    // A key that is always written waits for a change to its struct.
    if (!source && isUnchanged && child.field && child.type.isDefaulted(child.value)) return [];
    const isOwn = source && source === old?.parts?.shown.get(name);
    const lines = revise(source, child, [...path, isOwn ? source.node.key : name], job);
    // What was undeclared or left out under this key gives way.
    for (const key of [name, ...child.alias ?? []]) {
      if (lines.length || others.get(key)?.isGiven) others.delete(key);
    }
    const rivals = isOwn && lines.length && isSame(source, child) ? source.rivals : [];
    return [...lines, ...rivals.flatMap((rival) => linesOf(rival, [...path, rival.key], "kept"))];
  });
  const hidden = [...others].flatMap(([key, other]) =>
    linesOf(other, [...path, key], "undeclared")
  );
  return [...lines, ...hidden];
}

function byItems(slot: Slot, { items, order }: Level & { kind: "items" }, job: Revision): Line[] {
  const { path, now, old } = slot;
  const { shown, others = [] } = old?.parts ?? {};
  const olds = [...shown?.values() ?? []];
  const sources = order === "fixed"
    ? items.map((item, index) => matchTupleItem(olds[index], item, job.identities))
    : sourcesIn(matchList(olds, now.value, items, job.identities), slot, job);
  const isInPlace = shown?.size === items.length &&
    olds.every((item, index) => sources[index] === item);

  const lines = items.flatMap((item, index) => {
    const source = sources[index];
    const itemPath = [...path, isInPlace ? source!.node.key : String(index)];
    if (!source || source.node.isGiven || !isSame(source, item)) {
      return revise(source, item, itemPath, job);
    }
    // Its parameters are all blank or bad, so it is an item only while it stands before another.
    const texts = isInPlace ? [] : textsFor(item, itemPath, job.context);
    return [...linesOf(source.node, itemPath, "kept"), ...inPlaceOf([], texts)];
  });
  // What was left out goes last, where it takes no item's index. A tuple has no room there.
  const hidden = (isInPlace || order !== "fixed" ? others : []).flatMap((other, index) =>
    linesOf(other, [...path, isInPlace ? other.key : String(items.length + index)], "undeclared")
  );
  const all = [...lines, ...hidden];
  const isIntact = isInPlace && all.length === old!.node.pairs().length &&
    all.every(({ from }) => from);
  return isIntact ? all : all.map((line) => ({ ...line, isRespelt: line.from?.isAppended }));
}
