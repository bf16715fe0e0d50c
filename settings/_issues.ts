// Creates, filters and compares the issues that a settings store reports.
import { copyIssue, newIssue } from "../core/_issue.ts";
import type { DefaultedError, Issue } from "../core/error.ts";
import { locatedError } from "../serde/_begin.ts";

export const NEVER_WRITTEN = 'is never written, since it has "ignore" or "skip"';

/** The error for a file or a storage key that cannot be read or written. */
export function ioError(
  verb: string,
  source: string,
  message: string,
  cause?: unknown,
): DefaultedError {
  const issue = copyIssue(newIssue("io", [], message), { source }, cause ? { cause } : {});
  return locatedError(`${verb} ${source}`, [issue]);
}

/** Describes what a storage threw by the error's name, since its message may quote stored data. */
export function storageProblem(error: unknown): string {
  const { name = "an error" } = Object(error);
  return name === "QuotaExceededError"
    ? "the storage is over its quota"
    : `the storage threw ${name}`;
}

/** Sets the `source` of `issue` (a file's path or a storage key), unless it already has one. */
export function withSource(issue: Issue, source: string): Issue {
  return issue.source === undefined ? copyIssue(issue, { source }) : issue;
}

/**
 * Drops a "missing" issue if another issue is at that path or inside it. A required `port: "x"` is
 * reported as invalid and then skipped, which also makes it missing, and perhaps its section too.
 * The user needs only the first.
 */
export function withoutRedundant(issues: readonly Issue[]): Issue[] {
  const isMissing = ({ kind }: Issue): boolean => kind === "missing";
  if (!issues.some(isMissing)) return [...issues];
  const bad = new Set(
    issues.filter((issue) => !isMissing(issue))
      .flatMap(({ path }) => path.map((_, index) => JSON.stringify(path.slice(0, index + 1)))),
  );
  return issues.filter((issue) => !isMissing(issue) || !bad.has(JSON.stringify(issue.path)));
}

/**
 * Identifies an issue across edits of a text, by its source, message and last key. The line and the
 * full path are left out, since an edit may shift lines and list indexes, or move a section.
 */
function idOf({ source, path, message }: Issue): string {
  return JSON.stringify([source, message, path.findLast((key) => typeof key === "string")]);
}

/**
 * The `issues` that are not in `known`. If one occurs twice now and once in `known`, one is new.
 */
export function issuesNotIn(issues: readonly Issue[], known: readonly Issue[]): Issue[] {
  // An id starts with "[", so it is no key of `Object.prototype`.
  const counts: Record<string, number> = {};
  for (const id of known.map(idOf)) counts[id] = (counts[id] ?? 0) + 1;
  return issues.filter((issue) => !(counts[idOf(issue)]-- > 0));
}

/** Calls `call` and logs what it throws, so that one failing listener does not stop the others. */
export function callAndLogErrors(call: () => void): void {
  try {
    call();
  } catch (error) {
    console.error(error);
  }
}
