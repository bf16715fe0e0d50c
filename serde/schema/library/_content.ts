// Comparing values that no type describes: what a library's transforms and defaults make.
import { MAX_DEPTH } from "../../../core/_context.ts";
import { equalPlain } from "../../../core/_equal.ts";
import { classOf, type Dict, get, groupBy, isPlain, keysOf } from "../../../core/_objects.ts";
import { inheritDeeply, inheritOrigin } from "../../../core/_origins.ts";
import { inheritInputs } from "../../../core/_provenance.ts";
import { snapshot } from "../../../core/_snapshot.ts";

/**
 * A text that two values share if they have the same content. A function or an instance of a class
 * may hide some of that, so each of those is marked with what `mark` makes of it.
 */
export function contentOf(root: unknown, mark: (instance: object) => string): string {
  const open = new Set<unknown>();

  function show(value: unknown): string {
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value === "function") return `function${mark(value)}`;
    if (typeof value !== "object" || !value) return typeof value + String(value);
    if (open.has(value) || open.size > MAX_DEPTH) return "again";
    open.add(value);
    return `${classOf(value)}(${inside(value)})`;
  }

  function inside(value: object): string {
    const parts = partsOf(value);
    // An instance stays open, so that a web of them is walked once.
    if (!parts) return `${mark(value)} ${entriesOf(value as Dict)}`;
    open.delete(value);
    return parts.join();
  }

  function partsOf(value: object): string[] | undefined {
    if (Array.isArray(value)) return Array.from(value, show);
    if (isPlain(value)) return entriesOf(value);
    switch (classOf(value)) {
      case "Set":
      case "Map":
        return Array.from(value as Set<unknown>, show).sort();
      case "Date":
        return [show(+value)];
      case "URL":
      case "URLSearchParams":
      case "RegExp":
      case "Uint8Array":
        return [show(String(value))];
    }
  }

  function entriesOf(object: Dict): string[] {
    return keysOf(object).sort().map((key) => `${show(key)}:${show(object[key])}`);
  }

  return show(root);
}

/** Whether two values have the same content, as far as they show it. */
export function looksSame(a: unknown, b: unknown): boolean {
  if (Object(a) !== a || Object(b) !== b) return equalPlain(a, b);
  return a === b || contentOf(a, () => "") === contentOf(b, () => "");
}

const serials = new WeakMap<object, string>();
let serial = 0;

/** A text that two values share only if they are the same in what they hide, too. */
export function identityOf(value: unknown): string {
  if (Object(value) !== value) return `${typeof value} ${String(value)}`;
  // Splitting a string is the commonest transform, and each read of one comes here.
  if (Array.isArray(value) && value.every((item) => typeof item === "string")) {
    return JSON.stringify(value);
  }
  return contentOf(value, (instance) => {
    if (!serials.has(instance)) serials.set(instance, `#${serial++}`);
    return serials.get(instance)!;
  });
}

/** How often a default is asked for, to see whether it changes. */
export const SAMPLES = 16;

/**
 * A clock may not tick between samples, and `default(Date.now())` changes from run to run only. So
 * the time is told by its value.
 */
export function looksLikeNow(value: unknown): boolean {
  const now = new Date();
  const isNear = (time: number): boolean => Math.abs(time - +now) < 32 * 864e5;
  if (typeof value === "number" || typeof value === "bigint" || classOf(value) === "Date") {
    const number = Number(value);
    return isNear(number) || isNear(number * 1000) || number === now.getFullYear();
  }
  if (isPlain(value) || Array.isArray(value)) return Object.values(value).some(looksLikeNow);
  if (typeof value !== "string") return false;
  return value.includes(String(now.getFullYear())) || isNear(Date.parse(value)) ||
    looksLikeNow(+value) || isNear(parseInt(value, 36));
}

/** Whether a later read may get another default from `make`. Such a one is never left out. */
export function isChanging(make: () => unknown): boolean {
  const first = make();
  return looksLikeNow(first) ||
    Array.from({ length: SAMPLES }, make).some((sample) => !looksSame(sample, first));
}

/** For each item of `to`, the one of `from` that it was made of. A transform may sort or filter. */
export function sourcesOf(from: unknown[], to: unknown[]): unknown[] {
  const byContent = groupBy(from.toReversed(), identityOf);
  const twins = to.map((item) => byContent.get(identityOf(item))?.pop());
  const keepsOrder = from.length === to.length &&
    twins.every((twin, index) => twin === undefined || twin === from[index]);
  return keepsOrder ? from : twins;
}

/** Returns `to`, having made it and the objects in it the entries that those of `from` are. */
export function withOrigins(from: unknown, to: unknown, depth = 0): unknown {
  if (from === to || Object(from) !== from || depth > MAX_DEPTH) return to;
  inheritOrigin(from, to);
  if (Array.isArray(from) && Array.isArray(to) && from.some((item) => Object(item) === item)) {
    sourcesOf(from, to).forEach((source, index) => withOrigins(source, to[index], depth + 1));
  } else if (isPlain(from) && isPlain(to)) {
    for (const key of Object.keys(to)) withOrigins(get(from, key), to[key], depth + 1);
  }
  return to;
}

/** A deep copy, in which each object keeps the inputs of its one-way transforms. */
export function copyOf(value: unknown): unknown {
  return inheritDeeply(value, snapshot(value), inheritInputs);
}
