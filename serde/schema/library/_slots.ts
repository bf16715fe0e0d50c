// Following a key of a value, as a library names it, through the value's type.
import { conversionIn } from "../../../core/_conversion.ts";
import type { Bare, Field, Impl } from "../../../core/_impl.ts";
import { isPlain } from "../../../core/_objects.ts";
import { bare } from "../../../core/_wrappers.ts";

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
  switch (shape?.kind) {
    case "plain":
      return { type: shape, canGo: true };
    case "array":
      return { type: shape.item, canGo: true };
    case "record":
      return { type: shape.entry, canGo: true };
    case "tuple":
      return shape.items[+key] && { type: shape.items[+key], canGo: false };
    case "struct": {
      const field = shape.fields.find((field) => field.key === key);
      if (field) return { type: field.type, canGo: !field.required, field };
      return shape.rest && { type: shape.rest, canGo: true };
    }
  }
}
