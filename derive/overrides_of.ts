import { firstArgument, refuseCall } from "../core/_definition.ts";
import type { Impl } from "../core/_impl.ts";
import { isPlain } from "../core/_objects.ts";
import { bare, unwrap } from "../core/_wrappers.ts";
import type { Opaque, Type } from "../core/type.ts";
import { isSetByKey, partialOf, withOptionsOfWrappers } from "./_partial.ts";
import { struct } from "./_struct.ts";
import { section } from "./from_defaults.ts";

/**
 * What one layer sets of a `T`. Every key may be missing, in structs inside too, and `null` sets an
 * optional field to absent. Lists, maps, dates and enums are set whole.
 *
 * TypeScript cannot tell a merging record from another, or a struct from a `custom` object. It is
 * lenient with those, and they are checked at run time.
 *
 * @example The flags of a command
 * ```ts
 * import assert from "node:assert/strict";
 * import { applyOverrides, defineStruct, type Infer, type Overrides } from "@defaulted/defaulted";
 *
 * const Config = defineStruct({ server: { host: "localhost", port: 80 } });
 * const flags: Overrides<Infer<typeof Config>> = { server: { port: 8080 } };
 *
 * assert.equal(applyOverrides(Config, flags).server.host, "localhost");
 * ```
 */
export type Overrides<T> = unknown extends T ? Record<string, unknown>
  : string extends keyof T ? { [K in keyof T]?: Override<T[K]> | null | undefined }
  : { -readonly [K in keyof T]?: Override<T[K]> | undefined };

/** What a layer holds for a key whose values are `Value`. */
export type Override<Value> = unknown extends Value ? unknown
  :
    | (undefined extends Value ? null : never)
    | (null extends Value ? null : never)
    | (true extends IsSetWhole<NonNullable<Value>> ? NonNullable<Value>
      : Overrides<NonNullable<Value>>);

/** Includes `true` for a union, and for anything but an object with keys. */
export type IsSetWhole<Member, All = Member> = Member extends
  | Opaque
  | boolean
  | bigint
  | readonly unknown[]
  | ReadonlyMap<unknown, unknown>
  | ReadonlySet<unknown> ? true
  : [All] extends [Member] ? false
  : true;

/**
 * The type of `type`'s overrides, which every reader, writer and update takes as any other. Its
 * default is `{}`. A missing key is not set, and one that is there is written, even where it equals
 * the default.
 *
 * @example Pin a key at its default
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, fromJson, overridesOf, toJson } from "@defaulted/defaulted";
 *
 * const Layer = overridesOf(defineStruct({ theme: "dark", size: 12 }));
 *
 * assert.deepEqual(fromJson(Layer, '{"size":14}'), { size: 14 });
 * assert.equal(toJson(Layer, { theme: "dark" }), '{"theme":"dark"}');
 * ```
 *
 * @throws {TypeError} If the values of `type` are not objects with declared keys.
 *
 * @__NO_SIDE_EFFECTS__
 */
export function overridesOf<T>(type: Type<T>): Type<Overrides<T>> {
  return layered(type, "make a type of overrides").overrides as Type<Overrides<T>>;
}

/** A type that takes layers, and the type of one layer. */
export interface Layered {
  type: Impl;
  overrides: Impl;
}

const known = new WeakMap<Impl, Layered>();

/**
 * Checks that the user's type can be used with layers, and returns it with its type of overrides.
 */
export function layered(given: unknown, action: string): Layered {
  const outer = firstArgument(given, action);
  if (known.has(outer)) return known.get(outer)!;
  const type = withKeys(outer);
  if ("inner" in bare(type) || !isSetByKey(type)) {
    const hint = "give one from defineStruct(), fromDefaults() or an object schema";
    refuseCall(action, `the type's values have no declared keys; ${hint}`);
  }
  const result = { type, overrides: withOptionsOfWrappers(type, overridesOfRoot(type)) };
  known.set(outer, result);
  return result;
}

/** Treats `fromDefaults({})`, and a JSON Schema without `type: "object"`, as types of objects. */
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

/**
 * As `partialOf`, but ignores a default given to the root, so that the overrides default to `{}`.
 */
function overridesOfRoot(type: Impl): Impl {
  if (type.kind === "migrated") return type.around(overridesOfRoot(type.inner));
  const inner = unwrap(type);
  return inner && !("overrides" in type) ? overridesOfRoot(inner) : partialOf(type);
}
