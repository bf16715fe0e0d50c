// The types that only imported schemas need: mixed JSON types, unions, dependent keys and infinite
// defaults.
import { expected, fail } from "../../core/_context.ts";
import { equal, equalPlain } from "../../core/_equal.ts";
import type { Impl, Struct, Writing } from "../../core/_impl.ts";
import { maybe } from "../../core/_maybe.ts";
import { type Dict, get, isPlain, put, same } from "../../core/_objects.ts";
import { plain } from "../../core/_plain.ts";
import { presetTo } from "../../core/_scalar.ts";
import { at, type Step, write, writeOrOmit } from "../../core/_walk.ts";
import { writtenStruct } from "../../core/_wrappers.ts";
import { integer } from "../../core/integer.ts";
import { whole } from "../../derive/_default.ts";
import { literals } from "../../derive/_literals.ts";
import { MISSING } from "../../derive/_struct.ts";
import { variants } from "../../derive/_variants.ts";
import { requiredBy, type Schema } from "./_keywords.ts";
import { refined } from "./library/_refined.ts";

/** What a schema allows for a value that may have more than one JSON type. */
export interface Choices {
  /** The allowed JSON types, such as "string" and "null", if the schema limits them. */
  kinds?: string[];
  values?: unknown[];
  object?: Impl;
  array?: Impl;
}

export function kindsOf(value: unknown): string[] {
  if (Number.isInteger(value)) return ["integer", "number"];
  return [value === null ? "null" : Array.isArray(value) ? "array" : typeof value];
}

/**
 * The message for a missing section whose keys all have defaults. People expect it to be filled in,
 * but schema libraries do so only if the section has a default too.
 */
export function missingSection(emptyDefault: string): string {
  return `${MISSING}; to fill in this section's defaults, declare it with ${emptyDefault}`;
}

/** A double holds this many decimal digits exactly. A longer number may have been rounded. */
const EXACT_DIGITS = 15;

/** JSON Schema's `integer`, which unlike `integer()` may be as large as `1e18`. */
export function wholeNumber(): Impl {
  const safe = integer() as Impl;
  const check: Impl["encode"] = (value, context) =>
    Number.isInteger(value) && Number((value as number).toPrecision(EXACT_DIGITS)) === value
      ? value
      : safe.encode(value, context);
  return { ...safe, encode: check, decode: check };
}

/** The type of a value with several allowed JSON types. Objects and arrays may have a type each. */
export function choice({ kinds, values, object, array }: Choices): Impl {
  const anything = plain();
  const typeOf = (value: unknown): Impl =>
    (Array.isArray(value) ? array : isPlain(value) ? object : undefined) ?? anything;
  const convert = (method: "encode" | "decode"): Impl["encode"] => (input, context) => {
    if (kinds && !kindsOf(input).some((kind) => kinds.includes(kind))) {
      return expected(context, `a value of type ${kinds.join(" or ")}`, input);
    }
    const result = typeOf(input)[method](input, context);
    const value = method === "encode" ? input : result;
    return values && !values.some((allowed) => equalPlain(value, allowed))
      ? fail(context, `expected one of ${values.map((x) => JSON.stringify(x)).join(", ")}`)
      : result;
  };
  const zeros: Dict = { string: "", number: 0, integer: 0, boolean: false };
  function initial(): unknown {
    if (values?.length) return structuredClone(values[0]);
    if (object && writtenStruct(object)?.fields.length && (kinds?.includes("object") ?? true)) {
      return object.default();
    }
    if (!kinds || kinds.includes("null")) return null;
    if (kinds[0] === "object") return object?.default() ?? {};
    return kinds[0] === "array" ? [] : zeros[kinds[0]] ?? null;
  }
  return {
    kind: "choice",
    kinds,
    pick: typeOf,
    default: initial,
    isDefaulted: (value) => equal(typeOf(value), value, initial()),
    equals: (a, b) => equal(typeOf(b), a, b),
    encode: convert("encode"),
    decode: convert("decode"),
  };
}

/**
 * `struct`, which also writes a field at its default if a key in the field's `neededBy` is written.
 */
export function withNeeds(struct: Struct): Impl {
  const encodeBy = (step: Step<Writing>) => (value: unknown, context: Writing): unknown => {
    const data = step(struct, value, context) as Dict | undefined;
    const written = new Set(Object.keys(data ?? {}));
    for (const other of written) {
      for (const { key, type, neededBy } of struct.fields) {
        if (!neededBy?.includes(other) || written.has(key)) continue;
        const child = get(value as Dict, key);
        put(
          data!,
          key,
          at(key, write, type, child === undefined ? type.default() : child, context),
        );
        written.add(key);
      }
    }
    return data;
  };
  return refined(struct, {
    rebase: (value, cascade) => cascade(struct, value),
    encode: encodeBy(write),
    encodeOrOmit: encodeBy(writeOrOmit),
  });
}

/**
 * `type`, which refuses to spell out `initial`, a default such as `Infinity`: the schema's library
 * refuses the string "Infinity". That string is still read, since releases have stored it.
 */
export function refusingDefault(type: Impl, initial: number): Impl {
  // The actions, such as "update YAML", that have read the string. An edit reads its text and then
  // writes the whole value under one action, and must not fail over a string that the text already
  // had.
  const editsThatHaveIt = new Set<string>();
  return refined(type, {
    decode(data, context) {
      if (data === String(initial)) editsThatHaveIt.add(context.action);
      return type.decode(data, context);
    },
    encodeOrOmit: undefined,
    encode: (value, context) =>
      same(value, initial) && !context.nonFinite && !editsThatHaveIt.has(context.action)
        ? fail(context, `the schema has ${initial} only as the default of a missing key; unset it`)
        : write(type, value, context),
  });
}

/**
 * `type` with an infinity as its default. Schemas refuse "Infinity", so it is left out even with
 * `keepDefaults`.
 */
export function withUnwrittenDefault(type: Impl, value: number): Impl {
  return whole(refusingDefault(type, value), {
    ...presetTo(value),
    encodeOrOmit: (other, context) => same(other, value) ? undefined : write(type, other, context),
  });
}

/** The values that a schema lists, if it does. */
export function valuesOf(schema: Schema | undefined): unknown[] | undefined {
  return schema && "const" in schema ? [schema.const] : schema?.enum;
}

function areNames(values: unknown[] | undefined): values is string[] {
  return !!values?.length && values.every((value) => typeof value === "string");
}

function spellingsOf(names: string[]): Map<string, string> {
  return new Map(names.map((name) => [name, name]));
}

/** An enum where `values` are all strings. */
export function namesOf(values: unknown[] | undefined): Impl | undefined {
  return areNames(values) ? literals(spellingsOf(values), values[0]) : undefined;
}

/**
 * The type of a schema library's union. Unlike a validator with `anyOf`, a library fills in
 * defaults inside a union. Members get their own types where `null`, a name or a tag tells them
 * apart, and are otherwise treated as plain JSON.
 */
export function alternatives(members: Schema[], typeOf: (member: Schema) => Impl): Impl {
  const present = members.filter((member) => member.type !== "null");
  const inner = present.length === 1
    ? typeOf(present[0])
    : namesOf(present.flatMap(valuesOf)) ?? tagged(present, typeOf);
  if (inner) return present.length < members.length ? maybe(inner, null) : inner;
  const kinds = [...new Set(members.flatMap((member) => member.type))];
  if (!kinds.every((kind) => kind !== undefined)) return choice({});
  const lists = members.filter(({ type }) => [type].flat().includes("array"));
  return choice({ kinds, array: lists.length === 1 ? typeOf(lists[0]) : undefined });
}

function tagged(members: Schema[], typeOf: (member: Schema) => Impl): Impl | undefined {
  const namesIn = (member: Schema, tag: string): unknown[] | undefined =>
    requiredBy(member).includes(tag)
      ? valuesOf(Object(get(member.properties ?? {}, tag)))
      : undefined;
  return taggedBy(requiredBy(members[0] ?? {}), members, namesIn, typeOf);
}

/** A tagged enum, if one of `tags` is a required key whose string values differ in every member. */
export function taggedBy<Member>(
  tags: string[],
  members: Member[],
  namesIn: (member: Member, tag: string) => unknown[] | undefined,
  typeOf: (member: Member) => Impl,
): Impl | undefined {
  for (const tag of tags) {
    const names = members.flatMap((member) => namesIn(member, tag));
    if (!areNames(names) || new Set(names).size < names.length) continue;
    const structs = new Map(
      members.flatMap((member) => namesIn(member, tag)!.map((name) => [name, typeOf(member)])),
    );
    const forms = { tag, names: literals(spellingsOf(names), names[0]), newtypes: new Set() };
    return variants(forms, structs, names[0]);
  }
}
