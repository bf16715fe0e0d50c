// Gives a type a new default. For a struct, each field gets its part of that default as its own.
import { equal, equalStructs } from "../core/_equal.ts";
import type { Field, Impl, Of, Struct } from "../core/_impl.ts";
import type { WithRole } from "../core/_kinds.ts";
import { type Dict, get, put } from "../core/_objects.ts";
import { isWhole, requiresKeys } from "../core/_wrappers.ts";
import { decorate } from "./_attributes.ts";
import { buildStruct } from "./_declare.ts";
import { copyDefault, whole, withDefault } from "./_default.ts";
import { struct } from "./_struct.ts";

/** The types whose default is not made of their children's. */
type HasOneDefault =
  | WithRole<"scalar" | "custom" | "untyped" | "collection" | "flawed">
  | Of<"union" | "choice">;

/** `type` with `value` as its default, which becomes the default of each field inside. */
export function cascade(type: Impl, value: unknown): Impl {
  switch (type.kind) {
    case "field":
      return cascadeField(type, value);
    case "lazy":
      return cascade(type.resolve(), value);
    case "whole":
    case "checked":
      return cascade(type.inner, value);
    case "struct":
    case "flattened":
      return cascadeStruct(type, value as Dict);
    default:
      return "rebase" in type
        ? type.rebase(value, cascade)
        : withDefault(type satisfies HasOneDefault, value);
  }
}

function cascadeField(type: Of<"field">, value: unknown): Impl {
  const { base, options } = type;
  if (options.generate) return type;
  const rebased = (options.cascade === false ? withDefault : cascade)(base, value);
  // A `with` that rejects the new default was written for the old one, so it is dropped and
  // equality decides what is default.
  const keepsWith = options.with?.(rebased.default());
  return decorate(rebased, keepsWith ? options : { ...options, with: undefined });
}

function cascadeStruct(type: Of<"struct" | "flattened">, value: Dict): Impl {
  const { unknownKeys, rest } = type;
  const fields = type.fields.map((field) => {
    const child = get(value, field.key);
    if (field.lenient && child === undefined) return field;
    const type = cascade(field.type, child);
    // A required key that the default fills in may be missing on read. It is still always written,
    // so that a program without this default can read the text too.
    return field.required && givesRequired(field, type, child)
      ? { ...field, type, required: false, always: true }
      : { ...field, type };
  });
  const rebased = type.kind === "struct"
    ? struct(fields, unknownKeys, rest)
    : buildStruct(fields, unknownKeys);
  const extras = rest ? type.extras(value) : [];
  return extras.length ? withExtras(rebased as Struct, value, extras) : rebased;
}

/**
 * Whether the new default `value` fills in the required `field`, whose type is now `rebased`. The
 * default `{ ...Db.default(), pool: 8 }` does not fill in a required `url`: it only repeats the
 * blank one, so an input must still have it.
 */
function givesRequired(field: Field, rebased: Impl, value: unknown): boolean {
  if (field.generate || equal(field.type, value, field.type.default())) return false;
  return isWhole(rebased) || !requiresKeys(rebased);
}

/**
 * `type` with a default that also has the undeclared `keys` of `value`, under `unknownKeys:
 * "keep"`. The struct is default only if it has exactly those, and else all undeclared keys are
 * written.
 */
function withExtras(type: Struct, value: Dict, keys: string[]): Impl {
  function addExtras(to: Dict, from: Dict): Dict {
    for (const key of keys) put(to, key, copyDefault(type.rest!, from[key]));
    return to;
  }
  const kept = addExtras({}, value);
  const onlyExtras = { ...type, fields: [] };
  const onlyFields = struct(type.fields);
  return whole(type, {
    default: () => addExtras(type.default() as Dict, kept),
    isDefaulted: (value) => equalStructs(onlyExtras, value, kept) && onlyFields.isDefaulted(value),
  });
}
