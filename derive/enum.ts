import { invalid } from "../core/_definition.ts";
import type { Impl, Literal, Of } from "../core/_impl.ts";
import { get, isObject } from "../core/_objects.ts";
import { refuseMisspelt } from "../core/_suggest.ts";
import type { Type } from "../core/type.ts";
import {
  buildStruct,
  type Case,
  checkCase,
  checkDefinition,
  declaredFields,
  isFields,
  respell,
  separatorOf,
} from "./_declare.ts";
import { literals } from "./_literals.ts";
import { type Forms, tagField, variants } from "./_variants.ts";
import type { Field, Fields, Simplify, StructOf, ValueOf } from "./struct.ts";

const OPTIONS = [
  "default",
  "renameAll",
  "rename",
  "alias",
  "other",
  "tag",
  "content",
  "external",
  "renameAllFields",
];

/** Options for {@linkcode defineEnum}. */
export interface EnumOptions<Name extends Literal> {
  /** The default variant. */
  default: Name;
  /** How the names of the variants are spelt in the written form, by serde's names. */
  renameAll?: Case;
  /** How single variants are written, whatever `renameAll` says. */
  rename?: { readonly [N in Name]?: string };
  /** Other names that are read as a variant. */
  alias?: { readonly [N in Name]?: readonly string[] };
  /** The variant that an unknown name is read as. Whatever came with that name is dropped. */
  other?: Name;
}

/** Options for {@linkcode defineEnum} with variants that have fields. */
export interface TaggedOptions<Name extends Literal, Tag> extends EnumOptions<Name> {
  /** The key that names the variant. `"type"` unless given. */
  tag?: Tag;
  /** Writes the fields under this key, beside the tag: serde's adjacent tagging. */
  content?: string;
  /** Writes the fields under the variant's name: serde's external tagging. */
  external?: boolean;
  /** How the keys of the variants' fields are spelt in the written form. */
  renameAllFields?: Case;
}

/** The discriminated union of `Variants`. The final `infer` makes an editor show the members. */
export type EnumOf<Variants, Tag extends string> = {
  [Name in keyof Variants]: Simplify<
    & { [K in Tag]: Name extends number ? `${Name}` : Name }
    & (Variants[Name] extends Field ? StructOf<{ value: Type<ValueOf<Variants[Name]>> }>
      : StructOf<Variants[Name]>)
  >;
}[keyof Variants] extends infer Union ? Union : never;

/** The variants of an enum with fields, by name. */
export type Variants = { readonly [name: string]: Fields | Field };

/** The options that suit a definition: a list, the values of one, or variants. */
export type OptionsFor<D, Tag> = [D] extends [readonly (infer Value extends Literal)[]]
  ? EnumOptions<NoInfer<Value>>
  : [D] extends [Literal] ? EnumOptions<NoInfer<D>>
  : TaggedOptions<NoInfer<`${Exclude<keyof D, symbol>}`>, Tag>;

/** The values of an enum with that definition. */
export type ValuesFor<D, Tag extends string> = D extends readonly (infer Value)[] ? Value
  : D extends Literal ? D
  : EnumOf<D, Tag>;

/**
 * A union of strings or numbers, given a list of them, or else a discriminated union. Each of its
 * variants has fields, or one type whose value is under `value`. It is default when it is the
 * default variant and that variant's fields are default.
 *
 * @example A choice of strings
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineEnum } from "@defaulted/defaulted";
 *
 * const Theme = defineEnum(["light", "dark"], { default: "dark" });
 *
 * assert(Theme.isDefaulted("dark"));
 * ```
 *
 * @example The tag is written whenever the value is
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineEnum, integer, string, toJson } from "@defaulted/defaulted";
 *
 * const Status = defineEnum(
 *   { Idle: {}, Running: { task: string() }, Failed: integer() },
 *   { default: "Idle" },
 * );
 *
 * assert.equal(toJson(Status, { type: "Running", task: "" }), '{"type":"Running"}');
 * assert.equal(toJson(Status, { type: "Failed", value: 2 }), '{"type":"Failed","value":2}');
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function defineEnum<
  const Definition extends readonly Literal[] | Variants | Literal,
  const Tag extends string = "type",
>(
  // This is one signature, since with overloads a wrong option gives an error for each of them. The
  // second alternative is for an explicit type argument: `defineEnum<Theme>(themes, options)`.
  definition: Definition & object | readonly NoInfer<Definition & Literal>[],
  options: OptionsFor<Definition, Tag>,
): Type<ValuesFor<Definition, NoInfer<Tag>>> {
  const given = options as TaggedOptions<Literal, string> ?? {};
  const isList = Array.isArray(definition);
  const example = 'defineEnum(["a", "b"], { default: "a" })';
  if (!isList) checkDefinition(definition, `${example}, or give an object of variants`);
  refuseMisspelt("define a type", given, OPTIONS);
  if (given.default === undefined) invalid(`name the "default" variant, as in ${example}`);
  const names = namesOf(isList ? definition : Object.keys(definition), given);
  return (isList ? names : tagged(definition as Variants, names, given)) as never;
}

function namesOf(names: readonly Literal[], options: EnumOptions<Literal>): Of<"literal"> {
  const { default: initial, other, renameAll, rename = {}, alias = {} } = options;
  function variantNamed(name: unknown, option: string, found?: Literal): Literal {
    const hint = `use one of ${names.join(", ")}`;
    return found ?? invalid(`the "${option}" variant "${name}" does not exist; ${hint}`);
  }
  const byValue = (name: unknown, option: string): Literal =>
    variantNamed(name, option, names.find((other) => other === name));
  const byKey = (key: string, option: string): Literal =>
    variantNamed(key, option, names.includes(key) ? key : names.find((x) => String(x) === key));

  byValue(initial, "default");
  if (other != null) byValue(other, "other");
  checkCase("renameAll", renameAll);
  for (const [option, byVariant] of Object.entries({ rename, alias })) {
    if (!isObject(byVariant)) invalid(`"${option}" goes by variant, as in { Idle: ... }`);
  }
  for (const [key, spelling] of Object.entries(rename)) {
    byKey(key, "rename");
    if (typeof spelling !== "string") invalid('"rename" takes a string for each variant');
  }
  const aliases = Object.entries(alias).flatMap(([key, spellings]) => {
    const isList = Array.isArray(spellings) && spellings.every((x) => typeof x === "string");
    if (!isList) invalid('"alias" takes a list of strings for each variant');
    return spellings.map((spelling) => [spelling, byKey(key, "alias")] as const);
  });
  const spellings = new Map(
    names.map((name) => [name, get(rename, String(name)) as string ?? spell(name, renameAll)]),
  );
  return literals(spellings, initial, { aliases, other: other ?? undefined });
}

/**
 * Applies `renameAll` to a variant. As in serde, each capital starts a word: `HTTPGet` is
 * `h_t_t_p_get`.
 */
function spell(name: Literal, style?: Case): Literal {
  if (typeof name !== "string" && !Number.isFinite(name)) {
    invalid("the values of an enum must be strings or finite numbers");
  }
  if (!style || typeof name !== "string") return name;
  return respell(separatorOf(style) ? name.replace(/(?<=[^_-])(?=\p{Lu})/gu, "_") : name, style);
}

function tagged(
  definition: Variants,
  names: Of<"literal">,
  options: TaggedOptions<Literal, string>,
): Impl {
  const { tag = "type", content, external, renameAllFields } = options;
  for (const [option, key] of Object.entries({ tag, content })) {
    if (key !== undefined && typeof key !== "string") invalid(`"${option}" must be a key's name`);
  }
  if (external && content !== undefined) invalid('"external" cannot go with "content"; remove one');
  if (content === tag) invalid('"content" and "tag" are the same key; rename one');
  checkCase("renameAllFields", renameAllFields);
  const newtypes = new Set<string>();
  const forms: Forms = { tag, content, external, names, newtypes };
  const structs = new Map<unknown, Impl>();
  for (const [name, variant] of Object.entries(definition)) {
    if (variant == null) invalid(`write a variant without fields as ${name}: {}`);
    const hasFields = isFields(variant);
    if (!hasFields) newtypes.add(name);
    const fields = hasFields
      ? declaredFields(variant, renameAllFields)
      : declaredFields({ value: variant });
    if (!hasFields && (external || content !== undefined)) {
      const { rename, alias, skip } = fields[0].type.attributes ?? {};
      if (rename !== undefined || alias?.length || skip) {
        invalid('its value has no key of its own; remove "rename", "alias" and "skip"', name);
      }
    }
    const clash = fields.find((field) => field.key === tag || field.name === tag && !field.flatten);
    if (clash) {
      invalid(`it is named as the tag in variant "${name}"; rename it, or set "tag"`, clash.key);
    }
    structs.set(name, buildStruct([tagField(forms, name), ...fields]));
  }
  return variants(forms, structs, options.default as string);
}
