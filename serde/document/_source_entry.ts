// The entries of a text as a type has read them: what the value shows of each, and what it hides.
import { matchItems } from "../../collections/_unordered.ts";
import type { Path } from "../../core/_context.ts";
import type { Impl, Reading, Recovered } from "../../core/_impl.ts";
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
  /** How it was read. */
  reading: Reading;
  skipped?: Skipped;
  /** Set by `contentOf`. */
  content?: Content;
}

/** The entries that `onIssue` left out, as a tree. */
interface Skipped {
  isLeftOut: boolean;
  inside: Map<string | number, Skipped>;
}

export interface Content {
  /** One level of the value. A `leaf` where its children are not those of the node. */
  level: Level;
  /** The entries that the value shows. */
  shown: SourceEntry[];
  /** The keys or indexes of the others: undeclared, ignored, left out or filtered out. */
  hidden: (string | number)[];
  /** The items of a list that the value has no equal of, as after a transform that filters. */
  filtered?: SourceEntry[];
}

function treeOf(recovered: Recovered[], depth: number): Skipped {
  const root: Skipped = { isLeftOut: false, inside: new Map() };
  for (const { entry } of recovered) {
    let tree = root;
    for (const key of entry?.slice(depth) ?? []) {
      if (!tree.inside.has(key)) tree.inside.set(key, { isLeftOut: false, inside: new Map() });
      tree = tree.inside.get(key)!;
    }
    if (entry) tree.isLeftOut = true;
  }
  return root;
}

/** The root of a document, which `reading` has read as `value`. */
export function rootEntry(node: Node, type: Impl, value: unknown, reading: Reading): SourceEntry {
  return { node, key: "", type, value, reading, skipped: treeOf(reading.recovered ?? [], 0) };
}

/** Reads one entry by itself, if it can be read. */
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

/** One level of `child`, in the form that `node` has where the type reads two. */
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

/** The keys that are read as the entry `name`. */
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

/** A text for what `node` holds, which is the same for the same data, whatever its layout. */
export function dataIn(place: Node): string {
  const { children, entries, text, tag = "" } = place.target ?? place;
  if (!entries) return tag + JSON.stringify(text);
  if (!children) return `${tag}[${entries.map(dataIn)}]`;
  const pairs = Object.entries(children).map(([key, child]) => JSON.stringify(key) + dataIn(child));
  return `${tag}{${pairs.sort()}}`;
}

/**
 * A text for all that `old` hides, at any depth, which is empty if that is nothing. What is in the
 * entries that `isElsewhere` does not count.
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
