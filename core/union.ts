import { fail, report } from "./_context.ts";
import { asImpls, flawed, invalid, placeAll, refuseDefault, wrapParentOf } from "./_definition.ts";
import { equal } from "./_equal.ts";
import type { Converting, Copying, Impl, Of, Reading, Recovered, Writing } from "./_impl.ts";
import { copyIssue } from "./_issue.ts";
import { isBareValue } from "./_scalar.ts";
import { attempt, fits, type Trial } from "./_trial.ts";
import { read, type Step, write } from "./_walk.ts";
import { showPath } from "./error.ts";
import type { Infer, Type } from "./type.ts";

/**
 * A value of any of `members`. Its default is the first member's. It is written as the first
 * member that fits, defaults included; if that would read back as another value, writing fails.
 * For objects that carry a tag, `defineEnum` writes less and gives better errors.
 *
 * @example `true` is not `1`
 * ```ts
 * import assert from "node:assert/strict";
 * import { boolean, defineStruct, field, number, toJson, union } from "@defaulted/defaulted";
 *
 * const Build = defineStruct({ jobs: field(union([number(), boolean()]), { default: 1 }) });
 *
 * assert.equal(toJson(Build, { jobs: true }), '{"jobs":true}');
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function union<const Members extends readonly [Type<unknown>, ...Type<unknown>[]]>(
  members: Members,
): Type<Infer<Members[number]>> {
  if (Array.isArray(members) && members.some(isBareValue)) {
    invalid(
      "a union's members are types; for one of some values, write defineEnum([...], options)",
    );
  }
  const types = asImpls("union", members);
  refuseDefault("union", arguments, "types");
  return (types.length ? unionOf(types) : flawed("a union needs a member")) as never;
}

/**
 * The context for writing a union's member. Defaults are kept, and dates and bigints become
 * strings, because the result is read back as plain data to see whether an earlier member would
 * accept it.
 */
export function insideUnion(context: Writing): Writing {
  return { ...context, keepDefaults: true, dates: false, bigints: false };
}

/** The `copy` of the union that `getUnion` returns: the member that writes a value copies it. */
export function copyByMember(getUnion: () => Of<"union">): Copying["copy"] {
  return (value, context, copy) => {
    const type = getUnion();
    write(type, value, context);
    // `pick` finds no member where a nested union would read the value back as a different one.
    const member = type.pick(value) ??
      type.members.find((member) => !attempt(write, member, value, context).issues.length);
    return member && copy(member, value, context);
  };
}

export function unionOf(members: readonly Impl[]): Impl {
  // Unknown keys are rejected at first: a struct that ignores them fits any object, and would take
  // the values of a later member.
  const pick = (value: unknown): Impl | undefined =>
    members.find((member) => fits(member, value, "reject")) ??
      members.find((member) => fits(member, value));

  function encode(value: unknown, context: Writing): unknown {
    const whole = insideUnion(context);
    let trials = tryEach<Writing>(write, members, value, { ...whole, unknownKeys: "reject" });
    if (trials.at(-1)!.issues.length && context.unknownKeys !== "reject") {
      trials = tryEach(write, members, value, whole);
    }
    const { result, issues } = trials.at(-1)!;
    if (issues.length) return noMember(trials, context);
    if (context.isDryRun) return result;
    // Reading tries the members in order, so only an earlier one could misread the data.
    const earlier = members.slice(0, trials.length - 1);
    const reading: Reading = { ...context, unknownKeys: undefined };
    const earlierRead = tryEach(read, earlier, result, reading).find(({ issues }) =>
      !issues.length
    );
    return earlierRead && !equal(type, earlierRead.result, value)
      ? fail(context, "would read back as another value, of an earlier member of the union")
      : result;
  }

  const decode = (data: unknown, context: Reading): unknown => readMember(members, data, context);

  const [first] = members;
  const type: Of<"union"> = {
    kind: "union",
    members,
    pick,
    of: unionOf,
    copy: copyByMember(() => type),
    placeIn: placeAll(members),
    wrapParent: wrapParentOf(members),
    default: first.default,
    isDefaulted: (value) =>
      first.preset !== undefined && value === first.preset ||
      fits(first, value, "reject") && first.isDefaulted(value),
    equals(a, b) {
      if (a === b) return true;
      const member = pick(b);
      return !!member && member === pick(a) && equal(member, a, b);
    },
    encode: (value, context) => once(encode, value, context),
    decode: (data, context) => once(decode, data, context),
  };
  return type;
}

interface Outcome extends Trial {
  /** The cache key: everything that the outcome depends on, other than the input. */
  label: unknown[];
  recovered?: Recovered[];
}

/** Limits the cache for one input, since a shared object may appear at any number of paths. */
const OUTCOMES_KEPT = 8;

/**
 * Runs `work`, caching its result by input and path. The members of a recursive union each try the
 * same children, which would otherwise double the work at each level.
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

/** Tries `members` in order, and stops at the first that has no issues. Returns all the trials. */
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

/**
 * Reads `data` as one of `members`. An exact fit is preferred to a member that has to ignore
 * unknown keys or reinterpret a scalar, such as YAML's `1` as a string.
 */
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

  const nearest = context.recovered && readWithFewestLosses(members, data, context);
  if (!nearest) return noMember(trials, context);
  for (const entry of nearest.recovered) context.recovered!.push(entry);
  return nearest.result;
}

/** With `onIssue`: reads `data` as the member that has to leave out the fewest bad entries. */
function readWithFewestLosses(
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
