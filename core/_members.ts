// How a union finds the member that reads or writes an input.
import { fail, report } from "./_context.ts";
import type { Converting, Impl, Reading, Recovered } from "./_impl.ts";
import { copyIssue } from "./_issue.ts";
import { attempt, type Trial } from "./_trial.ts";
import { read, type Step } from "./_walk.ts";
import { showPath } from "./error.ts";

interface Outcome extends Trial {
  /** Everything that the outcome depends on, beside the input. */
  label: unknown[];
  recovered?: Recovered[];
}

/** One input is met under few settings, but a shared object may be at any number of paths. */
const OUTCOMES_KEPT = 8;

/**
 * Runs `work` once for each input and place. Members of a recursive union try the same children
 * over again, which would otherwise double the work at each level.
 */
export function once(
  work: (input: unknown, context: Reading) => unknown,
  input: unknown,
  context: Reading,
): unknown {
  const { trials, nodes, unknownKeys, path } = context;
  if (typeof input !== "object") return work(input, context);
  if (!trials) return work(input, { ...context, trials: new Map() });
  const label = [work, nodes, unknownKeys, !context.recovered, ...path];
  const known = trials.get(input) as Outcome[] | undefined ?? [];
  let outcome = known.find((other) =>
    other.label.length === label.length && other.label.every((part, i) => part === label[i])
  );
  if (!outcome) {
    const found = { issues: [], recovered: context.recovered && [] };
    outcome = { label, ...found, result: work(input, { ...context, ...found }) };
    trials.set(input, [outcome, ...known].slice(0, OUTCOMES_KEPT));
  }
  report(context, outcome.issues.map((issue) => copyIssue(issue, { path: [] })));
  for (const entry of outcome.recovered ?? []) context.recovered!.push(entry);
  return outcome.result;
}

export function noMember(trials: Trial[], context: Converting): undefined {
  const reasons = trials.map(({ issues: [{ path, message }] }, index) => {
    const place = showPath(path.slice(context.path.length)).slice(1);
    const reason = message.length > 200 ? message.slice(0, 200) + "..." : message;
    return `(${index + 1}) ${place && place + ": "}${reason}`;
  });
  return fail(context, `no member of the union fits: ${reasons.join("; ")}`);
}

/** Tries `members` until one has no issues, which is then the last of the result. */
export function tryEach<C extends Converting>(
  step: Step<C>,
  members: readonly Impl[],
  input: unknown,
  context: C,
): Trial[] {
  const trials = [];
  for (const member of members) {
    const trial = attempt(step, member, input, context);
    trials.push(trial);
    if (!trial.issues.length) break;
  }
  return trials;
}

/** A member that fits as the data stands goes before one that has to drop keys or bend scalars. */
export function readMember(members: readonly Impl[], data: unknown, context: Reading): unknown {
  const nodes = context.nodes?.strict ?? context.nodes;
  const unknownKeys = context.unknownKeys === "reject" ? "reject" : undefined;
  const trials = tryEach<Reading>(read, members, data, { ...context, nodes, unknownKeys });
  if (!trials.at(-1)!.issues.length) return trials.at(-1)!.result;

  if (nodes !== context.nodes || unknownKeys !== context.unknownKeys) {
    const nearestFirst = [...members.keys()]
      .sort((a, b) => trials[a].issues.length - trials[b].issues.length);
    for (const index of nearestFirst) {
      trials[index] = attempt(read, members[index], data, context);
      if (!trials[index].issues.length) return trials[index].result;
    }
  }

  const nearest = context.recovered && nearestInPart(members, data, context);
  if (!nearest) return noMember(trials, context);
  for (const entry of nearest.recovered) context.recovered!.push(entry);
  return nearest.result;
}

/** What is read by the first of the members that leave out the fewest entries. */
function nearestInPart(
  members: readonly Impl[],
  data: unknown,
  context: Reading,
): Trial & { recovered: Recovered[] } | undefined {
  return members
    .map((member) => {
      const found = { issues: [], recovered: [], moves: undefined };
      return { ...found, result: read(member, data, { ...context, ...found }) };
    })
    .filter(({ issues }) => !issues.length)
    .sort((a, b) => a.recovered.length - b.recovered.length)[0];
}
