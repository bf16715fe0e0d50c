// Comparing values that no type describes: what a library's transforms and defaults make.
import { MAX_DEPTH } from "../../../core/_context.ts";
import { equalPlain } from "../../../core/_equal.ts";
import { classOf, type Dict, isPlain, keysOf } from "../../../core/_objects.ts";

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
