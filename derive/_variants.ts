// The type of an enum whose variants have fields, in serde's three forms: `{ "type": "A", "x": 1
// }`, `{ "type": "A", "content": { "x": 1 } }` and `{ "A": { "x": 1 } }`.
import { fail, failAs, opens } from "../core/_context.ts";
import { equal } from "../core/_equal.ts";
import type { Field, Fields, Impl, Reading, Tagging, Variant, Writing } from "../core/_impl.ts";
import { type Dict, get, isObject, keysOf } from "../core/_objects.ts";
import { inheritInputs } from "../core/_provenance.ts";
import { attempt } from "../core/_trial.ts";
import { at, leavesOut, read, type Step, write, writeOrOmit } from "../core/_walk.ts";
import { bare, requiresKeys } from "../core/_wrappers.ts";
import { buildStruct } from "./_declare.ts";
import { aliasesOf, literals } from "./_literals.ts";
import { refuseKey, struct } from "./_struct.ts";

/** An enum whose variants have fields. `structs` describe the values, each with its tag first. */
export function variants(forms: Forms, structs: ReadonlyMap<unknown, Impl>, initial: string): Impl {
  const { tag, content, external, names, newtypes } = forms;
  const byName = new Map<unknown, Variant>();
  for (const [name, type] of structs) byName.set(name, variantOf(forms, name as string, type));
  const knownSpellings = literals(new Map([...names.values.keys()].map((x) => [x, x])), initial);
  const isNameAlone = (variant: Variant): boolean => bare(variant.form).kind === "literal";

  const encodeBy = (step: Step<Writing>) => (input: unknown, context: Writing): unknown => {
    if (!opens(context, isObject(input), "an object", input)) return;
    const value = input as Dict;
    const name = value[tag] as string;
    const variant = byName.get(name);
    if (!variant) return at(tag, write, names, name, context);
    const writeIt = name === initial ? step : write;
    return isNameAlone(variant)
      ? writeIt(variant.struct, value, context) && names.spellings.get(name)
      : writeIt(variant.form, variant.toForm(value), context);
  };

  function readAs(variant: Variant, data: unknown, context: Reading): unknown {
    const held = variant.form.decode(data, context);
    return held && variant.fromForm(held);
  }

  function readTagged(data: unknown, context: Reading): unknown {
    if (!opens(context, isObject(data), "an object", data)) return;
    const node = get(data as Dict, tag);
    if (node === undefined) {
      return failAs("missing", context, "missing key, which names the variant", tag);
    }
    const name = at(tag, read, names, node, context);
    const variant = byName.get(name);
    if (!variant) return;
    const isUnknown = name === names.other &&
      attempt(read, knownSpellings, node, context).issues.length;
    if (isUnknown) return variant.struct.default();
    if (content === undefined || variant.form !== variant.struct) {
      return readAs(variant, data, context);
    }
    const { [content]: held, ...others } = data as Dict;
    return readAs(variant, isEmptyContent(held, context) ? others : data, context);
  }

  /**
   * Reads the externally tagged variant named `spelling`. `data` is that string, or has it as its
   * key.
   */
  function readSpelt(spelling: string, data: unknown, context: Reading): unknown {
    const name = names.decode(spelling, context);
    const variant = byName.get(name);
    if (!variant) return;
    if (!names.values.has(spelling)) return variant.struct.default();
    if (isNameAlone(variant)) {
      return typeof data === "string" || isEmptyContent(get(data as Dict, spelling), context)
        ? variant.struct.default()
        : fail(context, "expected a string, as this variant has no content, found an object");
    }
    if (typeof data !== "string") return readAs(variant, data, context);
    // `"Idle"` reads as `{ "Idle": {} }`, since the variant may have gained fields after it was
    // saved.
    return newtypes.has(name)
      ? fail(context, "expected an object with this variant's content, found a string")
      : readAs(variant, { [spelling]: {} }, context);
  }

  function readExternal(data: unknown, context: Reading): unknown {
    if (typeof data === "string") return readSpelt(data, data, context);
    if (!opens(context, isObject(data), "a string or an object", data)) return;
    const keys = keysOf(data as Dict).filter((key) => key !== "$schema" || context.path.length);
    if (keys.length === 1) return readSpelt(keys[0], data, context);
    const named = keys.filter((key) => names.values.has(key));
    if (named.length !== 1 || !context.recovered) {
      return fail(context, `expected one key, the name of a variant, found ${keys.length}`);
    }
    // With `onIssue`: only one key names a variant, so each other key is reported and skipped.
    const [spelling] = named;
    for (const key of keys.filter((key) => key !== spelling)) {
      const problems = context.issues.length;
      refuseKey(context, key, []);
      leavesOut(key, problems, context);
    }
    return readSpelt(spelling, { [spelling]: get(data as Dict, spelling) }, context);
  }

  return {
    kind: "enum",
    variants: byName,
    tag,
    content,
    external,
    names,
    default: structs.get(initial)!.default,
    isDefaulted: structs.get(initial)!.isDefaulted,
    equals(a, b) {
      const variant = isObject(b) && structs.get(b[tag]);
      return !!variant && equal(variant, a, b);
    },
    copy(value, context, copy) {
      const variant = isObject(value) && structs.get(value[tag]);
      return variant ? copy(variant, value, context) : encodeBy(write)(value, context);
    },
    rebase(value, cascade) {
      const name = (value as Dict)[tag] as string;
      return variants(forms, new Map(structs).set(name, cascade(structs.get(name)!, value)), name);
    },
    encode: encodeBy(write),
    encodeOrOmit: encodeBy(writeOrOmit),
    decode: external ? readExternal : readTagged,
  };
}

/**
 * Whether `content` is `{}`, which serde writes for a Rust variant `Idle {}`. Inside a union this
 * is always false, since the data may be meant for another member.
 */
function isEmptyContent(content: unknown, context: Reading): boolean {
  return !context.trials && !attempt(read, struct([]), content, context).issues.length;
}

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

/**
 * Builds the written form of the variant `name`. `values` is the struct of its values, tag first.
 */
function variantOf(forms: Forms, name: string, values: Impl): Variant {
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
