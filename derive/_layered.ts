import { firstArgument } from "../core/_definition.ts";
import type { Impl } from "../core/_impl.ts";
import { isPlain } from "../core/_objects.ts";
import { bare, unwrap } from "../core/_wrappers.ts";
import { isSetByKey, partialOf } from "./_partial.ts";
import { section } from "./_section.ts";
import { struct } from "./_struct.ts";

/** A type that takes layers, and the type of one layer. */
export interface Layered {
  type: Impl;
  overrides: Impl;
}

const known = new WeakMap<Impl, Layered>();

/** Looks inside the `Type` that a user passed to a function which does `action` with layers. */
export function layered(given: unknown, action: string): Layered {
  const outer = firstArgument(given, action);
  if (known.has(outer)) return known.get(outer)!;
  const type = withKeys(outer);
  if ("inner" in bare(type) || !isSetByKey(type)) {
    const mend = "give one from defineStruct(), fromDefaults() or an object schema";
    throw new TypeError(`Cannot ${action}: the type's values have no declared keys; ${mend}`);
  }
  const result = { type, overrides: overridesOfRoot(type) };
  known.set(outer, result);
  return result;
}

/** An empty defaults document, and a schema that does not insist on an object, are meant as one. */
function withKeys(type: Impl): Impl {
  if (isSetByKey(type)) return type;
  if (type.kind === "position" && isPlain(type.default())) {
    return section(struct([], "keep", type.anything), type.anything);
  }
  if (type.kind === "choice") return type.pick({});
  if (type.kind === "lazy") return withKeys(type.resolve());
  const inner = unwrap(type);
  return inner ? { ...type, inner: withKeys(inner) } as Impl : type;
}

/** Whatever default the whole has, that of its overrides is `{}`. */
function overridesOfRoot(type: Impl): Impl {
  const inner = unwrap(type);
  const readsLayers = type.kind === "migrated" || "overrides" in type;
  if (inner && !readsLayers) return overridesOfRoot(inner);
  return type.kind === "migrated" ? type.around(overridesOfRoot(type.inner)) : partialOf(type);
}
