// Under `onIssue`, a bad entry of a `generate` field, such as `"id": 123` for a string, reads as a
// new value each time. An update reads the text again, so it cannot tell by comparing whether the
// caller has changed that setting. Instead it looks the value up among those that reads have made.
import { conversionIn } from "../../core/_conversion.ts";
import { equal } from "../../core/_equal.ts";
import type { Impl } from "../../core/_impl.ts";
import { barePresent } from "../../core/_wrappers.ts";
import type { Child } from "../../derive/_written.ts";
import { fingerprintOf } from "../matching/_likeness.ts";
import { childOf, type Node } from "./_node.ts";
import { contentOf, dataIn, isLeftOut, keysFor, levelFor, type Old } from "./_old.ts";

/** How many values a type remembers. An older one counts as the caller's, and is written. */
const MOST_REMEMBERED = 10_000;

const generated = new WeakMap<Impl, Set<string>>();

function idOf(bad: Node, child: Child): string {
  return dataIn(bad) + fingerprintOf(child);
}

/** The entry for the setting `name` that `onIssue` left out, unless an alias has a good one. */
function badEntryOf(old: Old, name: string, child: Child): Node | undefined {
  const keys = keysFor(name, child).filter((key) => childOf(old.node, key));
  const areBad = keys.length && keys.every((key) => isLeftOut(old, key));
  return areBad ? childOf(old.node, keys[0]) : undefined;
}

/** Remembers what a read has generated in the place of the bad entries in `old`. */
export function rememberGenerated(old: Old): void {
  // Looking inside these would have a read call the user's code for writing.
  const isOpaque = barePresent(old.type).kind === "custom" || conversionIn(old.type);
  if (!old.skipped?.inside.size || isOpaque) return;
  const { level, shown } = contentOf(old);
  shown.forEach(rememberGenerated);
  for (const [name, child] of level.kind === "entries" ? level.entries : []) {
    const { type, value } = child;
    const bad = badEntryOf(old, name, child);
    // Only a type that generates something has a default that is not `isDefaulted`.
    if (!bad || type.isDefaulted(value)) continue;
    if (!child.field?.generate && type.isDefaulted(type.default())) continue;
    const ids = generated.get(type) ?? new Set();
    generated.set(type, ids.add(idOf(bad, child)));
    if (ids.size > MOST_REMEMBERED) ids.delete(ids.values().next().value!);
  }
}

/** Whether a read has generated the value of `child` in the place of such a `bad` entry. */
export function wasGeneratedFor(bad: Node, child: Child): boolean {
  return !!generated.get(child.type)?.has(idOf(bad, child));
}

/** Whether `old` has the value of `goal`, apart from what is generated for its bad entries. */
export function equalsBesideGenerated(old: Old, goal: Child): boolean {
  if (old.type !== goal.type) return false;
  if (equal(goal.type, old.value, goal.value)) return true;
  if (!old.skipped?.inside.size) return false;
  const { level: has, shown } = contentOf(old);
  const wants = levelFor(old.node, goal);
  if (has.kind === "items" && wants.kind === "items") {
    return shown.length === wants.items.length && wants.items.every((item, index) => {
      const candidates = wants.order === "none" ? shown : [shown[index]];
      return candidates.some((candidate) => equalsBesideGenerated(candidate, item));
    });
  }
  if (has.kind !== "entries" || wants.kind !== "entries") return false;
  const byKey = new Map(shown.map((entry) => [entry.key, entry]));
  return has.entries.size === wants.entries.size && [...wants.entries].every(([name, child]) => {
    const read = has.entries.get(name);
    if (read?.type !== child.type) return false;
    if (child.field?.ignore || equal(child.type, read.value, child.value)) return true;
    const bad = badEntryOf(old, name, child);
    if (bad) return wasGeneratedFor(bad, child);
    const entry = keysFor(name, child).map((key) => byKey.get(key)).find(Boolean);
    return !!entry && equalsBesideGenerated(entry, child);
  });
}
