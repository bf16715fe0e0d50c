// What readers do with the issues that they find: show positions, drop repeats, and read past them.
import { MAX_ISSUES } from "../core/_context.ts";
import type { Reading, Recovered } from "../core/_impl.ts";
import { copyIssue, type Hidden } from "../core/_issue.ts";
import { DefaultedError, type Issue } from "../core/error.ts";

/**
 * An error whose message also has each issue's line and column, and its source unless `action`
 * already names that. `DefaultedError` does not do this itself, to keep a JSON-only bundle small.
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

/**
 * Keeps the first issue at each path. A number that is too large, say, is reported by the format
 * and then again by its type as missing, and only the first issue gives the cause.
 */
export function firstAtEachPath(issues: readonly Issue[]): Issue[] {
  if (issues.length < 2) return [...issues];
  const seen = new Set<string>();
  return issues.filter(({ path }) => {
    const place = JSON.stringify(path);
    return !seen.has(place) && seen.add(place);
  });
}

/** One attempt to read a list of name and text pairs, such as URL parameters or variables. */
export interface Pass<Pair> {
  read(context: Reading): unknown;
  /** The pairs to drop for a bad entry. A JSON pair that also holds good entries is kept. */
  pairsOf(recovered: Recovered): Pair[];
  /** Adds detail to an issue, such as the name of the variable that caused it. */
  explain?(issue: Issue): Issue;
}

/**
 * Reads `pairs`. With `onIssue`, drops the bad ones and reads again. So if `tag=x` is the only pair
 * of a list and is bad, the list is missing and gets its default, and does not become `[]`.
 */
export function readPairs<Pair>(
  pairs: readonly Pair[],
  passOver: (pairs: readonly Pair[]) => Pass<Pair>,
  context: Reading,
): unknown {
  const { read, pairsOf, explain = (issue) => issue } = passOver(pairs);
  const explained = (issues: readonly Issue[]): Issue[] => firstAtEachPath(issues).map(explain);
  const reading: Reading = { ...context, issues: [], recovered: context.recovered && [] };
  let value;
  try {
    value = read(reading);
  } catch (error) {
    if (!(error instanceof DefaultedError)) throw error;
    throw new DefaultedError(context.action, explained(error.issues));
  }
  context.issues.push(...explained(reading.issues));
  if (context.issues.length) return;

  const found = (reading.recovered ?? []).map((entry) => ({ entry, pairs: pairsOf(entry) }));
  const bad = new Set(found.flatMap(({ pairs }) => pairs));
  for (const { entry, pairs } of found) {
    // The next read finds an issue inside a kept pair again, so do not report it twice.
    if (bad.size && !pairs.length) continue;
    context.recovered!.push({ ...entry, issues: explained(entry.issues) });
  }
  if (!bad.size) return value;
  value = readPairs(pairs.filter((pair) => !bad.has(pair)), passOver, context);
  // A required key may be missing because its bad pair was dropped. Report that cause first.
  if (context.issues.length && context.recovered!.length) {
    context.issues.unshift(context.recovered!.splice(0)[0].issues[0]);
  }
  return value;
}
