// Pairs each node of a text with the type that read it and the value that it gave. An update uses
// this to tell the entries that the value shows from hidden ones, such as undeclared keys.
import { matchItems } from "../../collections/_unordered.ts";
import type { Path } from "../../core/_context.ts";
import { equal } from "../../core/_equal.ts";
import type { Impl, Reading, Recovered } from "../../core/_impl.ts";
import { getOrAdd } from "../../core/_objects.ts";
import { read } from "../../core/_walk.ts";
import { barePresent, presentConversionIn } from "../../core/_wrappers.ts";
import { type Child, entriesOfMap, type Level, levelOf } from "../../derive/_written.ts";
import { childOf, type Node } from "./_node.ts";

/** An entry of the text, with the value that it was read as. */
export interface SourceEntry {
  node: Node;
  /** Its key as the text spells it, or its index there. */
  key: string | number;
  type: Impl;
  value: unknown;
  /** The context of the read that gave `value`. */
  reading: Reading;
  /** The bad entries inside this one that `onIssue` left out. */
  skipped?: Skipped;
  /** The cached result of `contentOf`. */
  content?: Content;
}

/** The entries that `onIssue` left out, as a tree. */
interface Skipped {
  isLeftOut: boolean;
  inside: Map<string | number, Skipped>;
}

export interface Content {
  /**
   * The direct children of the value. It is a `leaf` if they do not correspond to the node's
   * children, as for a date.
   */
  level: Level;
  /** The entries that the value shows. */
  shown: SourceEntry[];
  /**
   * The keys or indexes of the entries that the value does not show: undeclared keys, `ignore`
   * fields, bad entries that `onIssue` left out, and items that a schema filtered out.
   */
  hidden: (string | number)[];
  /**
   * The items of a list that equal no item of the value, because a schema's transform has filtered
   * them out or changed them.
   */
  filtered?: SourceEntry[];
}

function treeOf(recovered: Recovered[], depth: number): Skipped {
  const root: Skipped = { isLeftOut: false, inside: new Map() };
  for (const { entry } of recovered) {
    let tree = root;
    for (const key of entry?.slice(depth) ?? []) {
      tree = getOrAdd(tree.inside, key, () => ({ isLeftOut: false, inside: new Map() }));
    }
    if (entry) tree.isLeftOut = true;
  }
  return root;
}

/** The root of a document, which `reading` has read as `value`. */
export function rootEntry(node: Node, type: Impl, value: unknown, reading: Reading): SourceEntry {
  return { node, key: "", type, value, reading, skipped: treeOf(reading.recovered ?? [], 0) };
}

/**
 * Reads `node` as `type`, apart from the rest of its document. Returns `undefined` if that fails.
 */
export function readEntry(
  node: Node,
  key: SourceEntry["key"],
  type: Impl,
  outer: Reading,
): SourceEntry | undefined {
  const path: Path = [key];
  const recovered = outer.recovered && [];
  const reading: Reading = { ...outer, path, issues: [], recovered, moves: undefined };
  const value = read(type, node, reading);
  if (reading.issues.length) return;
  return { node, key, type, value, reading, skipped: recovered && treeOf(recovered, path.length) };
}

export function isLeftOut(parent: SourceEntry, key: string | number): boolean {
  return !!parent.skipped?.inside.get(key)?.isLeftOut;
}

/**
 * The direct children of a value. A `Map` can be written as a list of pairs or as a mapping, and
 * this follows the form that `node` has.
 */
export function levelFor(node: Node, { type, value }: Child): Level {
  const shape = barePresent(type);
  const isMapAsObject = shape.kind === "map" && value != null && !presentConversionIn(type) &&
    (node.target ?? node).children;
  return isMapAsObject ? entriesOfMap(shape, value as Map<unknown, unknown>) : levelOf(type, value);
}

export function contentOf(old: SourceEntry): Content {
  if (old.content) return old.content;
  const { kind } = old.node.target ?? old.node;
  const level: Level = kind === "scalar" ? { kind: "leaf" } : levelFor(old.node, old);
  if (kind === "map" && level.kind === "entries") old.content = entriesOf(old, level);
  else if (kind === "list" && level.kind === "items") old.content = itemsOf(old, level);
  return old.content ??= { level: { kind: "leaf" }, shown: [], hidden: [] };
}

function inside(parent: SourceEntry, key: string | number, { type, value }: Child): SourceEntry {
  const { reading, skipped } = parent;
  const node = childOf(parent.node, key)!;
  return { node, key, type, value, reading, skipped: skipped?.inside.get(key) };
}

/** The keys that a text may use for the field `name`: its name and its aliases. */
export function keysFor(name: string, { alias }: Child): readonly string[] {
  return alias?.length ? [name, ...alias] : [name];
}

function entriesOf(old: SourceEntry, level: Level & { kind: "entries" }): Content {
  const shown: SourceEntry[] = [];
  for (const [name, child] of level.entries) {
    if (child.field?.ignore) continue;
    const key = keysFor(name, child).find((key) => childOf(old.node, key) && !isLeftOut(old, key));
    if (key !== undefined) shown.push(inside(old, key, child));
  }
  const keys = Object.keys((old.node.target ?? old.node).children!);
  if (keys.length === shown.length) return { level, shown, hidden: [] };
  const taken = new Set(shown.map(({ key }) => key));
  return { level, shown, hidden: keys.filter((key) => !taken.has(key)) };
}

function itemsOf(old: SourceEntry, level: Level & { kind: "items" }): Content | undefined {
  const indexes = [...(old.node.target ?? old.node).entries!.keys()];
  const hidden = indexes.filter((index) => isLeftOut(old, index));
  const read = hidden.length ? indexes.filter((index) => !isLeftOut(old, index)) : indexes;
  if (read.length === level.items.length) {
    return { level, hidden, shown: read.map((index, at) => inside(old, index, level.items[at])) };
  }
  // The text of a set may repeat an item, and a schema's transform may filter a list. Positions then
  // say nothing, so each item is read by itself.
  const shape = barePresent(old.type);
  const type = level.items[0]?.type ?? (shape.kind === "array" && shape.item);
  if (level.order === "fixed" || !type) return;
  const items = read.flatMap((index) =>
    readEntry(childOf(old.node, index)!, index, type, old.reading) ?? []
  );
  const areAllReadable = items.length === read.length;
  if (level.order === "none") return areAllReadable ? { level, hidden, shown: items } : undefined;
  // With `catch([])`, the value of `[1, "bad"]` is not made of the text's items at all.
  if (!areAllReadable && !level.items.length) return;

  const valuesOf = (children: Child[]): unknown[] => children.map(({ value }) => value);
  const matches = new Set(matchItems(type, valuesOf(items), valuesOf(level.items)));
  const filtered = items.filter((_, index) => !matches.has(index));
  // If the transform also changes items, an item without an equal may be one of those.
  if (matches.has(-1)) {
    return areAllReadable ? { level, hidden, shown: items, filtered } : undefined;
  }
  const shown = items.filter((_, index) => matches.has(index));
  const shownIndexes = new Set(shown.map(({ key }) => key));
  return { level, hidden: indexes.filter((index) => !shownIndexes.has(index)), shown, filtered };
}

/** Reads one entry as a reader without options would, if that can read it. */
export function readStrictly(
  node: Node,
  key: SourceEntry["key"],
  type: Impl,
  outer: Reading,
): SourceEntry | undefined {
  return readEntry(node, key, type, { ...outer, unknownKeys: undefined, recovered: undefined });
}

/**
 * A string for comparing nodes: it is the same for the same data, whatever the layout and the order
 * of keys.
 */
export function dataIn(place: Node): string {
  const { children, entries, text, tag = "" } = place.target ?? place;
  if (!entries) return tag + JSON.stringify(text);
  if (!children) return `${tag}[${entries.map(dataIn)}]`;
  const pairs = Object.entries(children).map(([key, child]) => JSON.stringify(key) + dataIn(child));
  return `${tag}{${pairs.sort()}}`;
}

/**
 * A string for comparing the hidden entries of `old`, at any depth. It is empty if there are none.
 * Entries for which `isElsewhere` is true are not searched.
 */
export function hiddenIn(old: SourceEntry, isElsewhere?: (old: SourceEntry) => boolean): string {
  const { shown, hidden } = contentOf(old);
  const parts = hidden.map((key) => JSON.stringify(key) + dataIn(childOf(old.node, key)!));
  for (const child of shown) {
    const deeper = child.node.kind !== "scalar" && !isElsewhere?.(child) &&
      hiddenIn(child, isElsewhere);
    if (deeper) parts.push(`${JSON.stringify(child.key)}(${deeper})`);
  }
  return parts.sort().join();
}

/**
 * Whether `now`, which equals the value of `old`, has objects that traded places with equal ones.
 * Their hidden keys must follow them. An object that a schema's `sort` has moved does not count,
 * since it takes the place of a different one. `nodeOf` gives the node that an object was read from.
 */
export function swapsEqualEntries(
  old: SourceEntry,
  now: Child,
  nodeOf: (value: unknown) => Node | undefined,
): boolean {
  const areEqual: boolean[] = [];
  (function visit(entry: SourceEntry, child: Child): void {
    const origin = nodeOf(child.value);
    if (origin && origin !== entry.node) {
      const [a, b] = [origin, entry.node].map((node) =>
        readEntry(node, entry.key, child.type, old.reading)
      );
      areEqual.push(!!a && !!b && equal(child.type, a.value, b.value));
      return;
    }
    const { shown } = contentOf(entry);
    if (!shown.length) return;
    const level = levelFor(entry.node, child);
    shown.forEach((inner, index) => {
      const counterpart = level.kind === "entries"
        ? level.entries.get(inner.key as string)
        : level.kind === "items" && level.order !== "none" && level.items[index];
      if (counterpart) visit(inner, counterpart);
    });
  })(old, now);
  return areEqual.length > 0 && areEqual.every(Boolean);
}
