// Tries a read or a write without adding its issues to the caller's.
import { begin, type Context } from "./_context.ts";
import type { Impl, Writing } from "./_impl.ts";
import { type Step, write } from "./_walk.ts";
import { DefaultedError, type Issue } from "./error.ts";

/** The result and the issues of a read or write that was only tried. */
export interface Trial {
  result: unknown;
  issues: Issue[];
}

/** As `{ ...context, ...changes }`, which is several times slower on Node 20 where it adds keys. */
export function copyContext<C extends Context, Changes>(context: C, changes: Changes): C & Changes {
  return Object.assign({}, context, changes);
}

/**
 * Runs `step` (a read or write) at the current path, and returns its issues without adding them to
 * `context`. No bad entry is skipped, even if the user gave `onIssue`.
 */
export function attempt<C extends Context>(
  step: Step<C>,
  type: Impl,
  input: unknown,
  context: C,
): Trial {
  const issues: Issue[] = [];
  const apart = copyContext(context, { issues, recovered: undefined, moves: undefined });
  return { result: step(type, input, apart), issues };
}

/**
 * A context for reading or writing part of a value. Its path is not empty, because an empty path
 * turns on the rules for a whole document, such as allowing a `$schema` key.
 */
export function beginInside<Settings>(action: string, settings?: Settings): Context & Settings {
  return { ...begin(action, settings), path: [0] };
}

/** Tells whether `value` can be written as `type` at all. */
export function fits(type: Impl, value: unknown, unknownKeys?: Writing["unknownKeys"]): boolean {
  const context = beginInside("write", { nonFinite: true, unknownKeys });
  try {
    write(type, value, context);
    return !context.issues.length;
  } catch (error) {
    if (!(error instanceof DefaultedError)) throw error;
    return false;
  }
}

/** The result of `work`, or `undefined` if it throws a `DefaultedError`. */
export function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof DefaultedError)) throw error;
  }
}

/** The result of `call`, or `undefined` if it throws: for a step that its caller can do without. */
export function tryTo<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch {
    return;
  }
}
