// Compares the entries of a text with a new value, and makes the `Patch` of their differences.
import { equal } from "../../core/_equal.ts";
import type { Impl } from "../../core/_impl.ts";
import { newIssue } from "../../core/_issue.ts";
import { hasRole, isUntyped } from "../../core/_kinds.ts";
import { type Dict, get, put } from "../../core/_objects.ts";
import {
  bare,
  barePresent,
  isWhole,
  presentConversionIn,
  writtenStruct,
} from "../../core/_wrappers.ts";
import { DefaultedError } from "../../core/error.ts";
import { insideUnion } from "../../core/union.ts";
import { type Child, levelOf } from "../../derive/_written.ts";
import { locatedError } from "../_begin.ts";
import { Identities } from "../matching/_identities.ts";
import { matchList, matchTupleItem } from "../matching/_match_entries.ts";
import { isReference } from "../matching/_matching.ts";
import { matchMovedEntries } from "../matching/_moved_entries.ts";
import { located } from "./_document.ts";
import type { Editing, Opened } from "./_editing.ts";
import { childOf, isNothing, type Node, pathOf } from "./_node.ts";
import { sourceOf } from "./_origin.ts";
import { type ListPatch, Moved, type Patch, type Remove, replace } from "./_patch.ts";
import { planKeys } from "./_plan_keys.ts";
import type { Planner } from "./_planner.ts";
import { nodeReader } from "./_read.ts";
import {
  type Content,
  contentOf,
  hiddenIn,
  isLeftOut,
  levelFor,
  readEntry,
  readStrictly,
  rootEntry,
  type SourceEntry,
  swapsEqualEntries,
} from "./_source_entry.ts";
import { maybeEdited, maybeMoved } from "./_trailing_comments.ts";
import { encoded, tryWriting } from "./_view.ts";

/** The patch that makes `opened` read as `value`, and the removed entries that may be edits. */
export function planFor(
  { type, options: { prune }, context, writing }: Editing,
  opened: Opened,
  value: unknown,
  coarse: boolean,
): { patch?: Patch; maybeEdited?: Node[] } {
  const { document, value: before, reading } = opened;
  const migrated = migratedKeys(opened);
  const root = rootEntry(document.root!, type, before, reading);
  const identities = new Identities(sourceOf(document, root, nodeReader), value);
  // A copy that has moved to another collection is recognised only after both collections are
  // planned. The plan is then made again with that match.
  while (true) {
    const planner: Planner = {
      identities,
      context: writing,
      prune,
      coarse,
      migrated,
      staying: { hidden: 0, pinned: 0 },
      unmatched: { removed: [], added: [], guessed: [] },
      addedScalars: new Set(),
      maybeEdited: [],
      doubts: [],
      losses: [],
      planEntry,
      written,
    };
    const patch = plan(root, { type, value }, planner);
    const { foundMore, inDoubt } = matchMovedEntries(planner.unmatched, identities);
    if (foundMore && !planner.doubts.length) continue;
    const doubts = planner.doubts.map(ambiguityIn);
    if (inDoubt && !doubts.length) {
      doubts.push({ node: inDoubt.node, message: `${MOVED_OR_REMOVED}; ${ADVICE}` });
    }
    const issues = [...doubts, ...planner.losses]
      .map(({ node, message }) => newIssue("invalid", pathOf(node), message));
    if (issues.length) throw locatedError(context.action, located(document, issues));
    return { patch, maybeEdited: planner.maybeEdited.concat(maybeMoved(planner)) };
  }
}

/**
 * For each mapping, the keys that migrations fill. If the text lacks part of a migration's new
 * path, the first missing key is listed.
 */
function migratedKeys({ document, moves }: Opened): Planner["migrated"] {
  const keys: Planner["migrated"] = new Map();
  for (const { setting } of moves) {
    if (!setting) continue;
    let [node, depth] = [document.root!, 0];
    while (depth < setting.length - 1 && childOf(node, setting[depth])) {
      node = childOf(node, setting[depth++])!;
    }
    keys.set(node, (keys.get(node) ?? new Set()).add(setting[depth]));
  }
  return keys;
}

const ADVICE = "change the objects that the read gave, not copies of them, " +
  "or remove, add and change in separate updates";
const MOVED_OR_REMOVED =
  "cannot tell whether this entry, which has keys that the type does not show, " +
  "has moved or is removed";

function ambiguityIn({ node }: SourceEntry): Planner["losses"][number] {
  const which = (node.target ?? node).children ? "entry of this mapping" : "item of this list";
  const message =
    `cannot tell which ${which} is meant, and some have keys that the type does not show`;
  return { node, message: `${message}; ${ADVICE}` };
}

/** The planner for what is inside a value of `type`. A union writes its defaults too. */
function within(type: Impl, planner: Planner): Planner {
  const isUnion = barePresent(type).kind === "union";
  return isUnion ? { ...planner, context: insideUnion(planner.context) } : planner;
}

/** The union member or enum variant that a value belongs to. Other types give `undefined`. */
function branchOf({ type, value }: Child): unknown {
  const shape = barePresent(type);
  if (value == null) return;
  if (shape.kind === "union" || shape.kind === "choice") return shape.pick(value);
  if (shape.kind === "enum") return shape.variants.get((value as Dict)[shape.tag]);
}

/** The patch that makes `old` read as `after`, or `undefined` if it already does. */
function plan(old: SourceEntry, after: Child, planner: Planner): Patch | undefined {
  const patch = isIntact(old, after, planner) ? undefined : patchOf(old, after, planner);
  // In a record of 100,000 structs, the cached contents would take as much memory as the nodes.
  if (!patch) old.content = undefined;
  return patch;
}

/**
 * `entry` as it was before a schema renamed its keys. A record may read `L` as `l`, and `L` must
 * not pass for an unknown key.
 */
function withKeysAsRead(entry: SourceEntry): SourceEntry {
  const converted = presentConversionIn(entry.type);
  const value = entry.value != null ? converted?.conversion.asRead?.(entry.value) : undefined;
  if (value === undefined) return entry;
  return { ...entry, type: converted!.inner, value, content: undefined };
}

function patchOf(given: SourceEntry, after: Child, planner: Planner): Patch | undefined {
  const { type, value } = after;
  // The type differs if the entry has moved, or the enum around it has another variant now. If the
  // new type cannot read the entry, it stays as the old type read it, so that the old type's fields
  // are removed instead of kept as unknown keys.
  const old = given.type === type
    ? given
    : readStrictly(given.node, given.key, type, given.reading) ?? withKeysAsRead(given);
  const isUnchanged = (): boolean => old.type === type && equal(type, old.value, value);
  function asLeaf(): Patch | undefined {
    // `key:` with no value must be filled in if the struct has a generated field, or each read
    // would generate another value.
    const lacksKeys = isNothing(old.node) && writtenStruct(type) && !type.isDefaulted(value);
    if (!lacksKeys && isUnchanged()) return;
    planner.unmatched.removed.push(old);
    return replace(written(after, planner));
  }

  function keepAsItIs(): undefined {
    if (hiddenIn(old)) planner.staying.hidden++;
  }

  const { level: before } = contentOf(old);
  if (before.kind === "leaf") return asLeaf();
  const converted = presentConversionIn(type);
  if (converted) {
    const { inner, conversion } = converted;
    const movesHiddenKeys = (): boolean =>
      !!hiddenIn(old) && swapsEqualEntries(old, after, (value) => planner.identities.nodeOf(value));
    if (!planner.prune && isUnchanged() && !movesHiddenKeys()) return keepAsItIs();
    const startsOver = planner.coarse && old.node.parent && !hiddenIn(old);
    if (old.type !== type || value == null || startsOver) return asLeaf();
    const [from, to] = [old.value, value].map((x) => (conversion.asRead ?? conversion.source)(x));
    if (from === undefined || to === undefined) return asLeaf();
    // If a schema's `catch` has replaced `{"k": "bad"}` with `{}`, `from` lacks `k`, so `k` would
    // stay as a hidden key and trigger the `catch` again. The second attempt therefore reads the
    // text itself.
    const source = planner.coarse && old.node.parent
      ? readEntry(old.node, old.key, inner, old.reading)
      : { ...old, type: inner, value: from, content: undefined };
    if (!source) return asLeaf();
    // `source` may show all the items of a list, of which the caller has seen only some.
    const filteredNodes = planner.filteredNodes ?? new Set(filteredIn(old));
    return plan(source, { type: inner, value: to }, { ...planner, filteredNodes });
  }
  const { kind } = barePresent(type);
  if (kind === "custom" && isUnchanged()) return;
  if (kind === "union" || kind === "enum" && planner.coarse) {
    if (branchOf(old) !== branchOf(after) || planner.coarse && !hiddenIn(old)) return asLeaf();
  }
  const level = levelFor(old.node, after);
  if (level.kind === "entries" && before.kind === "entries") {
    const isOtherVariant = old.type === type && branchOf(old) !== branchOf(after);
    const inside = within(type, isOtherVariant ? { ...planner, isOtherVariant } : planner);
    return planKeys(old, value, level, inside);
  }
  if (level.kind === "items" && before.kind === "items") {
    if (contentOf(old).filtered && isUnchanged()) return keepAsItIs();
    const patch = level.order === "fixed"
      ? planTuple(old, level.items, within(type, planner))
      : planList(old, value, level.items, level.order, within(type, planner));
    const { entries } = old.node.target ?? old.node;
    const isUntouched = patch.items.length === entries!.length &&
      patch.items.every(({ from, patch }, index) => from === index && !patch);
    return isUntouched ? undefined : patch;
  }
  return asLeaf();
}

function planEntry(old: SourceEntry, child: Child, planner: Planner): Patch | Remove | undefined {
  const { type, value, omittable, field } = child;
  const { staying, prune, context } = planner;
  const { hidden, pinned } = staying;
  const patch = plan(old, child, planner);

  // An unchanged key keeps its struct in the text. It does not keep a collection or a
  // `cascade: false` struct, whose default applies only as a whole.
  const shape = bare(type);
  if (hasRole(shape, "collection") || isWhole(type)) staying.pinned = pinned;
  const hasNothingToKeep = staying.hidden === hidden && staying.pinned === pinned;
  const mayGo = !context.keepDefaults || patch?.kind === "replace" &&
      (patch.data === undefined || patch.data === null && context.lacksNull);
  if ((patch || prune) && hasNothingToKeep && omittable && mayGo && type.isDefaulted(value)) {
    return { kind: "remove", instead: encoded(child, context), inPlace: patch };
  }
  const isTag = field?.required && shape.kind === "literal" && shape.spellings.size === 1;
  if (!patch && !prune && !isTag) staying.pinned++;
  return patch;
}

/**
 * The data to write for a value that has no entry yet. Objects inside it that were read from this
 * text become `Moved`, so they keep their comments and hidden keys.
 */
function written(child: Child, planner: Planner): unknown {
  const { identities, unmatched } = planner;
  function withEntries(data: unknown, child: Child, outer: Planner): unknown {
    if (!child.field && !isReference(child)) outer.addedScalars.add(child.value);
    if (typeof data !== "object" || !data || !isReference(child)) return data;
    unmatched.added.push(child);
    const planner = within(child.type, outer);
    const level = levelOf(child.type, child.value);
    if (level.kind === "leaf") return data;
    for (const [key, inner] of level.kind === "items" ? level.items.entries() : level.entries) {
      const old = inner.field?.ignore ? undefined : identities.entryOf(inner.value);
      const part = get(data as Dict, key as string);
      const moves = old && (part !== undefined || hiddenIn(old));
      put(
        data as Dict,
        key as string,
        moves ? new Moved(old.node, plan(old, inner, planner)) : withEntries(part, inner, planner),
      );
    }
    return data;
  }
  // Writing the whole value has already succeeded. A part can still fail by itself, if a one-way
  // transform does not know the input that it came from.
  const { result, issues } = tryWriting(child, planner.context);
  if (issues.length && !child.type.isDefaulted(child.value)) {
    throw new DefaultedError(planner.context.action, issues);
  }
  return withEntries(result, child, planner);
}

function planTuple(old: SourceEntry, news: Child[], planner: Planner): ListPatch {
  const { shown } = contentOf(old);
  const items = news.map((child, index): ListPatch["items"][number] => {
    const own: SourceEntry | undefined = shown[index];
    const source = matchTupleItem(own, child, planner.identities);
    if (!source) return { patch: replace(written(child, planner)) };
    const patch = plan(source, child, planner);
    if (source === own) return { from: own.key as number, patch };
    return { patch: replace(new Moved(source.node, patch)) };
  });
  return { kind: "list", items };
}

/** The items that a schema has filtered out of the lists in `entry`, at any depth. */
function filteredIn(entry: SourceEntry): Node[] {
  const content = contentOf(entry);
  return filteredOut(content).map(({ node }) => node).concat(content.shown.flatMap(filteredIn));
}

/** Those of the `filtered` items that are hidden, and not only changed. */
function filteredOut({ hidden, filtered = [] }: Content): SourceEntry[] {
  const hiddenKeys = new Set(hidden);
  return filtered.filter(({ key }) => hiddenKeys.has(key));
}

/** The items of a list that the caller has seen, and the indexes of the others that are to stay. */
function withoutFiltered(list: SourceEntry, planner: Planner): Content {
  const content = contentOf(list);
  if (!content.filtered && !planner.filteredNodes?.size) return content;
  const isFiltered = ({ node }: SourceEntry): boolean => !!planner.filteredNodes?.has(node);
  const shown = content.shown.filter((item) => !isFiltered(item));
  const filtered = content.shown.filter(isFiltered);
  const hidden = [...content.hidden, ...filtered.map(({ key }) => key)] as number[];
  if (!planner.coarse) return { ...content, shown, hidden: hidden.sort((a, b) => a - b) };

  // Behind `slice(0, 2)`, a third item would show once the first is removed. So the second attempt
  // drops the items that were filtered out.
  refuseToDrop([...filtered, ...filteredOut(content)], planner);
  return { ...content, shown, hidden: hidden.filter((index) => isLeftOut(list, index)) };
}

/** The caller cannot have meant to remove these items, so none may take hidden keys along. */
function refuseToDrop(items: SourceEntry[], planner: Planner): void {
  const message = "this item would be lost with keys that the type does not show, " +
    "since the schema filters it out of the list or changes it; edit it in the text";
  for (const item of items) if (hiddenIn(item)) planner.losses.push({ node: item.node, message });
}

function planList(
  old: SourceEntry,
  list: unknown,
  news: Child[],
  order: "free" | "none",
  planner: Planner,
): ListPatch {
  const { shown, hidden } = withoutFiltered(old, planner);
  const matching = matchList(shown, list, news, planner.identities);
  if (matching.inDoubt) planner.doubts.push(old);
  for (const to of matching.guesses) {
    planner.unmatched.guessed.push([matching.sources[to]!, news[to]]);
  }
  const placed = new Set<SourceEntry>();
  const items = news.map((child, to): ListPatch["items"][number] => {
    const source = matching.sources[to];
    if (!source) return { patch: replace(written(child, planner)) };
    const patch = plan(source, child, planner);
    if (matching.froms[to] < 0 || placed.has(source)) {
      return { patch: replace(new Moved(source.node, patch)) };
    }
    placed.add(source);
    return { from: source.key as number, patch };
  });

  // A set that is written as `[a, a]` keeps the repeated item as long as the set is unchanged.
  const repeats = order === "none" && shown.length > Object(contentOf(old).level).items.length &&
    equal(old.type, old.value, list);
  const gone = shown.filter((item) => !placed.has(item));
  const others = [...hidden, ...repeats ? gone.map(({ key }) => key) : []] as number[];
  if (!repeats && gone.length) {
    const changed = new Set(contentOf(old).filtered);
    refuseToDrop(
      gone.filter((item) => changed.has(item) && !planner.identities.isClaimed(item)),
      planner,
    );
    for (const item of gone) planner.unmatched.removed.push(item);
    for (const { node } of maybeEdited(matching, list, order)) planner.maybeEdited.push(node);
  }
  planner.staying.hidden += hidden.length;
  if (order === "free") return { kind: "list", items: withHidden(items, others) };
  for (const from of others) items.push({ from });
  const end = shown.length + hidden.length;
  return { kind: "list", items: items.sort((a, b) => (a.from ?? end) - (b.from ?? end)) };
}

/**
 * Puts the `hidden` indexes back among the new `items`, each before the first item that followed it
 * in the old list.
 */
function withHidden(items: ListPatch["items"], hidden: number[]): ListPatch["items"] {
  if (!hidden.length) return items;
  const all: ListPatch["items"] = [];
  let next = 0;
  function addHiddenBefore(index: number): void {
    while (hidden[next] < index) all.push({ from: hidden[next++] });
  }
  const lastOld = items.findLast(({ from }) => from !== undefined);
  if (!lastOld) addHiddenBefore(Infinity);
  for (const item of items) {
    addHiddenBefore(item.from ?? -1);
    all.push(item);
    if (item === lastOld) addHiddenBefore(Infinity);
  }
  return all;
}

/**
 * A shortcut that skips matching inside unchanged data, which is most of a large Helm chart. It
 * applies only to untyped data such as `jsonValue()`, which has no hidden keys and no generated
 * fields.
 */
function isIntact(
  old: SourceEntry,
  { type, value }: Child,
  { identities, prune }: Planner,
): boolean {
  function isInPlace(node: Node | undefined, value: unknown): boolean {
    if (typeof value !== "object" || !value) return true;
    return identities.nodeOf(value) === node &&
      Object.entries(value).every(([key, child]) => isInPlace(node && childOf(node, key), child));
  }
  return isUntyped(type) && old.type === type && !prune && !old.skipped?.inside.size &&
    equal(type, old.value, value) && (identities.areAllNew() || isInPlace(old.node, value));
}
