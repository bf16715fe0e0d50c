// Recovery for an input that is a list of names and texts, such as a URL or the environment.
import type { Reading, Recovered } from "../core/_impl.ts";
import { DefaultedError, type Issue } from "../core/error.ts";
import { firstAtEachPath } from "./_issues.ts";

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
