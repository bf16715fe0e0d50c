// Compares lists whose order does not count: the items of sets, and the pairs of maps.
import { begin } from "../core/_context.ts";
import { equal } from "../core/_equal.ts";
import type { Impl } from "../core/_impl.ts";
import { attempt } from "../core/_trial.ts";
import { write } from "../core/_walk.ts";

/**
 * For each item of `after`, the index of an equal item in `before`, or -1. No index is used twice.
 * Items are looked up by their JSON text, so that long lists take linear time.
 */
export function matchItems(item: Impl, before: unknown[], after: unknown[]): number[] {
  const context = begin("compare");
  const fingerprint = (value: unknown): unknown =>
    typeof value === "object" ? JSON.stringify(attempt(write, item, value, context).result) : value;
  const waiting = new Map<unknown, number[]>();
  for (let index = before.length; index--;) {
    const print = fingerprint(before[index]);
    if (!waiting.get(print)?.push(index)) waiting.set(print, [index]);
  }
  return after.map((value) => {
    const queue = waiting.get(fingerprint(value));
    return queue?.length && equal(item, before[queue.at(-1)!], value) ? queue.pop()! : -1;
  });
}

/** Equality of two lists in any order. */
export function equalUnordered(item: Impl, a: unknown[], b: unknown[]): boolean {
  if (a.length !== b.length) return false;
  if (b.every((value, index) => equal(item, a[index], value))) return true;
  const matches = matchItems(item, a, b);
  // Equal records may have their keys in another order, and so another JSON text. The items that
  // are still unmatched are therefore compared one by one.
  const taken = new Set(matches);
  const spare = a.filter((_, index) => !taken.has(index));
  return b.every((value, index) => {
    if (matches[index] >= 0) return true;
    const found = spare.findIndex((other) => equal(item, other, value));
    return found >= 0 && !!spare.splice(found, 1);
  });
}
