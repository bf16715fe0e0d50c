// The parameters for a new value, with as many of the old ones as can stay.
import { abort, type Path } from "../../core/_context.ts";
import { equal } from "../../core/_equal.ts";
import type { Impl, Writing } from "../../core/_impl.ts";
import { hasRole } from "../../core/_kinds.ts";
import { type Dict, get, put } from "../../core/_objects.ts";
import { barePresent, followsSchema, isWhole, presentConversionIn } from "../../core/_wrappers.ts";
import { type Child, type Level, levelOf } from "../../derive/_written.ts";
import { parseJson } from "../_typed_text.ts";
import { isIndex, PathNode } from "../_path_node.ts";
import { Identities } from "../matching/_identities.ts";
import { matchKeys, matchList, matchTupleItem } from "../matching/_match_entries.ts";
import { isReference } from "../matching/_matching.ts";
import { matchMovedEntries, type Unmatched } from "../matching/_moved_entries.ts";
import type { Source } from "../matching/_source.ts";
import { isEmptyMark } from "./_input.ts";
import { inPlaceOf, type Line, lineOf, linesOf } from "./_lines.ts";
import { packed, type Param } from "./_params.ts";
import { isUnion, levelInQuery, type QueryEntry } from "./_source.ts";
import { textsFor, type Written } from "./_write.ts";

export interface ReviseOptions {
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
interface Revision extends ReviseOptions {
  context: Writing;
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
  options: ReviseOptions,
): Line[] {
  const { root } = source;
  const isRead = root.node.isGiven || after.omittable && root.node.pairs().length > 0;
  const identities = new Identities(source, after.value);
  // A copy that has moved to another collection is found only after a pass over both.
  while (true) {
    const unmatched = { removed: [], added: [], guessed: [] };
    const job: Revision = { ...options, context, identities, unmatched, doubts: [] };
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
  return path.map((key, depth) => root.find(path.slice(0, depth))?.items ? +key : key);
}

function isSame(old: QueryEntry | undefined, { type, value }: Child): boolean {
  return old?.type === type && equal(type, old.value, value);
}

function counts({ role }: Line): boolean {
  return role !== "idle";
}

/** Only a default that cascades lets a key inside be a pin of its own. */
function holdsPins({ type }: Child): boolean {
  return !isWhole(type) && hasRole(barePresent(type), "section");
}

function revise(old: QueryEntry | undefined, now: Child, path: string[], job: Revision): Line[] {
  // The text `"3"` is the string 3 in a union, so an entry that leaves one is written anew.
  const isUnchanged = isSame(old, now) && (!old!.inUnion || isUnion(now));
  const isDefault = now.type.isDefaulted(now.value);
  const mayLack = isDefault && (now.omittable || now.field && !now.field.required);
  if (old && !old.node.isGiven && isUnchanged && (mayLack || old.node.isSetElsewhere)) {
    return linesOf(old.node, path, "kept");
  }
  const mayGo = isDefault && !!now.omittable;
  if (mayGo && !old?.node.isGiven && !movesHidden(undefined, now, job)) return [];

  const slot = { path, now, old, isUnchanged };
  const lines = job.fallbacks && !isUnchanged ? linesPastFallback(slot, job) : linesFor(slot, job);
  if (!mayGo || isUnchanged && !job.prune) return lines;
  const hasPins = !job.prune && holdsPins(now);
  const stays = lines.some(({ role }) => role === "undeclared" || role === "kept" && hasPins);
  return stays ? lines : lines.filter((line) => !counts(line));
}

/** `type` without the conversions around it, such as a schema's `catch` or `preprocess`. */
function unconverted(type: Impl): Impl {
  const converted = presentConversionIn(type);
  return converted ? unconverted(converted.inner) : type;
}

/** As `linesFor`, but compares with what the parameters say, not with what a schema made of them. */
function linesPastFallback(slot: Slot, job: Revision): Line[] {
  const { path, now, old } = slot;
  const inner = unconverted(now.type);
  if (inner === now.type || old?.type !== now.type || !old.node.isGiven) return linesFor(slot, job);
  const { node } = old;
  const given = job.identities.source.reread({ node, root: node.root }, inner);
  const lines = linesFor({ ...slot, old: { ...old, parts: given?.parts } }, job);
  if (given || job.fallbacks === "replace whole") return lines;
  const declared = PathNode.of(inner);
  return lines.concat(
    node.pairs().flatMap((pair) => {
      const keys = pair.path.slice(node.depth);
      const { types } = keys.reduce((parent, key) => parent.under(key), declared);
      // `rows.0.x` goes with its item, since the new first item may be another one.
      return types.size || keys.some(isIndex) ? [] : lineOf(pair, "undeclared", [...path, ...keys]);
    }),
  );
}

function linesFor(slot: Slot, job: Revision): Line[] {
  const { path, now, old, isUnchanged } = slot;
  const level = levelInQuery(now);
  // Another variant of an enum may have a list where this one has keys, and then none continues.
  if (old?.parts && old.parts.kind !== "leaf" && old.parts.kind !== level.kind && !isUnion(now)) {
    job.unmatched.removed.push(old);
    return linesFor({ ...slot, old: { ...old, parts: undefined } }, job);
  }
  // A set that repeats an item, as in `s.0=a&s.1=a`, is left so until it changes.
  const repeats = level.kind === "items" && level.items.length !== old?.parts?.shown.size;
  const isKeptWhole = isUnchanged && old!.node.isGiven &&
    (old!.parts && !old!.inUnion ? repeats : !movesHidden(old, now, job));
  if (isKeptWhole) return linesOf(old!.node, path, "kept");
  const texts = textsFor(now, path, job.context);
  const isRefined = followsSchema(now.type);
  const isDivisible = old?.parts || movesHidden(undefined, now, job) ||
    !isRefined && texts.some((text) => text.path.length > path.length);
  const replaced = old?.node.pairs() ?? [];
  if (isUnion(now)) {
    return inPlaceOf(replaced, texts.map((text) => withHiddenKeys(text, slot, job)));
  }
  const { added } = job.unmatched;
  if (isReference(now) && old?.value == null) added.push(now);
  if (level.kind === "leaf" || !isDivisible) {
    for (const child of objectsIn(now)) added.push(child);
    return [...inPlaceOf(replaced, texts), ...badItems(slot, level, texts)];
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
  const own = old?.parts && !old.inUnion ? [...old.node.values, ...old.node.idle] : [];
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

/** The items that `onIssue` left out of a list such as `id=1&id=x`, which is now written as `texts`. */
function badItems({ path, old }: Slot, level: Level, texts: Written[]): Line[] {
  if (level.kind !== "items" || level.order === "fixed" || !old?.node.items) return [];
  // Beside `id=[]` or `id.0=null`, a second `id` would be no item. One with the next index is.
  const isRepeatedName = level.items.length > 0 && texts[0]?.path.length === path.length;
  return old.node.idle.filter(({ text, fault }) => text && !fault).map((pair, index) =>
    lineOf(pair, "idle", isRepeatedName ? path : [...path, String(level.items.length + index)])
  );
}

/** The objects inside `child`, at any depth. */
function objectsIn(child: Child): Child[] {
  return childrenIn(levelInQuery(child))
    .flatMap(([, inner]) => isReference(inner) ? [inner, ...objectsIn(inner)] : []);
}

/** Whether hidden parameters have to move, because an object inside `now` is from elsewhere. */
function movesHidden(old: QueryEntry | undefined, now: Child, job: Revision): boolean {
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
function childrenIn(level: Level): [string, Child][] {
  if (level.kind === "leaf") return [];
  if (level.kind === "items") return level.items.map((item, index) => [String(index), item]);
  return [...level.entries].filter(([, child]) => !child.field?.ignore);
}

/** The entry that each child of `now` continues. */
function sourcesFor(
  { now, old }: Pick<Slot, "now" | "old">,
  level: Level,
  { identities, unmatched, doubts }: Revision,
): (QueryEntry | undefined)[] {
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
  return matching.sources;
}

/** The struct or collection that a value is, behind any union. */
function shapeOf({ type, value }: Child): Impl {
  const shape = barePresent(type);
  const member = shape.kind === "union" && shape.pick(value);
  return member ? shapeOf({ type: member, value }) : shape;
}

/** The parameter for a union, with the undeclared keys that its JSON had. */
function withHiddenKeys({ path, text }: Written, { now, old }: Slot, job: Revision): Written {
  const data = parseJson(text);
  addHiddenKeys(data, now, old, job);
  return { path, text: typeof data === "object" ? JSON.stringify(data) : text };
}

/** Adds to `data`, which is the JSON for `now`, the undeclared keys of the entries that it continues. */
function addHiddenKeys(
  data: unknown,
  now: Child,
  entry: QueryEntry | undefined,
  job: Revision,
): void {
  // Another member of the union starts afresh.
  const old = entry && shapeOf(entry) === shapeOf(now) ? entry : undefined;
  const isCollection = typeof data === "object" && data !== null;
  if (entry && (!old || !isCollection)) job.unmatched.removed.push(entry);
  if (!isCollection) return;
  if (!old) job.unmatched.added.push(now);
  const level = levelOf(now.type, now.value);
  const sources = sourcesFor({ now, old }, level, job);
  childrenIn(level).forEach(([key, child], index) => {
    addHiddenKeys(get(data as Dict, key), child, sources[index], job);
  });
  for (const other of level.kind === "entries" ? old?.parts?.others ?? [] : []) {
    if (other.isGiven && !Object.hasOwn(data, other.key)) {
      put(data as Dict, other.key, packed(other));
    }
  }
}

function byKeys(slot: Slot, level: Level, job: Revision): Line[] {
  const { path, old, isUnchanged } = slot;
  const sources = sourcesFor(slot, level, job);
  const others = new Map(old?.parts?.others.map((other) => [other.key, other]));

  const lines = childrenIn(level).flatMap(([name, child], index) => {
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

function byItems(slot: Slot, level: Level & { kind: "items" }, job: Revision): Line[] {
  const { path, old } = slot;
  const { items, order } = level;
  const { shown, others = [] } = old?.parts ?? {};
  const sources = sourcesFor(slot, level, job);
  const isInPlace = shown?.size === items.length &&
    [...shown.values()].every((item, index) => sources[index] === item);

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
