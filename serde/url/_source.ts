// Pairs the parameters of a query with the values that they were read as, and finds the hidden
// keys: unknown or bad parameters, which the value does not show but an update must keep.
import { matchItems } from "../../collections/_unordered.ts";
import type { Impl, Reading } from "../../core/_impl.ts";
import { hasItems } from "../../core/_kinds.ts";
import { originOf } from "../../core/_origins.ts";
import { attempt, unlessRefused } from "../../core/_trial.ts";
import { read } from "../../core/_walk.ts";
import { barePresent } from "../../core/_wrappers.ts";
import { type Child, type Level, levelOf } from "../../derive/_written.ts";
import type { Origin, Source } from "../matching/_identities.ts";
import { isEmptyMark, type Pair } from "./_input.ts";
import { Param, unpacked } from "./_params.ts";

/** What an entry passes on to the entries inside it. */
interface Surroundings {
  reading: Reading;
  /** Whether the entry is a union or inside one, where texts are read as JSON. */
  inUnion: boolean;
}

/** An entry of the query, with the value that it was read as. */
export interface QueryEntry extends Child, Surroundings {
  node: Param;
  /** The same field under its other aliases. The read ignored these in favour of `node`. */
  aliases: Param[];
  /** The entry's children. If this is unset, the entry can only be kept or replaced whole. */
  parts?: Parts;
  /** The items that a schema has filtered out of this list. */
  filtered?: QueryEntry[];
  /**
   * If a schema has both filtered this list and changed its items, the items that equal none of the
   * value. Any of them may have been filtered out. They count as shown.
   */
  maybeFiltered?: QueryEntry[];
}

export interface Parts {
  kind: Level["kind"];
  /** The children that the value shows, by written key or by index in the value. */
  shown: Map<string, QueryEntry>;
  /** The other children: unknown keys, `ignore` fields, and entries that were blank or bad. */
  others: Param[];
}

export function isUnion({ type }: Child): boolean {
  return barePresent(type).kind === "union";
}

/** The children of a value, or a leaf if it is written as one parameter, as a union is. */
export function levelInQuery({ type, value }: Child): Level {
  const shape = barePresent(type);
  if (shape.kind === "union" || shape.kind === "custom") return { kind: "leaf" };
  const level = levelOf(type, value);
  return level.kind === "items" && !hasItems(shape) ? { kind: "leaf" } : level;
}

/** The entry for `node`, which was read as the value of `child`, with its descendants. */
function entryOf(
  node: Param,
  child: Child,
  outer: Surroundings,
  aliases: Param[] = [],
): QueryEntry {
  const inUnion = outer.inUnion || isUnion(child);
  const entry: QueryEntry = { ...child, node, aliases, inUnion, reading: outer.reading };
  const tree = inUnion ? unpacked(node) : node;
  if (!tree.children.size && !tree.items || tree.isLeftOut) return entry;
  const level = inUnion ? levelOf(child.type, child.value) : levelInQuery(child);
  const list = filteredList(entry, tree, level);
  entry.filtered = list?.filtered;
  if (!tree.children.size) return entry;
  entry.maybeFiltered = list?.maybeFiltered;
  const shown = level.kind === "entries"
    ? shownKeys(entry, tree, level.entries)
    : byIndex(list?.shown ?? shownItems(entry, tree, level));
  if (!shown) return entry;
  const taken = new Set([...shown.values()].flatMap(({ node, aliases }) => [node, ...aliases]));
  const others = [...tree.children.values()].filter((other) => !taken.has(other));
  return { ...entry, parts: { kind: level.kind, shown, others } };
}

function byIndex(items: QueryEntry[] | undefined): Parts["shown"] | undefined {
  return items && new Map(items.map((item, index) => [String(index), item]));
}

function shownKeys(outer: QueryEntry, param: Param, children: Map<string, Child>): Parts["shown"] {
  const shown = new Map<string, QueryEntry>();
  for (const [name, child] of children) {
    const spelt = [name, ...child.alias ?? []].flatMap((key) => param.children.get(key) ?? []);
    const own = spelt.find(({ isGiven }) => isGiven) ?? spelt[0];
    if (!own || child.field?.ignore) continue;
    shown.set(name, entryOf(own, child, outer, spelt.filter((other) => other !== own)));
  }
  return shown;
}

function shownItems(outer: QueryEntry, param: Param, level: Level): QueryEntry[] | undefined {
  if (!param.isGiven) return [];
  const { items } = param;
  if (level.kind !== "items" || !items || !param.given().length) return;
  if (items.length === level.items.length) {
    return level.items.map((item, index) => entryOf(items[index], item, outer));
  }
  // `s.0=a&s.1=a` gives a set of one item, so indexes do not line up. Read each item alone.
  if (level.order !== "none" || outer.inUnion || !level.items.length) return;
  const entries = items.map((item) => readEntry(item, level.items[0].type, outer));
  return entries.every((entry) => entry !== undefined) ? entries : undefined;
}

/**
 * The items of a list whose length a schema has changed, as by `filter`. Positions then say nothing,
 * so each item is read by itself and looked for in the value. Other entries give `undefined`.
 */
function filteredList(
  list: QueryEntry,
  { items: params }: Param,
  level: Level,
): { shown: QueryEntry[] } & Pick<QueryEntry, "filtered" | "maybeFiltered"> | undefined {
  if (level.kind !== "items" || level.order !== "free") return;
  if (!params || params.length === level.items.length) return;
  const shape = barePresent(list.type);
  const type = level.items[0]?.type ?? (shape.kind === "array" && shape.item);
  if (!type) return;
  const entries = params.map((param) => readEntry(param, type, list));
  const readable = entries.filter((entry) => entry !== undefined);
  const valuesOf = (children: Child[]): unknown[] => children.map(({ value }) => value);
  const matches = matchItems(type, valuesOf(readable), valuesOf(level.items));
  const isChanged = matches.includes(-1);
  // With `catch([])`, the value of `l=1&l=bad` is not made of the query's items at all.
  if (readable.length < params.length && (isChanged || !matches.length)) return;

  const shown = new Set(matches.flatMap((index) => readable[index] ?? []));
  const { inUnion, reading } = list;
  const unread = { type, value: undefined, aliases: [], inUnion, reading };
  const unmatched = params
    .map((node, index) => entries[index] ?? { ...unread, node })
    .filter((entry) => !shown.has(entry));
  return isChanged
    ? { shown: readable, maybeFiltered: unmatched }
    : { shown: [...shown], filtered: unmatched };
}

/** Reads `param` by itself, if `type` can read it. */
function readEntry(param: Param, type: Impl, outer: Surroundings): QueryEntry | undefined {
  const trial = unlessRefused(() => attempt(read, type, param, { ...outer.reading, path: [0] }));
  if (!trial || trial.issues.length) return;
  return entryOf(param, { type, value: trial.result }, outer);
}

/** A string to compare nodes by content: the same for `a` in `a.x=1` and `b` in `b.x=1`. */
function dataIn(param: Param, pairs: Pair[] = param.pairs()): string {
  const rows = pairs.map(({ path, text }) => [JSON.stringify(path.slice(param.depth)), text]);
  // The sort is stable, so the items of `tag=a&tag=b` keep their order.
  return rows.length ? JSON.stringify(rows.sort(([a], [b]) => a < b ? -1 : +(a > b))) : "";
}

/** The parameters at and below a node that were reported to `onIssue`, without blank fields. */
function badPairs({ skipped, children }: Param): Pair[] {
  return [...skipped.filter(({ text }) => text), ...[...children.values()].flatMap(badPairs)];
}

function hiddenPairs(entry: QueryEntry, skip?: (entry: QueryEntry) => boolean): Pair[] {
  const { node, parts, inUnion } = entry;
  if (!parts) return badPairs(node);
  return [
    // In `row=a&row.size=1` the read ignores `row=a`, so that parameter is hidden too.
    ...(inUnion ? [] : [...node.values, ...node.skipped]).filter(({ text }) =>
      text && !isEmptyMark(text)
    ),
    ...parts.others.flatMap((other) => other.isGiven ? other.pairs() : badPairs(other)),
    ...[...parts.shown.values()].flatMap((child) => skip?.(child) ? [] : hiddenPairs(child, skip)),
  ];
}

/** Adapts a query, which was read as `child`, for the code that matches entries with values. */
export function sourceOf(root: Param, child: Child, reading: Reading): Source<QueryEntry> {
  const outer = { reading, inUnion: false };
  return {
    root: entryOf(root, child, outer),
    shownIn: ({ parts }) => [...parts?.shown.values() ?? []],
    hiddenIn: (entry, skip) => dataIn(entry.node, hiddenPairs(entry, skip)),
    kindOf: (node) => node.kind,
    childrenOf: (node) => [...unpacked(node).children.values()],
    childOf: (node, key) => unpacked(node).children.get(String(key)),
    dataIn,
    originOf(value) {
      const origin = originOf(value) as Origin<Param> | undefined;
      return origin?.node instanceof Param ? origin : undefined;
    },
    isSameText: (origin) => dataIn(origin.root) === dataIn(root),
    reread: ({ node }, type) => readEntry(node, type, outer),
  };
}
