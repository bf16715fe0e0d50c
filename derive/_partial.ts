// The type of the overrides of a type.
import { lazy } from "../alloc/lazy.ts";
import { absent, holds, maybe } from "../core/_maybe.ts";
import type { Field, Impl, Of, Struct } from "../core/_impl.ts";
import { hasRole, type SetWhole } from "../core/_kinds.ts";
import { type Dict, get } from "../core/_objects.ts";
import { beginInside } from "../core/_trial.ts";
import { read, write } from "../core/_walk.ts";
import { bare, barePresent, layersOf } from "../core/_wrappers.ts";
import { type Check, checked, ignored } from "./_attributes.ts";
import { buildStruct } from "./_declare.ts";
import { whole } from "./_default.ts";
import { section } from "./from_defaults.ts";
import { struct } from "./_struct.ts";

/** So that a recursive type meets its own overrides again. */
const partials = new WeakMap<Impl, Impl>();

/** The type of what a layer holds for a key of `type` that it sets. */
export function partialOf(type: Impl): Impl {
  if (!partials.has(type)) partials.set(type, build(type));
  return partials.get(type)!;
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
      return partialOfField(type);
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

/** Waits for the first use where a `lazy` is inside, which may stand for the type being built. */
function onceKnown(type: Impl, make: () => Impl): Impl {
  const hidesLazy = (type: Impl): boolean =>
    type.kind === "lazy" || "inner" in type && hidesLazy(type.inner);
  return hidesLazy(type) ? lazy(make) as Impl : make();
}

/** A type that is set whole is its own overrides, save that `null` stands for an absent value. */
function sameButForNull(type: Impl): Impl {
  const mayBeAbsent = holds(type, undefined);
  if (mayBeAbsent === undefined) return lazy(() => withNullForAbsent(type)) as Impl;
  return mayBeAbsent ? withNullForAbsent(type) : type;
}

function withNullForAbsent(type: Impl): Impl {
  if (!holds(type, undefined, new Set())) return type;
  const shape = bare(type);
  if (shape.kind === "union") return shape.of?.(shape.members.map(sameButForNull)) ?? type;
  return "inner" in shape ? maybe(sameButForNull(shape.inner), null) : type;
}

/** `with` and `generate` do not apply, and a struct's `check` is for the merged value. */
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
 * A key with nothing after it reads as its type's default. Here that is not what an empty section
 * gives, so it is spelt out.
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

function fieldOf({ key, name, alias, description, ignore, skip, type }: Field): Field {
  const partial = absent(partialOf(type));
  const attributes = { key, name, alias, description, ignore, skip };
  return { ...attributes, type: ignore || skip ? ignored(partial) : partial };
}

function partialOfStruct({ fields, unknownKeys, rest }: Struct): Struct {
  return struct(fields.map(fieldOf), unknownKeys, rest);
}

/** A flattened field has no key of its own, so with nothing in it, it is the same as missing. */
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
  return partialOf(layered ?? bare(type));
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
