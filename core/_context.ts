// The state of one read or write (the current path and the issues so far), and the ways to report
// an issue.
import { copyIssue, type IssueKind, newIssue } from "./_issue.ts";
import { classOf } from "./_objects.ts";
import { DefaultedError, type Issue } from "./error.ts";

export const MAX_DEPTH = 256;
export const MAX_ISSUES = 100;

export type Path = Issue["path"];

/** The state of one pass over data: the current path, and the issues found so far. */
export interface Context {
  /** Completes "Cannot ..." in an error. */
  action: string;
  path: Path;
  issues: Issue[];
}

export function begin<Settings>(action: string, settings?: Settings): Context & Settings {
  // Spreading even `undefined` takes a noticeable part of the time of a small read or write.
  if (!settings) return { action, path: [], issues: [] } as Context as Context & Settings;
  return { action, path: [], issues: [], ...settings };
}

/** Returns `result`, or throws a `DefaultedError` if `context` has any issue. */
export function finish<T>(context: Context, result: T): T {
  if (context.issues.length) throw new DefaultedError(context.action, context.issues);
  return result;
}

/** Adds an "invalid" issue at the current path, or at `keys` below it. It does not throw. */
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

/** Adds `issues`, whose paths already start at the root, up to `MAX_ISSUES` in all. */
export function adopt(context: Context, issues: readonly Issue[]): undefined {
  context.issues.push(...issues.slice(0, MAX_ISSUES - context.issues.length));
}

/** Adds `issues` whose paths are relative to the current value, by prefixing the current path. */
export function report(context: Context, issues: readonly Issue[]): undefined {
  adopt(
    context,
    issues.map((issue) => copyIssue(issue, { path: [...context.path, ...issue.path] })),
  );
}

/**
 * Whether no issue was added since `context.issues` had the length `problems`. Once the list is
 * full, new issues are dropped, so the answer is then `false` to be safe.
 */
export function isSoundSince(problems: number, context: Context): boolean {
  return context.issues.length === problems && problems < MAX_ISSUES;
}

/**
 * Throws at once, for a problem that makes the rest pointless, such as a syntax error or a cycle.
 */
export function abort(context: Context, message: string, kind: IssueKind = "invalid"): never {
  throw new DefaultedError(context.action, [newIssue(kind, context.path, message)]);
}

/**
 * Adds an issue such as "expected a number, found a string". It never quotes `found`, which may be
 * a secret.
 */
export function expected(context: Context, wanted: string, found: unknown): undefined {
  const kind = classOf(found).toLowerCase();
  const article = found == null ? "" : /^[aeio]/.test(kind) ? "an " : "a ";
  fail(context, `expected ${wanted}, found ${article}${kind}`);
}

/**
 * Call this before visiting the children of `found`. If `fits` is false, it reports that `wanted`
 * was expected. If the path is too deep, it throws. Returns `fits`.
 */
export function opens(context: Context, fits: boolean, wanted: string, found: unknown): boolean {
  if (!fits) expected(context, wanted, found);
  else if (context.path.length >= MAX_DEPTH) {
    abort(context, `nested deeper than ${MAX_DEPTH} levels, or cyclic`, "limit");
  }
  return fits;
}
