import type { Bare, Impl, Of, Struct } from "./_impl.ts";

/** The type that a wrapper wraps, or `undefined` for a type that is none. */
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

/** `type` and the types inside it, down to the first that is no wrapper. */
export function layersOf(type: Impl): Impl[] {
  const inner = unwrap(type);
  return inner ? [type, ...layersOf(inner)] : [type];
}

/** Looks through every wrapper. */
export function bare(type: Impl): Bare {
  const inner = unwrap(type);
  return inner ? bare(inner) : type as Bare;
}

/** Looks through every wrapper, and through what only adds the lack of a value. */
export function barePresent(type: Impl): Bare {
  const shape = bare(type);
  return "inner" in shape ? barePresent(shape.inner) : shape;
}

/** Whether the default of `type` belongs to the value as a whole, and not to its children. */
export function isWhole(type: Impl): boolean {
  return layersOf(type).some(({ kind }) => kind === "whole");
}

/** Whether `type` has a wrapper through which a schema's rules apply. */
export function followsSchema(type: Impl): boolean {
  return layersOf(type).some((layer) => "toInner" in layer);
}

/** The outermost wrapper of `type` whose values are not those of the type that it wraps. */
export function conversionIn(type: Impl): Of<"converted"> | undefined {
  if (type.kind === "converted") return type;
  const inner = unwrap(type);
  return inner && conversionIn(inner);
}

/** The same, also behind an `optional` or a `nullable`. */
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

/** Whether `type` is a struct that cannot be read from an object without keys. */
export function requiresKeys(type: Impl): boolean {
  return !!writtenStruct(type)?.fields.some((field) => field.required);
}
