// Marks a type as secret, and finds the secrets in written data.
//
// Written data does not say which member of a union wrote it. So a position has a list of possible
// types, and it is secret if any of them is.
import type { Path } from "../core/_context.ts";
import type { Impl, Of } from "../core/_impl.ts";
import { type Dict, get, isPlain, keysOf, mapValues } from "../core/_objects.ts";
import { beginInside } from "../core/_trial.ts";
import { write } from "../core/_walk.ts";
import { bare, unwrap, writtenStruct } from "../core/_wrappers.ts";
import { fieldType } from "./_attributes.ts";
import { entryTypeOf, fieldNamed, itemTypesOf } from "./_paths.ts";

/** `type`, as `field(type, { secret: true })` would give it. */
export function secret(type: Impl): Impl {
  return type.kind === "field"
    ? fieldType(type.inner, type.base, { ...type.options, secret: true })
    : fieldType(type, type, { secret: true });
}

/** Tells whether one type, apart from the types inside it, has a value that must not be shown. */
export type IsHidden = (type: Impl) => boolean;

export const hasSecretOption: IsHidden = (type) => {
  // The keys of a map are not masked one by one, since they would then collide.
  if (type.kind === "map") return !type.pair && isSecret(type.key);
  return type.kind === "field" && !!type.options.secret;
};

/** Whether `type` is secret as a whole: it has the option, or a type that it wraps or a member has. */
export function isSecret(type: Impl): boolean {
  return [...typesFor([type], undefined)].some(hasSecretOption);
}

/**
 * Whether the written `key` of a struct is secret: by itself, with the whole struct, or with a
 * flattened part. Without a `key`, it tells that of the keys which no field declares.
 */
export function isSecretKey(struct: Impl, key?: string): boolean {
  const types = [...typesFor([struct], {})];
  return types.some(hasSecretOption) ||
    types.flatMap((type) => typesUnder(type, key, hasSecretOption)).some(isSecret);
}

/** A copy of `data`, which `type` has written, with each secret replaced. `null` is no secret. */
export function replaceSecrets(
  type: Impl,
  data: unknown,
  replace: (secret: unknown, path: Path) => unknown,
  isHidden: IsHidden = hasSecretOption,
): unknown {
  function visit(declared: readonly Impl[], data: unknown, path: Path): unknown {
    if (data == null || !declared.length) return data;
    const types = [...typesFor(declared, data)];
    if (types.some(isHidden)) return replace(data, path);
    if (Array.isArray(data)) {
      return data.map((item, index) =>
        visit(types.flatMap((type) => itemTypesOf(type, index)), item, [...path, index])
      );
    }
    if (!isPlain(data)) return data;
    return mapValues(data, (part, key) => {
      const inside = types.flatMap((type) => typesUnder(type, key, isHidden));
      return visit(inside, part, [...path, key]);
    });
  }
  return visit([type], data, []);
}

/** Whether `data`, which `type` has written, is a secret or has one at any depth. */
export function hasSecrets(type: Impl, data: unknown): boolean {
  let isFound = false;
  replaceSecrets(type, data, () => isFound = true);
  return isFound;
}

/** As `hasSecrets`, for a value. */
export function holdsSecrets(type: Impl, value: unknown): boolean {
  return hasSecrets(type, write(type, value, beginInside("write", { nonFinite: true })));
}

/** `declared`, and all the types inside them that `data` as a whole may have been written by. */
function typesFor(declared: readonly Impl[], data: unknown): Set<Impl> {
  const types = new Set(declared);
  // A `Set` also visits what is added during the loop, and each type only once.
  for (const type of types) for (const inner of standInsOf(type, data)) types.add(inner);
  return types;
}

/** The types that `type` passes its whole value on to. */
function standInsOf(type: Impl, data: unknown): readonly Impl[] {
  switch (type.kind) {
    case "union":
      return type.members;
    case "choice":
      return data === undefined ? [] : [type.pick(data)];
    case "enum":
      return isPlain(data) ? formsFor(type, data) : [];
    case "section":
      return [type.struct];
    default: {
      const inner = "inner" in type ? type.inner : unwrap(type);
      return inner ? [inner] : [];
    }
  }
}

/** The form of the variant that `data` names, or of every variant if it names none. */
function formsFor({ variants, names, external, tag }: Of<"enum">, data: Dict): Impl[] {
  const spelling = external ? keysOf(data)[0] : get(data, tag);
  const variant = variants.get(names.values.get(spelling as string));
  return (variant ? [variant] : [...variants.values()]).map(({ form }) => form);
}

/** The types that `type` may have written the entry `key` by. */
function typesUnder(type: Impl, key: string | undefined, isHidden: IsHidden): Impl[] {
  const struct = type.kind === "flattened" ? type.flat : type;
  const field = "fields" in struct && key !== undefined ? fieldNamed(struct, key) : undefined;
  const own = field?.type ?? entryTypeOf(struct, key ?? "");
  if (!own || type.kind !== "flattened") return own ? [own] : [];
  // A flattened part has no key of its own. If it is hidden, it stands for each key that it has.
  const parts = type.fields.filter(({ flatten }) => flatten).map((part) => part.type);
  const inParts = parts.flatMap((part) => {
    const written = writtenStruct(part);
    const hasKey = field ? written && fieldNamed(written, field.name) : !written || written.rest;
    if (!hasKey) return [];
    const isHiddenPart = [...typesFor([part], {})].some(isHidden);
    return isHiddenPart ? [part] : typesUnder(bare(part), key, isHidden);
  });
  return [own, ...inParts];
}
