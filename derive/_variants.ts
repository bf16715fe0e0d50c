import { at, type Context, fail, opens, read } from "../core/_context.ts";
import { requiresKeys } from "../core/_definition.ts";
import { equal } from "../core/_equal.ts";
import type { Impl, Slot } from "../core/_impl.ts";
import { type Dict, get, isObject, keysOf } from "../core/_objects.ts";
import { literals } from "./_literals.ts";
import { struct } from "./_struct.ts";
import { structOf } from "./struct.ts";

/** How an enum tells its variants apart, in its values and in its written form. */
export interface Tagging {
  tag: string;
  content?: string;
  external?: boolean;
  other?: string;
  /** The written name of each variant. */
  spellings: ReadonlyMap<string, string>;
  /** The variants that hold one value, under `value`, in place of fields. */
  newtypes: ReadonlySet<string>;
}

/** The field that holds the tag of one variant. */
export function tagSlot({ tag, spellings }: Tagging, name: string): Slot {
  const type = literals(new Map([[name, spellings.get(name)!]]), name);
  return { key: tag, name: tag, type: { ...type, pinned: true, required: true } };
}

/** The written form of the variant `name`, whose values are of the struct `shape`. */
function formOf(tagging: Tagging, name: string, shape: Impl): Impl {
  const { tag, content, external, spellings, newtypes } = tagging;
  if (content === undefined && !external) return shape;
  const [first, ...fields] = shape.slots!;
  const newtype = newtypes.has(name);
  if (!fields.length) {
    if (!external) return shape;
    return {
      ...first.type,
      encode: (value, context, omit) => shape.encode(value, context, omit) && spellings.get(name),
      decode: () => shape.default(),
    };
  }
  // serde cannot read a variant without its content, so that is written even when it is default.
  const inner = newtype ? fields[0].type : structOf(fields);
  const required = external || inner.required || !newtype && requiresKeys(inner);
  const payload: Impl = { ...inner, pinned: true, required, ignore: false, alias: [] };
  const slot = { key: tag === "value" ? "fields" : "value", name: content ?? spellings.get(name)! };
  const form = struct([...external ? [] : [first], { ...slot, type: payload }]);
  return {
    ...form,
    encode(value, context, omit) {
      const { [tag]: _, ...rest } = value as Dict;
      const inner = newtype ? rest : { [slot.key]: rest };
      return form.encode(external ? inner : { [tag]: name, ...inner }, context, omit);
    },
    decode(data, context) {
      const inner = form.decode(data, context) as Dict | undefined;
      return inner && { [tag]: name, ...newtype ? inner : inner[slot.key] as Dict };
    },
  };
}

/** An enum whose variants have fields. `structs` describe the values, each with its tag first. */
export function variants(
  tagging: Tagging,
  structs: ReadonlyMap<unknown, Impl>,
  initial: string,
): Impl {
  const { tag, external, other, spellings } = tagging;
  const forms = new Map<unknown, Impl>();
  for (const [name, shape] of structs) forms.set(name, formOf(tagging, name as string, shape));
  const names = literals(spellings, initial);
  const lenient = literals(spellings, initial, other);
  const shape = structs.get(initial)!;

  /** Finds the tag in the data. */
  function nameIn(data: unknown, context: Context): [name: unknown, spelling?: unknown] {
    if (external && typeof data === "string") return [lenient.decode(data, context), data];
    if (!opens(context, isObject(data), external ? "a string or an object" : "an object", data)) {
      return [undefined];
    }
    if (external) {
      const keys = keysOf(data as Dict).filter((key) => key !== "$schema" || context.path.length);
      return keys.length === 1
        ? [lenient.decode(keys[0], context), keys[0]]
        : [fail(context, `expected one key, the name of a variant, found ${keys.length}`)];
    }
    const node = get(data as Dict, tag);
    if (node === undefined) return [fail(context, "missing key, which names the variant", tag)];
    const spelling = context.adapt ? context.adapt(node, names, context) : node;
    return [at(tag, read, lenient, spelling, context), spelling];
  }

  return {
    kind: "enum",
    forms: [...forms.values()],
    variants: { tag, structs },
    schema: other === undefined
      ? undefined
      : external
      ? { anyOf: [{ type: "string" }, { type: "object", minProperties: 1, maxProperties: 1 }] }
      : { type: "object", required: [tag] },
    prunes: true,
    default: shape.default,
    isDefaulted: shape.isDefaulted,
    equals(a, b) {
      const variant = isObject(b) && structs.get(b[tag]);
      return !!variant && equal(variant, a, b);
    },
    rebase(value, rebase) {
      const name = (value as Dict)[tag] as string;
      return variants(tagging, new Map(structs).set(name, rebase(structs.get(name)!, value)), name);
    },
    encode(value, context, omit) {
      if (!opens(context, isObject(value), "an object", value)) return;
      const name = (value as Dict)[tag];
      const form = forms.get(name);
      return form
        ? form.encode(value, context, omit && name === initial)
        : at(tag, (type, name) => type.encode(name, context), names, name, context);
    },
    decode(data, context) {
      const [name, spelling] = nameIn(data, context);
      const form = forms.get(name);
      if (!form) return;
      if (spellings.get(name as string) !== spelling) return structs.get(name)!.default();
      if (external && typeof data !== "string" && !form.slots) {
        return fail(context, "expected a string, as this variant has no content, found an object");
      }
      // A variant that was saved by its name alone may have gained fields since.
      if (external && typeof data === "string" && form.slots) {
        return tagging.newtypes.has(name as string)
          ? fail(context, "expected an object with this variant's content, found a string")
          : form.decode({ [spelling as string]: {} }, context);
      }
      return form.decode(data, context);
    },
  };
}
