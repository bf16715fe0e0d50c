// Reads a list of name and text pairs, such as URL parameters or variables, past the bad ones.
import type { Reading, Recovered } from "../core/_impl.ts";
import { DefaultedError, type Issue } from "../core/error.ts";
import { firstAtEachPath } from "./_begin.ts";

/** One attempt to read the pairs. */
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
