// Compares, samples and copies the values that a schema library's transforms and defaults make,
// which no type describes.
import { MAX_DEPTH } from "../../../core/_context.ts";
import { equalPlain } from "../../../core/_equal.ts";
import { classOf, type Dict, get, groupBy, isPlain, keysOf } from "../../../core/_objects.ts";
import { inheritDeeply, inheritOrigin } from "../../../core/_origins.ts";
import { inheritInputs } from "../../../core/_provenance.ts";
import { snapshot } from "../../../core/_snapshot.ts";

/**
 * A string that is equal for values with the same content. A function or a class instance may have
 * private state, so the result of `mark` for it is included too.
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
    // A class instance is never removed from `open`, so a graph of instances is walked only once.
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

/** Whether two values have the same visible content. The private state of instances is ignored. */
export function looksSame(a: unknown, b: unknown): boolean {
  if (Object(a) !== a || Object(b) !== b) return equalPlain(a, b);
  return a === b || contentOf(a, () => "") === contentOf(b, () => "");
}

const serials = new WeakMap<object, string>();
let serial = 0;

/**
 * A string that identifies a value by content, and each function or class instance in it by
 * identity.
 */
export function identityOf(value: unknown): string {
  if (Object(value) !== value) return `${typeof value} ${String(value)}`;
  // A fast path for lists of strings: `split(",")` is the most common transform, and every read
  // gets here.
  if (Array.isArray(value) && value.every((item) => typeof item === "string")) {
    return JSON.stringify(value);
  }
  return contentOf(value, (instance) => {
    if (!serials.has(instance)) serials.set(instance, `#${serial++}`);
    return serials.get(instance)!;
  });
}

/**
 * How many times a default is sampled. No library says whether a default is a constant or a
 * function.
 */
export const SAMPLES = 16;

/**
 * Whether `value` seems to hold the current time. Sampling cannot detect such a default: the clock
 * may not tick between samples, and `default(Date.now())` changes only between runs.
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

/**
 * Whether `make` may give a different default later, as for a random id. Such a value is always
 * written.
 */
export function isChanging(make: () => unknown): boolean {
  const first = make();
  return looksLikeNow(first) ||
    Array.from({ length: SAMPLES }, make).some((sample) => !looksSame(sample, first));
}

/**
 * For each item of `to`, a transform's result, the item of its input `from` that it came from. If
 * the transform sorted or filtered the list, items are matched by content, and else by position.
 */
export function sourcesOf(from: unknown[], to: unknown[]): unknown[] {
  const byContent = groupBy(from.toReversed(), identityOf);
  const matches = to.map((item) => byContent.get(identityOf(item))?.pop());
  const keepsOrder = from.length === to.length &&
    matches.every((match, index) => match === undefined || match === from[index]);
  return keepsOrder ? from : matches;
}

/**
 * Gives `to` and the objects inside it the origins (source entries) of their counterparts in
 * `from`. A library returns new objects, and an update needs origins to find their text. Returns
 * `to`.
 */
export function withOrigins(
  from: unknown,
  to: unknown,
  inherit = inheritOrigin,
  depth = 0,
): unknown {
  if (from === to || Object(from) !== from || depth > MAX_DEPTH) return to;
  inherit(from, to);
  if (Array.isArray(from) && Array.isArray(to) && from.some((item) => Object(item) === item)) {
    sourcesOf(from, to).forEach((source, index) =>
      withOrigins(source, to[index], inherit, depth + 1)
    );
  } else if (isPlain(from) && isPlain(to)) {
    for (const key of Object.keys(to)) withOrigins(get(from, key), to[key], inherit, depth + 1);
  }
  return to;
}

/** A deep copy, in which each object keeps the inputs of its one-way transforms. */
export function copyOf(value: unknown): unknown {
  return inheritDeeply(value, snapshot(value), inheritInputs);
}
