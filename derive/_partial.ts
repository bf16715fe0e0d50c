// Derives the type of a layer's overrides, in which every key may be missing, from the type of the
// whole value.
import { lazy } from "../alloc/lazy.ts";
import type { Field, Impl, Of, Struct } from "../core/_impl.ts";
import { hasRole, type SetWhole } from "../core/_kinds.ts";
import { absent, holds, maybe } from "../core/_maybe.ts";
import { type Dict, get, getOrAdd } from "../core/_objects.ts";
import { beginInside } from "../core/_trial.ts";
import { read, write } from "../core/_walk.ts";
import { bare, barePresent, layersOf } from "../core/_wrappers.ts";
import { type Check, checked, fieldType, ignored } from "./_attributes.ts";
import { buildStruct } from "./_declare.ts";
import { whole } from "./_default.ts";
import { struct } from "./_struct.ts";
import { section } from "./from_defaults.ts";

/** A cache. Without it, the overrides of a recursive type would be a new type at every level. */
const partials = new WeakMap<Impl, Impl>();

/** The type of what a layer stores for a key whose full type is `type`. */
export function partialOf(type: Impl): Impl {
  return getOrAdd(partials, type, () => build(type));
}

/** Whether a layer sets a value of `type` key by key, and not whole. */
export function isSetByKey(type: Impl): boolean {
  return hasRole(barePresent(type), "section");
}

function build(type: Impl): Impl {
  switch (type.kind) {
    case "lazy":
      return lazy(() => partialOf(type.resolve())) as Impl;
    case "field":
      return withOptionsOf(type, partialOfField(type));
    case "whole":
      return onceKnown(type, () => isSetByKey(type) ? partialOfWhole(type) : sameButForNull(type));
    case "checked":
    case "absent":
      return partialOf(type.inner);
    case "refined":
    case "converted":
      return type.overrides();
    case "migrated":
      return type.around(partialOf(type.inner));
    case "optional":
    case "nullable":
      return maybe(partialOf(type.inner), null);
    case "struct":
      return partialOfStruct(type);
    case "flattened":
      return partialOfFlattened(type);
    case "section":
      return section(partialOfStruct(type.struct), type.anything);
    case "merging": {
      const fields = [...type.defaults].map(([key, type]) => fieldOf({ key, name: key, type }));
      return struct(fields, undefined, absent(maybe(partialOf(type.entry), null)));
    }
    case "union":
      return sameButForNull(type);
    default:
      return type satisfies SetWhole;
  }
}

/** Calls `make`, but only on first use if `type` wraps a `lazy`, whose type may not exist yet. */
function onceKnown(type: Impl, make: () => Impl): Impl {
  const hidesLazy = (type: Impl): boolean =>
    type.kind === "lazy" || "inner" in type && hidesLazy(type.inner);
  return hidesLazy(type) ? lazy(make) as Impl : make();
}

/**
 * The overrides of a type that is set whole: the same type, but with `null` in place of
 * `undefined`, which in a layer means "not set".
 */
function sameButForNull(type: Impl): Impl {
  const mayBeAbsent = holds(type, undefined);
  if (mayBeAbsent === undefined) return lazy(() => withNullForAbsent(type)) as Impl;
  return mayBeAbsent ? withNullForAbsent(type) : type;
}

function withNullForAbsent(type: Impl): Impl {
  if (!holds(type, undefined, new Set())) return type;
  const shape = bare(type);
  const changed = shape.kind === "union"
    ? shape.of?.(shape.members.map(sameButForNull))
    : "inner" in shape && maybe(sameButForNull(shape.inner), null);
  return changed ? withOptionsOfWrappers(type, changed) : type;
}

/** Gives `partial` those options of `field()` that also apply to a layer. */
function withOptionsOf({ options: { env, meta, secret } }: Of<"field">, partial: Impl): Impl {
  return env || meta || secret ? fieldType(partial, partial, { env, meta, secret }) : partial;
}

/** As `withOptionsOf`, for a `partial` that was made from the type inside the wrappers of `type`. */
export function withOptionsOfWrappers(type: Impl, partial: Impl): Impl {
  return layersOf(type).reduceRight(
    (inner, layer) => layer.kind === "field" ? withOptionsOf(layer, inner) : inner,
    partial,
  );
}

/**
 * In a layer, `with` and `generate` do not apply. `check` applies only to a value that is set
 * whole: a struct is checked after the layers are merged.
 */
function partialOfField(type: Of<"field">): Impl {
  const partial = partialOf(type.base);
  const check = type.options.check as Check<unknown> | undefined;
  if (!check) return partial;
  return onceKnown(type, () => {
    if (isSetByKey(type)) return partial;
    const { inner } = layersOf(type).find((layer) => layer.kind === "checked")!;
    const isAbsence = (value: unknown): boolean =>
      value === null && !!holds(type, undefined, new Set());
    return checked(partial, check, (value) => isAbsence(value) || inner.isDefaulted(value));
  });
}

/**
 * YAML's `key:` with no value reads as the type's default. For a struct with `cascade: false`,
 * empty overrides would give its fields' own defaults, so here the default is overrides that set
 * the struct's default explicitly.
 */
function partialOfWhole(type: Of<"whole">): Impl {
  const partial = partialOf(type.inner);
  return whole(partial, {
    default() {
      const context = beginInside("read a default", { nonFinite: true });
      return read(partial, write(type, type.default(), context), context);
    },
  });
}

function fieldOf(field: Field): Field {
  const { key, name, alias, description, env, meta, secret, ignore, skip, type } = field;
  const partial = absent(partialOf(type));
  const attributes = { key, name, alias, description, env, meta, secret, ignore, skip };
  return { ...attributes, type: ignore || skip ? ignored(partial) : partial };
}

function partialOfStruct({ fields, unknownKeys, rest }: Struct): Struct {
  return struct(fields.map(fieldOf), unknownKeys, rest);
}

/**
 * A flattened field has no key in the file, so if it sets nothing, it is removed from the
 * overrides.
 */
function partialOfFlattened(type: Of<"flattened">): Impl {
  const fields = type.fields.map((field): Field =>
    field.flatten ? { ...field, type: partialOfPart(field.type), lenient: true } : fieldOf(field)
  );
  const partial = buildStruct(fields, type.unknownKeys);
  return {
    ...partial,
    default: () => ({}),
    decode: (data, context) => withoutEmptyParts(fields, partial.decode(data, context)),
  };
}

function partialOfPart(type: Impl): Impl {
  const layered = layersOf(type).find((layer) => "overrides" in layer);
  return withOptionsOfWrappers(type, partialOf(layered ?? bare(type)));
}

function withoutEmptyParts(fields: readonly Field[], value: unknown): unknown {
  for (const { key, type, flatten } of value ? fields : []) {
    if (!flatten) continue;
    const shape = bare(type);
    const part = get(value as Dict, key) as Dict;
    if (shape.kind === "flattened") withoutEmptyParts(shape.fields, part);
    if (!Object.keys(part).length) delete (value as Dict)[key];
  }
  return value;
}
