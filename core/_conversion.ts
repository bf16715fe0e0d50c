import type { Conversion, Impl } from "./_impl.ts";
import { bare, unwrap } from "./_wrappers.ts";

/** The outermost wrapper of `type` whose values are not those of the type that it wraps. */
export function conversionIn(type: Impl): { inner: Impl; conversion: Conversion } | undefined {
  if (type.kind === "refined" && type.conversion) {
    return { inner: type.inner, conversion: type.conversion };
  }
  const inner = unwrap(type);
  return inner && conversionIn(inner);
}

/** The same, also behind what only adds the lack of a value. */
export function presentConversionIn(type: Impl): ReturnType<typeof conversionIn> {
  const shape = bare(type);
  return conversionIn(type) ?? ("inner" in shape ? presentConversionIn(shape.inner) : undefined);
}
