import type { Context } from "../core/_context.ts";
import { requiresKeys } from "../core/_definition.ts";
import type { Impl } from "../core/_impl.ts";

/** Reads a document with nothing in it. That is the default, unless a key is required. */
export function readBlank(type: Impl, context: Context): unknown {
  return requiresKeys(type) ? type.decode({}, context) : type.default();
}

/** Whether a document with nothing in it reads as `value`. */
export function blankMeans(type: Impl, value: unknown): boolean {
  return !requiresKeys(type) && type.isDefaulted(value);
}
