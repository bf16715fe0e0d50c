import { DefaultedError, type Issue } from "../core/error.ts";

/** An error whose message shows the lines and columns too. Bundles that have none do not pay. */
export function errorWithLines(action: string, issues: readonly Issue[]): DefaultedError {
  const shown = issues.map(({ path, message, line, column }) => ({
    path,
    message: line ? `${message} (line ${line}, column ${column})` : message,
  }));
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
