// Following a key of a value, as a library names it, through the value's type.
import type { Bare, Field, Impl } from "../../../core/_impl.ts";
import { isPlain } from "../../../core/_objects.ts";
import { bare, conversionIn } from "../../../core/_wrappers.ts";
import { entryTypeOf, fieldWithKey, itemTypesOf } from "../../../derive/_paths.ts";

/** The place under one key of a value. */
export interface Slot {
  type: Impl;
  /** The value is still one of its type without it. */
  canGo: boolean;
  field?: Field;
}

/** The type whose children are those of `value`, unless a transform has made them. */
export function holderType(type: Impl, value: unknown): Bare | undefined {
  if (!isPlain(value) && !Array.isArray(value)) return;
  const converted = conversionIn(type);
  if (converted && converted.conversion.source(value) !== value) return;
  const shape = bare(type);
  if ("inner" in shape) return holderType(shape.inner, value);
  if (shape.kind === "enum") {
    const variant = isPlain(value) && shape.variants.get(value[shape.tag]);
    return variant ? holderType(variant.struct, value) : undefined;
  }
  if (shape.kind === "union" || shape.kind === "choice") {
    const member = shape.pick(value);
    return member && holderType(member, value);
  }
  const kinds = Array.isArray(value) ? ["array", "tuple"] : ["struct", "record"];
  return shape.kind === "plain" || kinds.includes(shape.kind) ? shape : undefined;
}

export function slotIn(type: Impl, holder: unknown, key: string | number): Slot | undefined {
  const shape = holderType(type, holder);
  if (!shape) return;
  const field = shape.kind === "struct" ? fieldWithKey(shape, key as string) : undefined;
  if (field) return { type: field.type, canGo: !field.required, field };
  const child = itemTypesOf(shape, +key)[0] ?? entryTypeOf(shape, String(key));
  return child && { type: child, canGo: shape.kind !== "tuple" };
}
