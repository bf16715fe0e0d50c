// Imports zod's unions and nullables, as enums where possible.
import { expected, fail } from "../../../core/_context.ts";
import { wrapParentOf } from "../../../core/_definition.ts";
import { equal } from "../../../core/_equal.ts";
import type { Impl, Of, Reading, Writing } from "../../../core/_impl.ts";
import { newIssue } from "../../../core/_issue.ts";
import { maybe } from "../../../core/_maybe.ts";
import { get } from "../../../core/_objects.ts";
import { plain } from "../../../core/_plain.ts";
import { snapshot } from "../../../core/_snapshot.ts";
import { attempt, type Trial } from "../../../core/_trial.ts";
import { read, write } from "../../../core/_walk.ts";
import {
  copyByMember,
  insideUnion,
  noMember,
  once,
  readMember,
  tryEach,
} from "../../../core/union.ts";
import { kindsOf, namesOf, taggedBy } from "../_types.ts";
import { keepingInputs } from "../library/_containers.ts";
import { identityOf, looksSame } from "../library/_content.ts";
import { readBack, refined, scratchContext, untyped } from "../library/_refined.ts";
import { listed, nothing } from "./_leaves.ts";
import {
  accepted,
  chainOf,
  checksOf,
  computes,
  defOf,
  type Importer,
  type Zod,
} from "./_schema.ts";
import { alters, converts } from "./_transforms.ts";

/**
 * The members of `schema`, with nested unions flattened unless they are exclusive or have checks.
 */
function membersOf(schema: Zod): Zod[] {
  return defOf(schema).options.flatMap((option) => {
    const { type, inclusive, discriminator } = defOf(option);
    const isPlain = type === "union" && (inclusive !== false || discriminator);
    return isPlain && !checksOf(option).length ? membersOf(option) : [option];
  });
}

/** The values of a schema that does nothing but list them. */
function valuesOf(schema: Zod | undefined): unknown[] | undefined {
  const isList = schema && ["literal", "enum"].includes(defOf(schema).type);
  return isList && !checksOf(schema).length ? [...schema._zod.values!] : undefined;
}

/** A tagged enum, if all members are objects and one key has different strings in each. */
function tagged(members: Zod[], importer: Importer): Impl | undefined {
  const isObject = (member: Zod): boolean =>
    defOf(member).type === "object" && !checksOf(member).some(alters);
  if (!members.length || !members.every(isObject)) return;
  return taggedBy(
    Object.keys(defOf(members[0]).shape),
    members,
    (member, tag) => valuesOf(get(defOf(member).shape, tag) as Zod),
    (member) => importer.typeOf(member),
  );
}

export function nullableOf(inner: Zod, importer: Importer): Impl {
  const type = maybe(importer.typeOf(inner), null);
  // The wrapper lets a layer tell a transform's `undefined` from a real `null`.
  return computes(inner) ? refined(type, {}) : type;
}

export function unionFrom(schema: Zod, importer: Importer): Impl {
  const members = membersOf(schema);
  const present = members.filter((member) => defOf(member).type !== "null");
  const takesNull = (member: Zod): boolean => computes(member) || !!accepted(member, null);
  const names = present.flatMap(valuesOf);
  const simple = present.length === 1 && !takesNull(present[0])
    ? importer.typeOf(present[0])
    : new Set(names).size === names.length && namesOf(names) || tagged(present, importer);
  if (simple) return present.length < members.length ? maybe(simple, null) : simple;
  if (members.every(valuesOf) && defOf(schema).inclusive !== false) return listed(schema);
  return firstOf(schema, importer);
}

const WRITTEN_KINDS: Record<string, string> = {
  string: "string",
  template_literal: "string",
  number: "number",
  boolean: "boolean",
  null: "null",
  object: "object",
  record: "object",
  array: "array",
  tuple: "array",
  set: "array",
};

/** The kind of data that `member` reads, where it is just one. */
function kindOf(member: Zod): string | undefined {
  const chain = chainOf(member).map(defOf);
  const takesMore = chain.some(({ type, coerce }) =>
    coerce || ["catch", "nullable", "success"].includes(type)
  );
  return takesMore ? undefined : get(WRITTEN_KINDS, chain.at(-1)!.type) as string | undefined;
}

/** A union that reads data as the first member that zod accepts it for. */
function firstOf(schema: Zod, importer: Importer): Impl {
  const isExclusive = defOf(schema).inclusive === false && !defOf(schema).discriminator;
  const options = isExclusive ? defOf(schema).options : membersOf(schema);
  // An earlier member may accept the written form of a later member's value. The remembered input
  // is then written instead.
  const memory = converts(schema) ? importer.memoryOf(schema, "kind") : undefined;
  const members = options.map((option) => importer.typeOf(option));
  const strictMembers = options.map((option) => importer.strict.typeOf(option));
  const kinds = options.map(kindOf);

  /**
   * Whether `data` has a member's type and fails only a refinement. YAML's `0` is then read as a
   * number for `z.number().positive()`, and not as the string "0" for another member.
   */
  function onlyBreaksRefinement(data: unknown, context: Reading): boolean {
    const nodes = context.nodes?.strict;
    if (!nodes || importer.validate) return false;
    const fitsOneOf = (types: Impl[]): boolean =>
      tryEach<Reading>(read, types, data, { ...context, nodes, recovered: undefined })
        .some(({ issues }) => !issues.length);
    return !fitsOneOf(strictMembers) && fitsOneOf(members);
  }

  function decode(data: unknown, context: Reading): unknown {
    const raw = untyped(data, context);
    if (!raw.issues.length) {
      const takes = (option: Zod): boolean => !!accepted(option, snapshot(raw.result));
      const index = options.findIndex(takes);
      if (isExclusive && importer.validate && options.slice(index + 1).some(takes)) {
        return fail(context, "more than one member of the exclusive union fits");
      }
      if (index >= 0) {
        const nodes = context.nodes?.strict;
        const value = read(members[index], data, nodes ? { ...context, nodes } : context);
        memory?.note(value, raw.result, context);
        return value;
      }
    }
    if (onlyBreaksRefinement(data, context)) return readMember(members, data, context);
    // zod refused the data, but it does not know our written forms, such as a string for a date or
    // a list for a set. So the imported members are tried.
    const strict = attempt((_, x, c) => readMember(strictMembers, x, c), type, data, context);
    if (!strict.issues.length) return strict.result;
    if (context.nodes || raw.issues.length) return readMember(members, data, context);
    const near = members.filter((_, i) => !kinds[i] || kindsOf(raw.result).includes(kinds[i]));
    if (near.length) {
      return near.length > 1 ? readMember(members, data, context) : read(near[0], data, context);
    }
    return expected(context, `a value of type ${[...new Set(kinds)].join(" or ")}`, raw.result);
  }

  /** Tries the members in order, and stops at the first whose output reads back as `value`. */
  function trials(value: unknown, context: Writing): (Trial & { member: Impl })[] {
    const found = [];
    for (const unknownKeys of new Set(["reject", context.unknownKeys] as const)) {
      found.length = 0;
      for (const member of members) {
        const trial = attempt(write, member, value, { ...insideUnion(context), unknownKeys });
        found.push({ ...trial, member });
        if (trial.issues.length) continue;
        // What `redact` writes has masks in it, and is never read back.
        if (context.mask || readsAs(trial.result, value, member, context)) return found;
        trial.issues.push(
          newIssue("invalid", [...context.path], "would read back as another value"),
        );
      }
    }
    return found;
  }

  function readsAs(data: unknown, value: unknown, member: Impl, context: Writing): boolean {
    const back = readBack(type, data, context);
    if (back.issues.length) return false;
    // Also compare with the member's own reading, which fills in defaults and drops undeclared
    // keys.
    return looksSame(back.result, value) ||
      looksSame(back.result, readBack(member, data, context).result);
  }

  function encode(value: unknown, context: Writing): unknown {
    const all = trials(value, context);
    if (all.length && !all.at(-1)!.issues.length) return all.at(-1)!.result;
    const known = memory?.recall(value, context);
    if (!known) return noMember(all, context);
    return context.mask ?? write(plain(), known.input, context);
  }

  function pick(value: unknown): Impl | undefined {
    const last = trials(value, scratchContext()).at(-1);
    return last?.issues.length ? undefined : last?.member;
  }

  function equals(a: unknown, b: unknown): boolean {
    if (identityOf(a) === identityOf(b)) return true;
    const member = pick(b);
    return !!member && member === pick(a) && equal(member, a, b);
  }

  const [first = nothing()] = members;
  const type: Of<"union"> = {
    kind: "union",
    copy: copyByMember(() => type),
    members,
    pick,
    wrapParent: memory ? keepingInputs : wrapParentOf(members),
    equals,
    default: first.default,
    isDefaulted: (value) => first.isDefaulted(value) && equals(value, first.default()),
    encode: (value, context) => once(encode, value, context),
    decode: (data, context) => once(decode, data, context),
  };
  // The wrapper keeps `overridesOf` from rebuilding this as a plain union, which would mishandle
  // `null`.
  const source = (value: unknown): unknown => pick(value) && value;
  return refined(type, { conversion: memory && { copy: snapshot, source } });
}
