import { begin } from "../core/_context.ts";
import { equal } from "../core/_equal.ts";
import type { Impl } from "../core/_impl.ts";
import { attempt } from "../core/_trial.ts";
import { write } from "../core/_walk.ts";

/**
 * For each of `after`, the index of an equal one in `before`, or -1. Each is matched at most once.
 * Items that are written alike are found by that text, which keeps long lists linear.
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
  // Equal items can be written differently: a record's keys may come in another order.
  const taken = new Set(matches);
  const spare = a.filter((_, index) => !taken.has(index));
  return b.every((value, index) => {
    if (matches[index] >= 0) return true;
    const found = spare.findIndex((other) => equal(item, other, value));
    return found >= 0 && !!spare.splice(found, 1);
  });
}
