import { begin, type Context, type Settings, type Step, write } from "./_context.ts";
import type { Impl } from "./_impl.ts";
import { DefaultedError, type Issue } from "./error.ts";

/** The outcome of a read or write whose problems are not yet the caller's. */
export interface Trial {
  result: unknown;
  issues: Issue[];
}

/** Reads or writes at the current path, but keeps the problems apart. */
export function attempt(
  step: Step,
  type: Impl,
  input: unknown,
  context: Context,
  settings?: Settings,
): Trial {
  const issues: Issue[] = [];
  return { result: step(type, input, { ...context, ...settings, issues }), issues };
}

/** Tells whether `value` is a value of `type` at all, or with `exact`, one that it writes whole. */
export function fits(type: Impl, value: unknown, exact?: boolean): boolean {
  try {
    // The path says that the value is not a whole document, which has rules of its own.
    const context = { ...begin("write", { nonFinite: true, exact }), path: [0] };
    return !attempt(write, type, value, context).issues.length;
  } catch (error) {
    if (error instanceof DefaultedError) return false;
    throw error;
  }
}
