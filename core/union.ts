import { type Context, fail, read, type Step, write } from "./_context.ts";
import { asImpl, checkAll, flawed } from "./_definition.ts";
import { equal } from "./_equal.ts";
import type { Impl } from "./_impl.ts";
import { attempt, fits, type Trial } from "./_trial.ts";
import { showPath } from "./error.ts";
import type { Infer, Type } from "./type.ts";

/** Outcomes by input, shared by the unions inside one union. */
type Memo = Map<unknown, { label: unknown[]; trial: Trial }[]>;

/**
 * Runs `work` once for each input and place. Members of a recursive union try the same children
 * over again, which would otherwise double the work at each level.
 */
function once(
  work: (input: unknown, context: Context) => unknown,
  input: unknown,
  context: Context & { memo?: Memo },
): unknown {
  const { memo } = context;
  if (typeof input !== "object") return work(input, context);
  if (!memo) return work(input, { ...context, memo: new Map() } as Context);
  const label = [work, context.exact, context.unknownKeys, ...context.path];
  const known = memo.get(input) ?? [];
  let trial = known.find((entry) =>
    entry.label.length === label.length && entry.label.every((part, i) => part === label[i])
  )?.trial;
  if (!trial) {
    const issues: Trial["issues"] = [];
    trial = { result: work(input, { ...context, issues }), issues };
    memo.set(input, [{ label, trial }, ...known.slice(0, 7)]);
  }
  for (const { message } of trial.issues) fail(context, message);
  return trial.result;
}

function noMember(trials: Trial[], context: Context): undefined {
  const reasons = trials.map(({ issues: [{ path, message }] }, index) => {
    const place = showPath(path.slice(context.path.length)).slice(1);
    const reason = message.length > 200 ? message.slice(0, 200) + "..." : message;
    return `(${index + 1}) ${place && place + ": "}${reason}`;
  });
  return fail(context, `no member of the union fits: ${reasons.join("; ")}`);
}

/** Tries `members` until one has no issues, which is then the last of the result. */
function tryEach(step: Step, members: readonly Impl[], input: unknown, context: Context): Trial[] {
  const trials = [];
  for (const member of members) {
    const trial = attempt(step, member, input, context);
    trials.push(trial);
    if (!trial.issues.length) break;
  }
  return trials;
}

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
  const types = members.map((member) => asImpl(member));
  return (types.length ? unionOf(types) : flawed("a union needs a member")) as never;
}

function unionOf(members: readonly Impl[]): Impl {
  // A struct that ignores unknown keys fits any object, but must not swallow a later member's.
  const pick = (value: unknown): Impl | undefined =>
    members.find((member) => fits(member, value, true)) ??
      members.find((member) => fits(member, value));

  function encode(value: unknown, context: Context): unknown {
    let trials = tryEach(write, members, value, { ...context, keepDefaults: true, exact: true });
    if (trials.at(-1)!.issues.length && !context.exact) {
      trials = tryEach(write, members, value, { ...context, keepDefaults: true });
    }
    const { result, issues } = trials.at(-1)!;
    if (issues.length) return noMember(trials, context);
    // Only an earlier member can take the data for something else.
    const earlier = members.slice(0, trials.length - 1);
    const rival = tryEach(read, earlier, result, { ...context, unknownKeys: undefined })
      .find((trial) => !trial.issues.length);
    return rival && !equal(type, rival.result, value)
      ? fail(context, "would read back as another value, of an earlier member of the union")
      : result;
  }

  function decode(data: unknown, context: Context): unknown {
    // A member that fits as it stands goes before one that has to drop keys or bend scalars.
    const strict = context.unknownKeys === "reject" ? "reject" : undefined;
    const trials = tryEach(read, members, data, { ...context, exact: true, unknownKeys: strict });
    if (!trials.at(-1)!.issues.length) return trials.at(-1)!.result;
    if (context.exact || !context.adapt && context.unknownKeys === strict) {
      return noMember(trials, context);
    }
    const order = [...members.keys()]
      .sort((a, b) => trials[a].issues.length - trials[b].issues.length);
    for (const index of order) {
      const trial = trials[index] = attempt(read, members[index], data, context);
      if (!trial.issues.length) return trial.result;
    }
    return noMember(trials, context);
  }

  const [first] = members;
  const type: Impl = {
    kind: "union",
    members,
    pick,
    optional: members.some((member) => member.optional),
    check: checkAll(members),
    default: first.default,
    isDefaulted: (value) =>
      first.preset !== undefined && value === first.preset ||
      fits(first, value, true) && first.isDefaulted(value),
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
