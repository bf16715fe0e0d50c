// The written forms of an enum's variants, by serde's ways of tagging.
import type { Field, Fields, Impl, Tagging, Variant } from "../core/_impl.ts";
import type { Dict } from "../core/_objects.ts";
import { inheritInputs } from "../core/_provenance.ts";
import { bare, requiresKeys } from "../core/_wrappers.ts";
import { buildStruct } from "./_declare.ts";
import { aliasesOf, literals } from "./_literals.ts";
import { struct } from "./_struct.ts";

/** How an enum's variants are written. */
export interface Forms extends Tagging {
  /** The variants that hold one value, under `value`, in place of fields. */
  newtypes: ReadonlySet<unknown>;
}

/** The field that holds the tag of one variant. */
export function tagField({ tag, names }: Tagging, name: string): Field {
  const aliases = aliasesOf(names, name).map((alias) => [alias, name] as const);
  const type = literals(new Map([[name, names.spellings.get(name)!]]), name, { aliases });
  return { key: tag, name: tag, type, required: true };
}

/** The variant `name`, whose values are of the type `values`. */
export function variantOf(forms: Forms, name: string, values: Impl): Variant {
  const { tag, content, external, names, newtypes } = forms;
  const asItIs = { struct: values, form: values, toForm: unchanged, fromForm: unchanged };
  if (content === undefined && !external) return asItIs;
  const [first, ...fields] = (bare(values) as Fields).fields;
  if (!fields.length) {
    if (!external) return asItIs;
    return { struct: values, form: first.type, toForm: () => name, fromForm: values.default };
  }

  const isNewtype = newtypes.has(name);
  const type = isNewtype ? fields[0].type : buildStruct(fields);
  const payload: Field = {
    key: tag === "value" ? "fields" : "value",
    name: content ?? names.spellings.get(name) as string,
    alias: external ? aliasesOf(names, name) as string[] : [],
    type,
    // serde cannot read a variant without its content, so that is written even when it is default.
    always: true,
    required: external || (isNewtype ? fields[0].required : requiresKeys(type)),
    generate: isNewtype ? fields[0].generate : undefined,
  };
  return {
    struct: values,
    form: struct(external ? [payload] : [first, payload]),
    toForm(value) {
      const { [tag]: _, ...others } = value;
      const held = isNewtype ? others : { [payload.key]: others };
      const form = external ? held : { [tag]: name, ...held };
      inheritInputs(value, isNewtype ? form : others);
      return form;
    },
    fromForm(held) {
      const others = (isNewtype ? held : (held as Dict)[payload.key]) as Dict;
      const value = { [tag]: name, ...others };
      inheritInputs(others, value);
      return value;
    },
  };
}

function unchanged(value: unknown): unknown {
  return value;
}
