import type { Issue } from "../core/error.ts";

/** What a format could not resolve goes on to fail its type too. The first issue says why. */
export function firstAtEachPath(issues: readonly Issue[]): Issue[] {
  const seen = new Set<string>();
  return issues.filter(({ path }) => {
    const place = JSON.stringify(path);
    return !seen.has(place) && seen.add(place);
  });
}
