import { copyIssue, newIssue } from "../core/_issue.ts";
import type { DefaultedError, Issue } from "../core/error.ts";
import { locatedError } from "../serde/_issues.ts";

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

/** `issue`, from `source` unless it has a source of its own. */
export function withSource(issue: Issue, source: string): Issue {
  return issue.source === undefined ? copyIssue(issue, { source }) : issue;
}

/** A required key that is bad is missing too, which need not be said. */
export function withoutRedundant(issues: readonly Issue[]): Issue[] {
  const isMissing = ({ kind }: Issue): boolean => kind === "missing";
  if (!issues.some(isMissing)) return [...issues];
  const bad = new Set(issues.filter((x) => !isMissing(x)).map(({ path }) => JSON.stringify(path)));
  return issues.filter((issue) => !isMissing(issue) || !bad.has(JSON.stringify(issue.path)));
}

/** An edit shifts lines and indexes and moves sections, so a problem is known by its own key. */
function idOf({ source, path, message }: Issue): string {
  return JSON.stringify([source, message, path.findLast((key) => typeof key === "string")]);
}

/** Those of `issues` that are not among the `known` ones. */
export function issuesNotIn(issues: readonly Issue[], known: readonly Issue[]): Issue[] {
  const counts = new Map<string, number>();
  for (const id of known.map(idOf)) counts.set(id, (counts.get(id) ?? 0) + 1);
  return issues.filter((issue) => {
    const left = counts.get(idOf(issue)) ?? 0;
    counts.set(idOf(issue), left - 1);
    return left <= 0;
  });
}
