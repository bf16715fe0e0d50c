// The parameters of a query as a type has read them: what the value shows, and what it hides.
import type { Impl, Reading } from "../../core/_impl.ts";
import { hasItems } from "../../core/_kinds.ts";
import { originOf } from "../../core/_origins.ts";
import { attempt, unlessRefused } from "../../core/_trial.ts";
import { read } from "../../core/_walk.ts";
import { barePresent } from "../../core/_wrappers.ts";
import { type Child, type Level, levelOf } from "../../derive/_written.ts";
import type { Origin, Source } from "../matching/_source.ts";
import { isEmptyMark, type Pair } from "./_input.ts";
import { Param, unpacked } from "./_params.ts";

/** An entry of the query, with the value that it was read as. */
export interface QueryEntry extends Child {
  node: Param;
  /** The same field under its other spellings, which do not count. */
  rivals: Param[];
  /** Without these, its parameters stand for its value as a whole. */
  parts?: Parts;
  /** It is a union or inside one, where texts are read by their looks and not by a type. */
  inUnion: boolean;
}

export interface Parts {
  kind: Level["kind"];
  /** By written key, or by index in the value. */
  shown: Map<string, QueryEntry>;
  /** What is undeclared, ignored or left out. */
  others: Param[];
}

export function isUnion({ type }: Child): boolean {
  return barePresent(type).kind === "union";
}

/** One level of `child`, as far as its parameters can be edited one by one. */
export function levelInQuery({ type, value }: Child): Level {
  const shape = barePresent(type);
  if (shape.kind === "union" || shape.kind === "custom") return { kind: "leaf" };
  const level = levelOf(type, value);
  return level.kind === "items" && !hasItems(shape) ? { kind: "leaf" } : level;
}

function shownIn(
  param: Param,
  level: Level,
  reading: Reading,
  inUnion: boolean,
): Map<string, QueryEntry> | undefined {
  const shown = new Map<string, QueryEntry>();
  if (!param.isGiven && level.kind !== "entries") return shown;
  if (level.kind === "leaf") return;
  if (level.kind === "items") {
    const { items } = param;
    if (!items || !param.given().length) return;
    if (items.length !== level.items.length) {
      // A set may repeat an item, and then each is read by itself.
      if (level.order !== "none" || inUnion || !level.items.length) return;
      const entries = items.map((item) => readEntry(item, level.items[0].type, reading));
      if (!entries.every((entry) => entry !== undefined)) return;
      return new Map(entries.map((entry, index) => [String(index), entry]));
    }
    return new Map(
      level.items.map((
        item,
        index,
      ) => [String(index), entryOf(items[index], item, reading, inUnion)]),
    );
  }
  for (const [name, child] of level.entries) {
    const spelt = [name, ...child.alias ?? []].flatMap((key) => param.children.get(key) ?? []);
    const own = spelt.find(({ isGiven }) => isGiven) ?? spelt[0];
    if (!own || child.field?.ignore) continue;
    shown.set(name, entryOf(own, child, reading, inUnion, spelt.filter((other) => other !== own)));
  }
  return shown;
}

/** `param`, which was read as the value of `child`. */
function entryOf(
  param: Param,
  child: Child,
  reading: Reading,
  inUnion = false,
  rivals: Param[] = [],
): QueryEntry {
  inUnion ||= isUnion(child);
  const entry = { ...child, node: param, rivals, inUnion };
  const tree = inUnion ? unpacked(param) : param;
  if (!tree.children.size || tree.isLeftOut) return entry;
  const level = inUnion ? levelOf(child.type, child.value) : levelInQuery(child);
  const shown = shownIn(tree, level, reading, inUnion);
  if (!shown) return entry;
  const taken = new Set([...shown.values()].flatMap(({ node, rivals }) => [node, ...rivals]));
  const others = [...tree.children.values()].filter((other) => !taken.has(other));
  return { ...entry, parts: { kind: level.kind, shown, others } };
}

/** Reads `param` by itself, if `type` can read it. */
function readEntry(param: Param, type: Impl, reading: Reading): QueryEntry | undefined {
  const trial = unlessRefused(() => attempt(read, type, param, { ...reading, path: [0] }));
  if (trial && !trial.issues.length) return entryOf(param, { type, value: trial.result }, reading);
}

/** A string that is the same for the same `pairs` below `param`, wherever `param` is. */
function dataIn(param: Param, pairs: Pair[] = param.pairs()): string {
  const rows = pairs.map(({ path, text }) => [JSON.stringify(path.slice(param.depth)), text]);
  // The sort is stable, so the items of `tag=a&tag=b` keep their order.
  return rows.length ? JSON.stringify(rows.sort(([a], [b]) => a < b ? -1 : +(a > b))) : "";
}

/** The parameters at and below `param` that `onIssue` left out. A form's blank field is none. */
function badPairs({ idle, children }: Param): Pair[] {
  return [...idle.filter(({ text }) => text), ...[...children.values()].flatMap(badPairs)];
}

function hiddenPairs(entry: QueryEntry, skip?: (entry: QueryEntry) => boolean): Pair[] {
  const { node, parts, inUnion } = entry;
  if (!parts) return badPairs(node);
  return [
    // In `row=a&row.size=1`, the `a` is left out.
    ...(inUnion ? [] : [...node.values, ...node.idle]).filter(({ text }) =>
      text && !isEmptyMark(text)
    ),
    ...parts.others.flatMap((other) => other.isGiven ? other.pairs() : badPairs(other)),
    ...[...parts.shown.values()].flatMap((child) => skip?.(child) ? [] : hiddenPairs(child, skip)),
  ];
}

/** The query at `root`, which `reading` has read as the value of `child`, as an update's source. */
export function sourceOf(root: Param, child: Child, reading: Reading): Source<QueryEntry> {
  return {
    root: entryOf(root, child, reading),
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
    reread: ({ node }, type) => readEntry(node, type, reading),
  };
}
