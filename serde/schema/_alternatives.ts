import type { Impl } from "../../core/_impl.ts";
import { maybe } from "../../core/_maybe.ts";
import { get } from "../../core/_objects.ts";
import { literals } from "../../derive/_literals.ts";
import { variants } from "../../derive/_variants.ts";
import { requiredBy } from "./_conditions.ts";
import type { Schema } from "./_refs.ts";
import { choice } from "./_types.ts";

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
 * The type of a schema library's union. A library fills in defaults inside one, which a validator
 * does not under `anyOf`. It is modelled as far as the data tells its members apart.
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

/** An enum, where one of `tags` is a required key that has other strings in each member. */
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
