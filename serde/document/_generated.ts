// Under `onIssue`, a bad entry of a `generate` field, such as `"id": 123` for a string, reads as a
// new value each time. An update reads the text again, so it cannot tell by comparing whether the
// caller has changed that setting. Instead it looks the value up among those that reads have made.
import type { Path } from "../../core/_context.ts";
import { equal } from "../../core/_equal.ts";
import type { Impl, Move, Reading } from "../../core/_impl.ts";
import { barePresent, conversionIn } from "../../core/_wrappers.ts";
import { type Child, finderIn } from "../../derive/_written.ts";
import { fingerprintOf } from "../matching/_likeness.ts";
import { childOf, type Node, nodeAt } from "./_node.ts";
import {
  contentOf,
  dataIn,
  isLeftOut,
  keysFor,
  levelFor,
  type SourceEntry,
} from "./_source_entry.ts";

/**
 * How many generated values are remembered for each type. An update takes a forgotten one for the
 * caller's own, and writes it.
 */
const MOST_REMEMBERED = 10_000;

const generated = new WeakMap<Impl, Set<string>>();

function idOf(bad: Node, child: Child): string {
  return dataIn(bad) + fingerprintOf(child);
}

/**
 * The bad entry for the field `name`, if `onIssue` left out every key that the text has for that
 * field.
 */
function badEntryOf(old: SourceEntry, name: string, child: Child): Node | undefined {
  const keys = keysFor(name, child).filter((key) => childOf(old.node, key));
  const areBad = keys.length && keys.every((key) => isLeftOut(old, key));
  return areBad ? childOf(old.node, keys[0]) : undefined;
}

/** A bad entry under a key that a migration renames, where the text lacks the new key. */
export interface BadOldKey {
  bad: Node;
  /** The path that the migration leads to, cut after the first key that the text lacks. */
  path: Path;
  /** The mapping that lacks the last key of `path`. */
  parent: Node;
}

/** The old keys that `onIssue` has left out, by the move that each would have made. */
export function badOldKeys(
  root: Node,
  { moves = [], recovered = [] }: Reading,
): Map<Move, BadOldKey> {
  const leftOut = new Set(moves.length ? recovered.map(({ entry }) => JSON.stringify(entry)) : []);
  const found = new Map<Move, BadOldKey>();
  for (const move of leftOut.size ? moves : []) {
    const { from, setting } = move;
    const bad = from && leftOut.has(JSON.stringify(from)) && nodeAt(root, from);
    if (!bad || !setting) continue;
    const depth = setting.findIndex((_, depth) => !nodeAt(root, setting.slice(0, depth + 1)));
    const path = setting.slice(0, depth + 1);
    if (depth >= 0) found.set(move, { bad, path, parent: nodeAt(root, path.slice(0, -1))! });
  }
  return found;
}

function remember(bad: Node | undefined, child: Child | undefined): void {
  if (!bad || !child) return;
  const { type, value, field } = child;
  // Only a type that generates something has a default that is not `isDefaulted`.
  if (type.isDefaulted(value) || !field?.generate && type.isDefaulted(type.default())) return;
  const ids = generated.get(type) ?? new Set();
  generated.set(type, ids.add(idOf(bad, child)));
  if (ids.size > MOST_REMEMBERED) ids.delete(ids.values().next().value!);
}

/** Remembers what a read has generated in the place of the bad entries of a document. */
export function rememberGenerated(root: SourceEntry): void {
  (function visit(old: SourceEntry): void {
    // Listing the children of these types calls the user's `encode`, which a read must not do.
    const isOpaque = barePresent(old.type).kind === "custom" || conversionIn(old.type);
    if (!old.skipped?.inside.size || isOpaque) return;
    const { level, shown } = contentOf(old);
    shown.forEach(visit);
    for (const [name, child] of level.kind === "entries" ? level.entries : []) {
      remember(badEntryOf(old, name, child), child);
    }
  })(root);
  const find = finderIn(root);
  for (const { bad, path } of badOldKeys(root.node, root.reading).values()) {
    remember(bad, find(path));
  }
}

/** Whether some read generated the value of `child` for an entry with the same data as `bad`. */
export function wasGeneratedFor(bad: Node, child: Child): boolean {
  return !!generated.get(child.type)?.has(idOf(bad, child));
}

/**
 * Whether `old` was read as the value of `goal`. Values that were generated for bad entries may
 * differ.
 */
export function equalsBesideGenerated(
  old: SourceEntry,
  goal: Child,
  oldKeys: BadOldKey[] = [...badOldKeys(old.node, old.reading).values()],
): boolean {
  if (old.type !== goal.type) return false;
  if (equal(goal.type, old.value, goal.value)) return true;
  if (!old.skipped?.inside.size && !oldKeys.length) return false;
  const { level: has, shown } = contentOf(old);
  const wants = levelFor(old.node, goal);
  if (has.kind === "items" && wants.kind === "items") {
    return shown.length === wants.items.length && wants.items.every((item, index) => {
      const candidates = wants.order === "none" ? shown : [shown[index]];
      return candidates.some((candidate) => equalsBesideGenerated(candidate, item, oldKeys));
    });
  }
  if (has.kind !== "entries" || wants.kind !== "entries") return false;
  const byKey = new Map(shown.map((entry) => [entry.key, entry]));
  return has.entries.size === wants.entries.size && [...wants.entries].every(([name, child]) => {
    const read = has.entries.get(name);
    if (read?.type !== child.type) return false;
    if (child.field?.ignore || equal(child.type, read.value, child.value)) return true;
    const bad = badEntryOf(old, name, child) ??
      oldKeys.find(({ parent, path }) => parent === old.node && path.at(-1) === name)?.bad;
    if (bad) return wasGeneratedFor(bad, child);
    const entry = keysFor(name, child).map((key) => byKey.get(key)).find(Boolean);
    return !!entry && equalsBesideGenerated(entry, child, oldKeys);
  });
}
