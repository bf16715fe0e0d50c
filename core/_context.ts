import { copyIssue, type IssueKind, newIssue } from "./_issue.ts";
import { classOf } from "./_objects.ts";
import { DefaultedError, type Issue } from "./error.ts";

export const MAX_DEPTH = 256;
export const MAX_ISSUES = 100;

export type Path = Issue["path"];

/** What every walk over data has: where it is, and the problems that it has met. */
export interface Context {
  /** Completes "Cannot ..." in an error. */
  action: string;
  path: Path;
  issues: Issue[];
}

export function begin<Settings>(action: string, settings?: Settings): Context & Settings {
  // Even with nothing to spread, a spread is a good part of the time of a small read or write.
  if (!settings) return { action, path: [], issues: [] } as Context as Context & Settings;
  return { action, path: [], issues: [], ...settings };
}

/** Returns `result`, unless there were problems on the way to it. */
export function finish<T>(context: Context, result: T): T {
  if (context.issues.length) throw new DefaultedError(context.action, context.issues);
  return result;
}

/** Records that the value at the current path, or at `keys` below it, is invalid. The walk goes on. */
export function fail(context: Context, message: string, ...keys: Path): undefined {
  failAs("invalid", context, message, ...keys);
}

/** As `fail`, for another kind of issue. */
export function failAs(
  kind: IssueKind,
  context: Context,
  message: string,
  ...keys: Path
): undefined {
  if (context.issues.length < MAX_ISSUES) {
    context.issues.push(newIssue(kind, [...context.path, ...keys], message));
  }
}

/** Records the `issues` of a trial, whose paths start at the root. */
export function adopt(context: Context, issues: readonly Issue[]): undefined {
  context.issues.push(...issues.slice(0, MAX_ISSUES - context.issues.length));
}

/** Records `issues` whose paths start at the current value. */
export function report(context: Context, issues: readonly Issue[]): undefined {
  adopt(
    context,
    issues.map((issue) => copyIssue(issue, { path: [...context.path, ...issue.path] })),
  );
}

/** Whether nothing has failed since there were that many `problems`. A full list cannot tell. */
export function isSoundSince(problems: number, context: Context): boolean {
  return context.issues.length === problems && problems < MAX_ISSUES;
}

/** Ends the walk at once, where going on would be endless or pointless. */
export function abort(context: Context, message: string, kind: IssueKind = "invalid"): never {
  throw new DefaultedError(context.action, [newIssue(kind, context.path, message)]);
}

/** Records that `found` is not what was `wanted`. It names the kind alone: values may be secrets. */
export function expected(context: Context, wanted: string, found: unknown): undefined {
  const kind = classOf(found).toLowerCase();
  const article = found == null ? "" : /^[aeio]/.test(kind) ? "an " : "a ";
  failAs("invalid", context, `expected ${wanted}, found ${article}${kind}`);
}

/** The guard of every container: `found` must be the right kind, and not nested too deep. */
export function opens(context: Context, fits: boolean, wanted: string, found: unknown): boolean {
  if (!fits) expected(context, wanted, found);
  else if (context.path.length >= MAX_DEPTH) {
    abort(context, `nested deeper than ${MAX_DEPTH} levels, or cyclic`, "limit");
  }
  return fits;
}
