import type { Impl } from "./_impl.ts";
import { classOf } from "./_objects.ts";
import { DefaultedError, type Issue } from "./error.ts";

export const MAX_DEPTH = 256;
export const MAX_ISSUES = 100;

/** What a format and the user's options ask of one read or write. */
export interface Settings {
  keepDefaults?: boolean;
  unknownKeys?: "ignore" | "reject";
  /** The format has `NaN` and the infinities. */
  nonFinite?: boolean;
  /** The data is a private copy of a default, so even ignored fields are written. */
  copying?: boolean;
  /** Turns one level of a format's own nodes into the data that `type` expects. */
  adapt?(node: unknown, type: Impl, context: Context): unknown;
  /** Is called in place of `encode` for every child. */
  visit?(type: Impl, value: unknown, context: Context, omit?: boolean): unknown;
  /** A union is trying its members: no scalar is bent to fit, and no key of a value dropped. */
  exact?: boolean;
  /** Generated code has given up on this input. */
  interpreted?: boolean;
}

/** The state of one read or write. */
export interface Context extends Settings {
  /** Completes "Cannot ..." in an error. */
  action: string;
  path: Issue["path"];
  issues: Issue[];
}

export function begin(action: string, settings?: Settings): Context {
  return { action, path: [], issues: [], ...settings };
}

/** Returns `result`, unless there were problems on the way to it. */
export function finish<T>(context: Context, result: T): T {
  if (context.issues.length) throw new DefaultedError(context.action, context.issues);
  return result;
}

/** Records a problem at the current path, or at `keys` below it. The walk goes on. */
export function fail(context: Context, message: string, ...keys: Issue["path"]): undefined {
  if (context.issues.length < MAX_ISSUES) {
    context.issues.push({ path: [...context.path, ...keys], message });
  }
}

/** Ends the walk at once, where going on would be endless or pointless. */
export function abort(context: Context, message: string): never {
  throw new DefaultedError(context.action, [{ path: context.path, message }]);
}

/** Records that `found` is not what was `wanted`. It names the kind alone: values may be secrets. */
export function expected(context: Context, wanted: string, found: unknown): undefined {
  const kind = classOf(found).toLowerCase();
  const article = found == null ? "" : /^[aeio]/.test(kind) ? "an " : "a ";
  fail(context, `expected ${wanted}, found ${article}${kind}`);
}

/** The guard of every container: `found` must be the right kind, and not nested too deep. */
export function opens(context: Context, fits: boolean, wanted: string, found: unknown): boolean {
  if (!fits) expected(context, wanted, found);
  else if (context.path.length >= MAX_DEPTH) {
    abort(context, `nested deeper than ${MAX_DEPTH} levels, or cyclic`);
  }
  return fits;
}

/** `read` or `write`. */
export type Step = (type: Impl, input: unknown, context: Context, omit?: boolean) => unknown;

export function read(type: Impl, data: unknown, context: Context): unknown {
  return type.decode(context.adapt ? context.adapt(data, type, context) : data, context);
}

/** With `omit`, returns `undefined` for a value that can be left out. */
export function write(type: Impl, value: unknown, context: Context, omit?: boolean): unknown {
  return context.visit
    ? context.visit(type, value, context, omit)
    : omit && !type.prunes && !context.keepDefaults && type.isDefaulted(value)
    ? undefined
    : type.encode(value, context, omit);
}

/** Reads or writes the child under `key`. */
export function at(
  key: string | number,
  step: Step,
  type: Impl,
  input: unknown,
  context: Context,
  omit?: boolean,
): unknown {
  context.path.push(key);
  const result = step(type, input, context, omit);
  context.path.pop();
  return result;
}

/** Reads or writes every item of an array, holes included. */
export function eachItem(step: Step, item: Impl, input: unknown, context: Context): unknown[] {
  const result = [];
  if (opens(context, Array.isArray(input), "an array", input)) {
    for (const child of input as unknown[]) {
      result.push(at(result.length, step, item, child, context));
    }
  }
  return result;
}
