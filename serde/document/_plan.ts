import { equal } from "../../core/_equal.ts";
import type { Reading, Writing } from "../../core/_impl.ts";
import { put } from "../../core/_objects.ts";
import { attempt } from "../../core/_trial.ts";
import { read } from "../../core/_walk.ts";
import { bare, barePresent, isWhole, writtenStruct } from "../../core/_wrappers.ts";
import { insideUnion } from "../../core/union.ts";
import { type Child, type Level, levelOf } from "../../derive/_written.ts";
import { align } from "./_align.ts";
import { childOf, isNothing, type Node } from "./_node.ts";
import { type ListPatch, type MapPatch, type Patch, type Remove, replace } from "./_patch.ts";
import { encoded } from "./_view.ts";

type Entries = Map<string, Child>;

/** The state of planning one update. */
export interface Planner {
  /** For writing values. Its `keepDefaults` is on inside a union. */
  context: Writing;
  /** For reading nodes. */
  reading: Reading;
  prune?: boolean;
  /** Write a changed union or enum anew, where what is left of its text would mislead a reader. */
  coarse: boolean;
  /** Counts of the keys met so far that must stay: undeclared ones, and the user's pins. */
  staying: { unknown: number; pinned: number };
}

/** What has to change in `node`, which reads as `before`, for it to read as `after`. */
export function plan(
  node: Node,
  before: unknown,
  after: Child,
  planner: Planner,
): Patch | undefined {
  const { type, value } = after;
  node = node.target ?? node;
  // A struct with nothing under its key is not its default when it has a generated field.
  const asLeaf = (): Patch | undefined =>
    equal(type, before, value) &&
      !(isNothing(node) && writtenStruct(type) && !type.isDefaulted(value))
      ? undefined
      : replace(encoded(after, planner.context));
  const shape = barePresent(type);
  if (node.kind === "scalar" || before == null || value == null) return asLeaf();
  if (planner.coarse && (shape.kind === "union" || shape.kind === "enum")) return asLeaf();
  if (shape.kind === "union") {
    const member = shape.pick(value)!;
    const inside = { ...planner, context: insideUnion(planner.context) };
    return member === shape.pick(before)
      ? plan(node, before, { type: member, value }, inside)
      : asLeaf();
  }
  if (shape.kind === "custom" && equal(type, before, value)) return;

  const olds = levelOf(type, before);
  const news = levelOf(type, value);
  if (node.kind === "map" && olds.kind === "entries" && news.kind === "entries") {
    return planMap(node, olds.entries, news.entries, planner);
  }
  // A set's text may repeat an item, and then its nodes are not its items.
  if (node.kind === "list" && olds.kind === "items" && news.kind === "items") {
    if (olds.items.length === node.entries!.length) {
      return planList(node, olds.items, news, planner);
    }
  }
  return asLeaf();
}

function planMap(node: Node, olds: Entries, news: Entries, planner: Planner): MapPatch | undefined {
  const edits: MapPatch["edits"] = {};
  const seen = new Set<string>();
  const keyOf = (name: string, { alias }: Child): string =>
    alias ? [name, ...alias].find((key) => childOf(node, key)) ?? name : name;
  /** Missing keys that are written whenever their struct is. */
  const waiting: [string, Child][] = [];

  for (const [name, child] of news) {
    const key = keyOf(name, child);
    const entry = childOf(node, key);
    const old = olds.get(name);
    if (child.field?.ignore) continue;
    seen.add(key);
    if (entry) put(edits, key, planEntry(entry, old, child, planner));
    else if (!child.type.isDefaulted(child.value) || !child.omittable && !old) {
      put(edits, key, replace(encoded(child, planner.context)));
    } else if (!child.omittable || planner.context.keepDefaults) waiting.push([key, child]);
  }
  for (const [name, old] of olds) {
    const key = keyOf(name, old);
    if (seen.has(key) || !childOf(node, key)) continue;
    if (news.get(name)?.field?.ignore) continue;
    seen.add(key);
    put(edits, key, { kind: "remove" });
  }
  planner.staying.unknown += Object.keys(node.children!).filter((key) => !seen.has(key)).length;

  if (!Object.keys(edits).length) return;
  for (const [key, child] of waiting) {
    const data = encoded(child, planner.context);
    const isLeftOut = data === undefined || data === null && planner.context.lacksNull;
    if (!isLeftOut || !child.omittable) put(edits, key, replace(data));
  }
  return { kind: "map", edits };
}

/** Plans for a key that the text has. */
function planEntry(
  node: Node,
  old: Child | undefined,
  child: Child,
  planner: Planner,
): Patch | Remove | undefined {
  const { type, value, omittable, field } = child;
  const { staying, prune, context } = planner;
  const { unknown, pinned } = staying;
  let before = old?.value;
  let readable = true;
  if (old?.type !== type) {
    // The enum around it has changed its variant, which may have the same key for another type.
    // What only the old type declared is no unknown key to be kept.
    const unknownKeys = old ? undefined : "ignore";
    const trial = attempt(read, type, node, { ...planner.reading, path: [0], unknownKeys });
    before = trial.result;
    readable = !trial.issues.length;
  }
  const patch = readable
    ? plan(node, before, child, planner)
    : replace(encoded(child, planner.context));

  // Only a default that cascades lets a key inside be a pin of its own.
  const shape = bare(type);
  if (isWhole(type) || ["array", "set", "record", "map"].includes(shape.kind)) {
    staying.pinned = pinned;
  }
  const vacant = staying.unknown === unknown && staying.pinned === pinned;
  if ((patch || prune) && vacant && omittable && !context.keepDefaults && type.isDefaulted(value)) {
    return { kind: "remove", instead: encoded(child, planner.context) };
  }
  const isTag = field?.required && shape.kind === "literal" && shape.spellings.size === 1;
  if (!patch && !prune && !isTag) staying.pinned++;
  return patch;
}

function planList(
  node: Node,
  olds: Child[],
  { items: news, order }: Level & { kind: "items" },
  planner: Planner,
): ListPatch | undefined {
  const values = (children: Child[]): unknown[] => children.map((child) => child.value);
  const sources = order === "fixed" || !news.length
    ? [...news.keys()]
    : align(news[0].type, values(olds), values(news));
  const items = news.map((child, index): ListPatch["items"][number] => {
    const from = sources[index];
    return from < 0
      ? { patch: replace(encoded(child, planner.context)) }
      : { from, patch: plan(node.entries![from], olds[from].value, child, planner) };
  });
  if (order === "none") {
    items.sort((a, b) => (a.from ?? olds.length) - (b.from ?? olds.length));
  }
  const untouched = items.length === olds.length &&
    items.every(({ from, patch }, index) => from === index && !patch);
  return untouched ? undefined : { kind: "list", items };
}
