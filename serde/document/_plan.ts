import { type Context, read, write } from "../../core/_context.ts";
import { equal } from "../../core/_equal.ts";
import type { Impl } from "../../core/_impl.ts";
import { type Dict, get, isPlain, put } from "../../core/_objects.ts";
import { attempt } from "../../core/_trial.ts";
import { align } from "./_align.ts";
import { childOf, isNothing, type Node } from "./_node.ts";
import { type ListPatch, type MapPatch, type Patch, type Remove, replace } from "./_patch.ts";

/** A child that `encode` was about to write. */
interface Child {
  type: Impl;
  value: unknown;
  /** Its key may be left out. */
  omit?: boolean;
}

/** The state of planning one update. */
export interface Planner {
  /** For writing values. Its `keepDefaults` is on inside a union. */
  context: Context;
  /** For reading nodes. */
  reading: Context;
  prune?: boolean;
  /** Write a changed union or enum anew, where what is left of its text would mislead a reader. */
  coarse: boolean;
  /** Counts of the keys met so far that must stay: undeclared ones, and the user's pins. */
  staying: { unknown: number; pinned: number };
}

function asChild(type: Impl, value: unknown, _: Context, omit?: boolean): Child {
  return { type, value: value === undefined && type.lenient ? type.default() : value, omit };
}

/** One level of the written form, so that the plan need not know the kinds of type. */
function expand(type: Impl, value: unknown, { context: { action, nonFinite } }: Planner): unknown {
  const context = { action, path: [], issues: [], nonFinite, keepDefaults: true, visit: asChild };
  return type.encode(value, context);
}

function encoded({ type, value }: Child, { context }: Planner): unknown {
  // A path says that this is not the whole document.
  return attempt(write, type, value, { ...context, path: [0] }).result;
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
    equal(type, before, value) && !(isNothing(node) && type.slots && !type.isDefaulted(value))
      ? undefined
      : replace(encoded(after, planner));
  const within = (type: Impl, planner: Planner): Patch | undefined =>
    plan(node, before, { type, value }, planner);

  if (type.resolve) return within(type.resolve(), planner);
  if (node.kind === "scalar" || planner.coarse && (type.pick || type.variants)) return asLeaf();
  if (type.inner) {
    const present = type.kind === "section" ? isPlain : (x: unknown) => x != null;
    return present(before) && present(value) ? within(type.inner, planner) : asLeaf();
  }
  if (type.pick) {
    const member = type.pick(value)!;
    const context = { ...planner.context, keepDefaults: true };
    return member === type.pick(before) ? within(member, { ...planner, context }) : asLeaf();
  }
  if (type.kind === "custom" && equal(type, before, value)) return;

  const olds = expand(type, before, planner);
  const news = expand(type, value, planner);
  if (node.kind === "map" && isPlain(olds) && isPlain(news)) {
    return planMap(node, olds, news, planner);
  }
  // A set's text may repeat an item, and then its nodes are not its items.
  if (Array.isArray(olds) && Array.isArray(news) && olds.length === node.entries!.length) {
    return node.kind === "list" ? planList(node, type, olds, news, planner) : asLeaf();
  }
  return asLeaf();
}

function planMap(node: Node, olds: Dict, news: Dict, planner: Planner): MapPatch | undefined {
  const edits: MapPatch["edits"] = {};
  const seen = new Set<string>();
  const keyOf = (name: string, { type, omit }: Child): string =>
    type.alias && (omit || type.pinned)
      ? [name, ...type.alias].find((key) => childOf(node, key)) ?? name
      : name;
  /** Missing keys that are written whenever their struct is. */
  const waiting: [string, Child][] = [];

  for (const [name, child] of Object.entries(news as Record<string, Child>)) {
    const key = keyOf(name, child);
    const entry = childOf(node, key);
    const old = get(olds, name) as Child | undefined;
    if (child.omit && child.type.ignore) continue;
    seen.add(key);
    if (entry) put(edits, key, planEntry(entry, old, child, planner));
    else if (!child.type.isDefaulted(child.value) || !child.omit && !old) {
      put(edits, key, replace(encoded(child, planner)));
    } else if (!child.omit || planner.context.keepDefaults) waiting.push([key, child]);
  }
  for (const [name, old] of Object.entries(olds as Record<string, Child>)) {
    const key = keyOf(name, old);
    if (seen.has(key) || !childOf(node, key)) continue;
    if ((get(news, name) as Child | undefined)?.type.ignore) continue;
    seen.add(key);
    put(edits, key, { kind: "remove" });
  }
  planner.staying.unknown += Object.keys(node.children!).filter((key) => !seen.has(key)).length;

  if (!Object.keys(edits).length) return;
  for (const [key, child] of waiting) put(edits, key, replace(encoded(child, planner)));
  return { kind: "map", edits };
}

/** Plans for a key that the text has. */
function planEntry(
  node: Node,
  old: Child | undefined,
  child: Child,
  planner: Planner,
): Patch | Remove | undefined {
  const { type, value, omit } = child;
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
  const patch = readable ? plan(node, before, child, planner) : replace(encoded(child, planner));

  // Only a default that cascades lets a key inside be a pin of its own.
  if (type.whole || type.item || type.rest && !type.slots) staying.pinned = pinned;
  const vacant = staying.unknown === unknown && staying.pinned === pinned;
  if ((patch || prune) && vacant && omit && !context.keepDefaults && type.isDefaulted(value)) {
    return { kind: "remove", instead: encoded(child, planner) };
  }
  const isTag = type.pinned && type.literals?.length === 1;
  if (!patch && !prune && !isTag) staying.pinned++;
  return patch;
}

function planList(
  node: Node,
  type: Impl,
  olds: Child[],
  news: Child[],
  planner: Planner,
): ListPatch | undefined {
  const values = (children: Child[]): unknown[] => children.map((child) => child.value);
  const sources = type.items || !news.length
    ? [...news.keys()]
    : align(news[0].type, values(olds), values(news));
  const items = news.map((child, index): ListPatch["items"][number] => {
    const from = sources[index];
    return from < 0
      ? { patch: replace(encoded(child, planner)) }
      : { from, patch: plan(node.entries![from], olds[from].value, child, planner) };
  });
  if (type.kind === "set" || type.kind === "map") {
    items.sort((a, b) => (a.from ?? olds.length) - (b.from ?? olds.length));
  }
  const untouched = items.length === olds.length &&
    items.every(({ from, patch }, index) => from === index && !patch);
  return untouched ? undefined : { kind: "list", items };
}
