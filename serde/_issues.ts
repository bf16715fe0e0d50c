import { MAX_ISSUES } from "../core/_context.ts";
import { copyIssue, type Hidden } from "../core/_issue.ts";
import { DefaultedError, type Issue } from "../core/error.ts";

/**
 * An error whose message also shows where each issue is: its source, unless `action` names that,
 * and its line and column. The class itself does not, to keep a bundle that has no lines small.
 */
export function locatedError(action: string, all: readonly Issue[]): DefaultedError {
  const issues = all.slice(0, MAX_ISSUES);
  const shown = issues.map((issue: Issue & Hidden) => {
    const { message, source = "", line, column } = issue;
    const isNamed = issue.namesSource || action.endsWith(source);
    const where = [!isNamed && source, line && `line ${line}, column ${column}`].filter(Boolean);
    return where.length ? copyIssue(issue, { message: `${message} (${where.join(", ")})` }) : issue;
  });
  return Object.assign(new DefaultedError(action, shown), { issues });
}

/** What a format could not resolve goes on to fail its type too. The first issue says why. */
export function firstAtEachPath(issues: readonly Issue[]): Issue[] {
  if (issues.length < 2) return [...issues];
  const seen = new Set<string>();
  return issues.filter(({ path }) => {
    const place = JSON.stringify(path);
    return !seen.has(place) && seen.add(place);
  });
}
