import { begin, type Context } from "./_context.ts";
import type { Impl, Writing } from "./_impl.ts";
import { type Step, write } from "./_walk.ts";
import { DefaultedError, type Issue } from "./error.ts";

/** The outcome of a read or write whose problems are not yet the caller's. */
export interface Trial {
  result: unknown;
  issues: Issue[];
}

/** As `{ ...context, ...changes }`, which is several times slower on Node 20 where it adds keys. */
export function copyContext<C extends Context, Changes>(context: C, changes: Changes): C & Changes {
  return Object.assign({}, context, changes);
}

/** Takes a step at the current path, but keeps the problems apart, and recovers from none. */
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

/** Starts a walk over a part of a value. A whole document has rules of its own, and no path. */
export function beginInside<Settings>(action: string, settings?: Settings): Context & Settings {
  return { ...begin(action, settings), path: [0] };
}

/** Tells whether `value` can be written as `type` at all. */
export function fits(type: Impl, value: unknown, unknownKeys?: Writing["unknownKeys"]): boolean {
  return !!unlessRefused(() => {
    const context = beginInside("write", { nonFinite: true, unknownKeys });
    write(type, value, context);
    return !context.issues.length;
  });
}

/** The result of `work`, or `undefined` where that meets bad data. */
export function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof DefaultedError)) throw error;
  }
}
