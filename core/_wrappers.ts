// Looks through wrappers, such as `field` and `lazy`, to the type inside.
import type { Bare, Impl, Of, Struct } from "./_impl.ts";

/** The type directly inside a wrapper, or `undefined` if `type` is not a wrapper. */
export function unwrap(type: Impl): Impl | undefined {
  switch (type.kind) {
    case "lazy":
      return type.resolve();
    case "field":
    case "whole":
    case "checked":
    case "refined":
    case "converted":
    case "migrated":
      return type.inner;
    default:
      // A wrapper that is missing above is a compile error here.
      return void (type satisfies Bare);
  }
}

/** `type`, each wrapper inside it, and last the innermost type, which is not a wrapper. */
export function layersOf(type: Impl): Impl[] {
  const inner = unwrap(type);
  return inner ? [type, ...layersOf(inner)] : [type];
}

/** The type inside all the wrappers of `type`. */
export function bare(type: Impl): Bare {
  const inner = unwrap(type);
  return inner ? bare(inner) : type as Bare;
}

/** As `bare`, but also looks inside `optional`, `nullable` and `absent`. */
export function barePresent(type: Impl): Bare {
  const shape = bare(type);
  return "inner" in shape ? barePresent(shape.inner) : shape;
}

/**
 * Whether `type` has one default for the whole value, which does not follow from its children's.
 */
export function isWhole(type: Impl): boolean {
  return layersOf(type).some(({ kind }) => kind === "whole");
}

/** Whether a wrapper of `type` applies the rules of an imported schema. */
export function followsSchema(type: Impl): boolean {
  return layersOf(type).some((layer) => "toInner" in layer);
}

/** The outermost wrapper of `type` that changes values, as a schema's transform does. */
export function conversionIn(type: Impl): Of<"converted"> | undefined {
  if (type.kind === "converted") return type;
  const inner = unwrap(type);
  return inner && conversionIn(inner);
}

/** As `conversionIn`, but also looks inside `optional`, `nullable` and `absent`. */
export function presentConversionIn(type: Impl): Of<"converted"> | undefined {
  const shape = bare(type);
  return conversionIn(type) ?? ("inner" in shape ? presentConversionIn(shape.inner) : undefined);
}

/** The struct that declares the keys of `shape`'s values, if there is one. */
export function structIn(shape: Bare): Of<"struct" | "flattened"> | undefined {
  if (shape.kind === "section") return shape.struct;
  return "fields" in shape ? shape : undefined;
}

/** The struct that `type` is written as, if it is a struct. */
export function writtenStruct(type: Impl): Struct | undefined {
  const shape = bare(type);
  if (shape.kind === "flattened") return shape.flat;
  return shape.kind === "struct" ? shape : undefined;
}

/** Whether `type` is a struct with a required key, so that reading `{}` fails. */
export function requiresKeys(type: Impl): boolean {
  const shape = bare(type);
  return "fields" in shape &&
    (shape.kind === "struct" ? shape : shape.flat).fields.some((field) => field.required);
}
