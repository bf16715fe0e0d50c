// Works out the parameters for a new value, keeping as many of the old parameters as possible.
import { equalPlain } from "../../core/_equal.ts";
import type { Impl } from "../../core/_impl.ts";
import { hasRole } from "../../core/_kinds.ts";
import { unlessRefused } from "../../core/_trial.ts";
import { barePresent, followsSchema, isWhole, presentConversionIn } from "../../core/_wrappers.ts";
import type { Child, Level } from "../../derive/_written.ts";
import { isIndex, PathNode } from "../_path_node.ts";
import { parseJson } from "../_typed_text.ts";
import { Identities, type Source } from "../matching/_identities.ts";
import { isReference } from "../matching/_matching.ts";
import { matchMovedEntries } from "../matching/_moved_entries.ts";
import {
  addHiddenKeys,
  childrenIn,
  filteredIn,
  filteredToKeep,
  isSame,
  movesHidden,
  refuse,
  refuseToDrop,
  type ReviseOptions,
  type Revision,
  shapeOf,
  sourcesFor,
} from "./_hidden_keys.ts";
import { isEmptyMark, type Pair, type Parameter } from "./_input.ts";
import { isUnion, levelInQuery, type QueryEntry } from "./_source.ts";
import {
  type Draft,
  draftOf,
  draftsOf,
  inOrder,
  inPlaceOf,
  textsFor,
  type Written,
} from "./_write.ts";

/** One path of the new query, with its new value and the old entry that matches that value. */
interface Slot {
  path: string[];
  now: Child;
  old?: QueryEntry;
  isUnchanged: boolean;
}

/**
 * The parameters that make the query read as `after`. `pairs` are all that it has, and `source` is
 * those that the type reads. Throws if an unknown key could end up in the wrong item.
 */
export function revisedParameters(
  pairs: Pair[],
  source: Source<QueryEntry>,
  after: Child,
  options: ReviseOptions,
): Parameter[] {
  const { root } = source;
  const own = new Set(root.node.pairs());
  const others = pairs.filter((pair) => !own.has(pair)).map((pair) => draftOf(pair, "undeclared"));
  const isRead = root.node.isGiven || after.omittable && own.size > 0;
  const identities = new Identities(source, after.value);
  // A copy that moved to another list is matched only after a whole pass, so repeat the pass.
  while (true) {
    const unmatched = { removed: [], added: [], guessed: [] };
    const job: Revision = { ...options, identities, unmatched, doubts: [] };
    const drafts = revise(isRead ? root : undefined, after, [], job);
    const { foundMore, inDoubt } = matchMovedEntries(unmatched, identities);
    if (foundMore && !job.doubts.length) continue;
    const doubt = job.doubts[0] ?? inDoubt;
    if (!doubt) return inOrder([...others, ...drafts]);
    refuse(
      doubt,
      job,
      "cannot tell which entry its undeclared parameters belong to; " +
        "change the objects that were read, not copies, or make one change at a time",
    );
  }
}

function hasEffect({ role }: Draft): boolean {
  return role !== "skipped";
}

/** Whether a key inside may stay at its default, as `a.b=1` does in a struct but not a record. */
function canHavePinnedKeys({ type }: Child): boolean {
  return !isWhole(type) && hasRole(barePresent(type), "section");
}

function revise(old: QueryEntry | undefined, now: Child, path: string[], job: Revision): Draft[] {
  // `"3"` is the string 3 only inside a union, so an entry that moves out of one is rewritten.
  const isUnchanged = isSame(old, now) && (!old!.inUnion || isUnion(now));
  const isDefault = now.type.isDefaulted(now.value);
  const mayLack = isDefault && (now.omittable || now.field && !now.field.required);
  if (old && !old.node.isGiven && isUnchanged && (mayLack || old.node.isSetElsewhere)) {
    return draftsOf(old.node, path, "kept");
  }
  const mayGo = isDefault && !!now.omittable;
  if (mayGo && !old?.node.isGiven && !movesHidden(undefined, now, job)) return [];

  const slot = { path, now, old, isUnchanged };
  const drafts = job.fallbacks && !isUnchanged
    ? draftsPastFallback(slot, job)
    : draftsFor(slot, job);
  if (!mayGo || isUnchanged && !job.prune) return drafts;
  const hasPins = !job.prune && canHavePinnedKeys(now);
  const stays = drafts.some(({ role }) => role === "undeclared" || role === "kept" && hasPins);
  return stays ? drafts : drafts.filter((draft) => !hasEffect(draft));
}

/** `type` without the conversions around it, such as a schema's `catch` or `preprocess`. */
function unconverted(type: Impl): Impl {
  const converted = presentConversionIn(type);
  return converted ? unconverted(converted.inner) : type;
}

/**
 * The slot of a union that the query gives key by key, as a slot of its member. As JSON, the unknown
 * `y` of `a.x=1&a.y=2` would make a strict struct refuse the value, so the keys are edited instead.
 */
function asUnionMember(slot: Slot, { identities }: Revision): Slot | undefined {
  const { now, old } = slot;
  const shape = barePresent(now.type);
  if (shape.kind !== "union" || presentConversionIn(now.type) || !old?.node.children.size) return;
  const type = shapeOf(old) === shapeOf(now) && shape.pick(now.value);
  const entry = type && identities.source.reread({ node: old.node, root: old.node.root }, type);
  return entry ? { ...slot, old: entry, now: { type, value: now.value } } : undefined;
}

/** As `draftsFor`, but compares with what the parameters say, not with what a schema made of them. */
function draftsPastFallback(slot: Slot, job: Revision): Draft[] {
  const { path, now, old } = slot;
  const byMember = job.fallbacks === "keep unknown keys" && asUnionMember(slot, job);
  if (byMember) return draftsFor(byMember, job);
  const inner = unconverted(now.type);
  if (inner === now.type || old?.type !== now.type || !old.node.isGiven) {
    return draftsFor(slot, job);
  }
  // Without the schema, the items that it filtered out look like items that the caller removed.
  refuseToDrop(filteredIn(old), job);
  const { node } = old;
  const given = job.identities.source.reread({ node, root: node.root }, inner);
  const drafts = draftsFor({ ...slot, old: { ...old, parts: given?.parts } }, job);
  if (given || job.fallbacks === "replace whole") return drafts;
  const declared = PathNode.of(inner);
  return drafts.concat(
    node.pairs().flatMap((pair) => {
      const keys = pair.path.slice(node.depth);
      const { types } = keys.reduce((parent, key) => parent.under(key), declared);
      // `rows.0.x` goes with its item, since the new first item may be another one.
      return types.size || keys.some(isIndex)
        ? []
        : draftOf(pair, "undeclared", [...path, ...keys]);
    }),
  );
}

function draftsFor(slot: Slot, job: Revision): Draft[] {
  const { path, now, old, isUnchanged } = slot;
  const level = levelInQuery(now);
  // An enum's new variant may have a list where the old one had an object. Then no child matches.
  if (old?.parts && old.parts.kind !== "leaf" && old.parts.kind !== level.kind && !isUnion(now)) {
    job.unmatched.removed.push(old);
    return draftsFor({ ...slot, old: { ...old, parts: undefined } }, job);
  }
  // A set that repeats an item, as in `s.0=a&s.1=a`, keeps its parameters until its value changes.
  const repeats = level.kind === "items" && level.items.length !== old?.parts?.shown.size;
  const isKeptWhole = isUnchanged && old!.node.isGiven &&
    (old!.parts && !old!.inUnion ? repeats : !movesHidden(old, now, job));
  if (isKeptWhole) return draftsOf(old!.node, path, "kept");
  const texts = textsFor(now, path, job.context);
  if (isUnchanged && old!.node.isGiven && showsOtherInput(slot, texts, job)) {
    return draftsOf(old!.node, path, "kept");
  }
  const isRefined = followsSchema(now.type);
  const isDivisible = old?.parts || movesHidden(undefined, now, job) ||
    !isRefined && texts.some((text) => text.path.length > path.length);
  const replaced = old?.node.pairs() ?? [];
  if (isUnion(now)) {
    return inPlaceOf(replaced, texts).map((draft) => withHiddenKeys(draft, slot, job));
  }
  const { added } = job.unmatched;
  if (isReference(now) && old?.value == null) added.push(now);
  if (level.kind === "leaf" || !isDivisible) {
    for (const child of objectsIn(now)) added.push(child);
    return [...inPlaceOf(replaced, texts), ...hiddenItems(slot, level, texts, job)];
  }

  const drafts = level.kind === "items" ? byItems(slot, level, job) : byKeys(slot, level, job);
  if (isRefined && !old?.parts) {
    // A schema may need a key written although it is default, which `byKeys` has left out.
    const keys = new Set(drafts.map((draft) => draft.path[path.length]));
    const missing = texts.filter((text) =>
      text.path.length > path.length && !keys.has(text.path[path.length])
    );
    drafts.push(...inPlaceOf([], missing));
  }
  const own = old?.parts && !old.inUnion ? [...old.node.values, ...old.node.skipped] : [];
  const staying = own.filter(({ text }) => isUnchanged || !isEmptyMark(text) && text !== "null");
  for (const pair of staying) {
    drafts.push(draftOf(pair, isEmptyMark(pair.text) ? "kept" : "skipped", path));
  }
  if (!drafts.some(hasEffect) && !old?.node.isSetElsewhere) {
    drafts.push(...inPlaceOf(replaced, [{ path, text: level.kind === "items" ? "[]" : "{}" }]));
  }
  if (old?.parts) return drafts;
  const [{ from }] = inPlaceOf(replaced, texts);
  return drafts.map((draft) => ({ ...draft, from: draft.from ?? from }));
}

/**
 * Whether `levelOf` gives the children of another entry's input, and not those that `texts` has. It
 * may where a one-way transform has made one value of `{ host, user }` and of `{ host, password }`.
 */
function showsOtherInput({ path, now }: Slot, texts: Written[], { context }: Revision): boolean {
  const converted = presentConversionIn(now.type);
  if (!converted?.conversion.isOneWay) return false;
  const input = { type: converted.inner, value: converted.conversion.source(now.value) };
  return !equalPlain(texts, unlessRefused(() => textsFor(input, path, { ...context, issues: [] })));
}

/** Keeps the bad and filtered-out items of a list such as `id=1&id=x`, which is now `texts`. */
function hiddenItems(slot: Slot, level: Level, texts: Written[], job: Revision): Draft[] {
  const { path, now, old } = slot;
  if (level.kind !== "items" || level.order === "fixed" || !old?.node.items) return [];
  // After `id=[]` or `id.0=null`, `id=x` would not read as an item, so it gets the next index.
  const isRepeatedName = level.items.length > 0 && texts[0]?.path.length === path.length;
  const pathAt = (index: number): string[] =>
    isRepeatedName ? path : [...path, String(level.items.length + index)];
  const filtered = filteredToKeep(old, now, job);
  const bad = old.node.skipped.filter(({ text, fault }) => text && !fault);
  return [
    ...filtered.flatMap((item, index) => draftsOf(item, pathAt(index), "undeclared")),
    ...bad.map((pair, index) => draftOf(pair, "skipped", pathAt(filtered.length + index))),
  ];
}

/** The objects inside `child`, at any depth. */
function objectsIn(child: Child): Child[] {
  return childrenIn(levelInQuery(child))
    .flatMap(([, inner]) => isReference(inner) ? [inner, ...objectsIn(inner)] : []);
}

/** The JSON parameter for a union, with the unknown keys of its old JSON added back. */
function withHiddenKeys(draft: Draft, { now, old }: Slot, job: Revision): Draft {
  const data = parseJson(draft.text);
  addHiddenKeys(data, now, old, job);
  const text = typeof data === "object" ? JSON.stringify(data) : draft.text;
  // With an unknown key in it, the parameter must stay even if the union is back at its default.
  return text === draft.text ? draft : { ...draft, text, role: "undeclared" };
}

function byKeys(slot: Slot, level: Level, job: Revision): Draft[] {
  const { path, now, old, isUnchanged } = slot;
  const sources = sourcesFor(old, now, level, job);
  const others = new Map(old?.parts?.others.map((other) => [other.key, other]));

  const drafts = childrenIn(level).flatMap(([name, child], index) => {
    const source = sources[index];
    // Do not add a missing key at its default, even a pinned one, to a struct that has not changed.
    // But an enum that is written for the first time needs its tag.
    const mayLack = child.field && (old?.node.isGiven || !child.field.required);
    if (!source && isUnchanged && mayLack && child.type.isDefaulted(child.value)) return [];
    const isOwn = source && source === old?.parts?.shown.get(name);
    const drafts = revise(source, child, [...path, isOwn ? source.node.key : name], job);
    // A new value replaces any unknown or bad parameter that had its key.
    for (const key of [name, ...child.alias ?? []]) {
      if (drafts.length || others.get(key)?.isGiven) others.delete(key);
    }
    const aliases = isOwn && drafts.length && isSame(source, child) ? source.aliases : [];
    return [
      ...drafts,
      ...aliases.flatMap((alias) => draftsOf(alias, [...path, alias.key], "kept")),
    ];
  });
  const hidden = [...others].flatMap(([key, other]) =>
    draftsOf(other, [...path, key], "undeclared")
  );
  return [...drafts, ...hidden];
}

function byItems(slot: Slot, level: Level & { kind: "items" }, job: Revision): Draft[] {
  const { path, now, old } = slot;
  const { items, order } = level;
  const shown = old?.parts?.shown;
  const filtered = new Set(old?.filtered?.map(({ node }) => node));
  const others = filteredToKeep(old, now, job)
    .concat(old?.parts?.others.filter((other) => !filtered.has(other)) ?? []);
  const sources = sourcesFor(old, now, level, job);
  const dropsItems = others.length < (old?.parts?.others.length ?? 0);
  const isInPlace = !dropsItems && shown?.size === items.length &&
    [...shown.values()].every((item, index) => sources[index] === item);

  const drafts = items.flatMap((item, index) => {
    const source = sources[index];
    const itemPath = [...path, isInPlace ? source!.node.key : String(index)];
    if (!source || source.node.isGiven || !isSame(source, item)) {
      return revise(source, item, itemPath, job);
    }
    // An all-blank item exists only through a later one, so write it out if the list changes.
    const texts = isInPlace ? [] : textsFor(item, itemPath, job.context);
    return [...draftsOf(source.node, itemPath, "kept"), ...inPlaceOf([], texts)];
  });
  // Bad and filtered-out items go last, so that they shift no index. A tuple has no spare index.
  const hidden = (isInPlace || order !== "fixed" ? others : []).flatMap((other, index) =>
    draftsOf(other, [...path, isInPlace ? other.key : String(items.length + index)], "undeclared")
  );
  const all = [...drafts, ...hidden];
  const isIntact = isInPlace && all.length === old!.node.pairs().length &&
    all.every(({ from }) => from);
  return isIntact ? all : all.map((draft) => ({ ...draft, isRespelt: draft.from?.isAppended }));
}
