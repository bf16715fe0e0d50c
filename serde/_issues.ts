// What readers do with the issues that they find: show positions, drop repeats, and read past them.
import { MAX_ISSUES } from "../core/_context.ts";
import type { Reading, Recovered } from "../core/_impl.ts";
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

/** One read of a list of pairs. */
export interface Pass<Pair> {
  read(context: Reading): unknown;
  /** The pairs that are nothing but an entry which was left out. */
  pairsOf(recovered: Recovered): Pair[];
  /** Adds to an issue what the pairs know of it. */
  explain?(issue: Issue): Issue;
}

/**
 * Reads `pairs`, and again without those that `onIssue` is told of. A section or a list exists only
 * through its pairs, so one whose pairs are all bad is missing, which is not the same as empty.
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
    // What is wrong inside a pair that stays is met again by the next read.
    if (bad.size && !pairs.length) continue;
    context.recovered!.push({ ...entry, issues: explained(entry.issues) });
  }
  if (!bad.size) return value;
  value = readPairs(pairs.filter((pair) => !bad.has(pair)), passOver, context);
  // A required section may be missing now, and the cause of that is a pair which was left out.
  if (context.issues.length && context.recovered!.length) {
    context.issues.unshift(context.recovered!.splice(0)[0].issues[0]);
  }
  return value;
}
