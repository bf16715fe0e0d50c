import type { Bare, Impl, Struct } from "./_impl.ts";

/** The type that a wrapper wraps, or `undefined` for a type that is none. */
export function unwrap(type: Impl): Impl | undefined {
  switch (type.kind) {
    case "lazy":
      return type.resolve();
    case "field":
    case "whole":
    case "checked":
    case "refined":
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
  const mayLack = shape.kind === "optional" || shape.kind === "nullable" || shape.kind === "absent";
  return mayLack ? barePresent(shape.inner) : shape;
}

/** Whether the default of `type` belongs to the value as a whole, and not to its children. */
export function isWhole(type: Impl): boolean {
  return layersOf(type).some(({ kind }) => kind === "whole");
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
