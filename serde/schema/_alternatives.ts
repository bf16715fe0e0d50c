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

/** An enum where `values` are all strings. */
export function namesOf(values: unknown[] | undefined): Impl | undefined {
  if (!values?.length || !values.every((value) => typeof value === "string")) return;
  return literals(new Map(values.map((value) => [value, value])), values[0]);
}

/**
 * The type of a schema library's union. A library fills in defaults inside one, which a validator
 * does not under `anyOf`. It is modelled as far as the data tells its members apart.
 */
export function alternatives(members: Schema[], typeOf: (member: Schema) => Impl): Impl {
  const present = members.filter((member) => member.type !== "null");
  const inner = present.length === 1
    ? typeOf(present[0])
    : namesOf(present.flatMap((member) => valuesOf(member) ?? [0])) ?? tagged(present, typeOf);
  if (inner) return present.length < members.length ? maybe(inner, null) : inner;
  const kinds = members.flatMap((member) => member.type ?? "any");
  return choice({ kinds: kinds.includes("any") ? undefined : [...new Set(kinds)] });
}

/** An enum, where one required key has other strings in each member. */
function tagged(members: Schema[], typeOf: (member: Schema) => Impl): Impl | undefined {
  for (const tag of requiredBy(members[0] ?? {})) {
    const names = members.map((member) =>
      requiredBy(member).includes(tag) && valuesOf(Object(get(member.properties ?? {}, tag))) || [0]
    );
    const all = names.flat();
    if (!namesOf(all) || new Set(all).size < all.length) continue;
    const structs = new Map(
      members.flatMap((member, index) => names[index].map((name) => [name, typeOf(member)])),
    );
    const spellings = new Map((all as string[]).map((name) => [name, name]));
    return variants({ tag, spellings, newtypes: new Set() }, structs, all[0] as string);
  }
}
