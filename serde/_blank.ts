import type { Impl, Reading } from "../core/_impl.ts";
import { requiresKeys } from "../core/_wrappers.ts";

/** Reads a document with nothing in it. That is the default, unless a key is required. */
export function readBlank(type: Impl, context: Reading): unknown {
  return requiresKeys(type) ? type.decode({}, context) : type.default();
}

/** Whether a document with nothing in it reads as `value`. */
export function blankMeans(type: Impl, value: unknown): boolean {
  return !requiresKeys(type) && type.isDefaulted(value);
}
