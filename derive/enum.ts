import { invalid } from "../core/_definition.ts";
import type { Impl } from "../core/_impl.ts";
import { isPlain } from "../core/_objects.ts";
import type { Type } from "../core/type.ts";
import { type Literal, literals } from "./_literals.ts";
import { type Case, respell } from "./_rename_all.ts";
import { type Tagging, tagSlot, variants } from "./_variants.ts";
import {
  type Field,
  type Fields,
  type Simplify,
  slotsOf,
  type StructOf,
  structOf,
  type ValueOf,
} from "./struct.ts";

/** Options for {@linkcode defineEnum}. */
export interface EnumOptions<Name> {
  /** The default variant. */
  default: Name;
  /** How the names of the variants are spelt in the written form, by serde's names. */
  renameAll?: Case;
  /** The variant that an unknown name is read as. Whatever came with that name is dropped. */
  other?: Name;
}

/** Options for {@linkcode defineEnum} with variants that have fields. */
export interface TaggedOptions<Name, Tag> extends EnumOptions<Name> {
  /** The key that names the variant. `"type"` unless given. */
  tag?: Tag;
  /** Writes the fields under this key, beside the tag: serde's adjacent tagging. */
  content?: string;
  /** Writes the fields under the variant's name: serde's external tagging. */
  external?: boolean;
}

/** The discriminated union of `Variants`. Inferring it makes an editor show the union itself. */
export type EnumOf<Variants, Tag extends string> = {
  [Name in keyof Variants]: Simplify<
    & { [K in Tag]: Name extends number ? `${Name}` : Name }
    & (Variants[Name] extends Field ? StructOf<{ value: Type<ValueOf<Variants[Name]>> }>
      : StructOf<Variants[Name]>)
  >;
}[keyof Variants] extends infer Union ? Union : never;

/**
 * A union of strings or numbers.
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
 */
export function defineEnum<const Value extends string | number>(
  values: readonly Value[],
  options: EnumOptions<NoInfer<Value>>,
): Type<Value>;
/**
 * A discriminated union. Each variant has fields, or one type whose value is under `value`. It is
 * default when it is the default variant and that variant's fields are default.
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
 */
export function defineEnum<
  Variants extends { readonly [name: string]: Fields | Field },
  const Tag extends string = "type",
>(
  variants: Variants,
  options: TaggedOptions<NoInfer<`${Exclude<keyof Variants, symbol>}`>, Tag>,
): Type<EnumOf<Variants, NoInfer<Tag>>>;
/** @__NO_SIDE_EFFECTS__ */
export function defineEnum(
  definition: readonly Literal[] | Record<string, Fields | Field>,
  options: TaggedOptions<Literal, string>,
): Type<unknown> {
  const names: Literal[] = Array.isArray(definition) ? definition : Object.keys(definition);
  const { default: initial, other, renameAll } = options ?? {};
  for (const [option, name] of [["default", initial], ["other", other ?? initial]]) {
    if (!names.includes(name)) {
      invalid(`the "${option}" variant "${name}" does not exist; use one of ${names.join(", ")}`);
    }
  }
  const spellings = new Map(names.map((name) => [name, spell(name, renameAll)]));
  return Array.isArray(definition)
    ? literals(spellings, initial, other)
    : tagged(definition as Record<string, Field>, options as never, spellings as never);
}

/** Unlike in a key, each capital starts a word, as serde has it: `HTTPGet` is `h_t_t_p_get`. */
function spell(name: Literal, style?: Case): Literal {
  if (typeof name !== "string" && !Number.isFinite(name)) {
    invalid("the values of an enum must be strings or finite numbers");
  }
  if (!style || typeof name !== "string") return name;
  return respell(/[_-]/.test(style) ? name.replace(/(?<=[^_-])(?=\p{Lu})/gu, "_") : name, style);
}

function tagged(
  definition: Record<string, Fields | Field>,
  { default: initial, tag = "type", content, external, other }: TaggedOptions<string, string>,
  spellings: Map<string, string>,
): Impl {
  if (external && content !== undefined) invalid('"external" cannot go with "content"; remove one');
  if (content === tag) invalid('"content" and "tag" are the same key; rename one');
  const newtypes = new Set<string>();
  const tagging: Tagging = { tag, content, external, other, spellings, newtypes };
  const structs = new Map<unknown, Impl>();
  for (const [name, variant] of Object.entries(definition)) {
    const hasFields = isPlain(variant) && typeof variant.isDefaulted !== "function";
    if (!hasFields) newtypes.add(name);
    const slots = slotsOf(hasFields ? variant as Fields : { value: variant as Field });
    if (!hasFields && (external || content !== undefined)) {
      const { rename, alias } = slots[0].type;
      if (rename !== undefined || alias?.length) {
        invalid('its value has no key of its own; remove "rename" and "alias"', name);
      }
    }
    const clash = slots.find((slot) => slot.key === tag || slot.name === tag && !slot.type.flatten);
    if (clash) {
      invalid(`it is named as the tag in variant "${name}"; rename it, or set "tag"`, clash.key);
    }
    structs.set(name, structOf([tagSlot(tagging, name), ...slots]));
  }
  return variants(tagging, structs, initial);
}
