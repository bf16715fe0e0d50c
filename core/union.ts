import { fail } from "./_context.ts";
import { asImpls, flawed, invalid, placeAll, refuseDefault, wrapParentOf } from "./_definition.ts";
import { equal } from "./_equal.ts";
import type { Impl, Reading, Writing } from "./_impl.ts";
import { noMember, once, readMember, tryEach } from "./_members.ts";
import { isBareValue } from "./_scalar.ts";
import { fits } from "./_trial.ts";
import { read, write } from "./_walk.ts";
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
 * How a member is written. Whether another would take its text for its own is judged from plain
 * data, so a format's own dates and integers are not used.
 */
export function insideUnion(context: Writing): Writing {
  return { ...context, keepDefaults: true, dates: false, bigints: false };
}

export function unionOf(members: readonly Impl[]): Impl {
  // A struct that ignores unknown keys fits any object, but must not swallow a later member's.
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
    // Only an earlier member can take the data for something else.
    const earlier = members.slice(0, trials.length - 1);
    const rival = tryEach<Reading>(read, earlier, result, { ...context, unknownKeys: undefined })
      .find((trial) => !trial.issues.length);
    return rival && !equal(type, rival.result, value)
      ? fail(context, "would read back as another value, of an earlier member of the union")
      : result;
  }

  const decode = (data: unknown, context: Reading): unknown => readMember(members, data, context);

  const [first] = members;
  const type: Impl = {
    kind: "union",
    members,
    pick,
    of: unionOf,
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
