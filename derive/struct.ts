import { checkChoice, invalid } from "../core/_definition.ts";
import type { BareValue } from "../core/_scalar.ts";
import { refuseMisspelt } from "../core/_suggest.ts";
import type { Type } from "../core/type.ts";
import { type Case, checkCase, checkDefinition, declaredStruct } from "./_declare.ts";

/** A type, or a bare value that stands for its type with that default. */
export type Field = Type<unknown> | BareValue;

/** The fields of a struct, by key. A nested object of fields stands for a struct. */
export type Fields = { readonly [key: string]: Field | Fields };

/** The value of a field. A bare value is widened from its literal type. */
export type ValueOf<F> = F extends Type<infer T> ? T
  : F extends string ? string
  : F extends number ? number
  : F extends boolean ? boolean
  : F extends bigint ? bigint
  : StructOf<F>;

/** Whether a field may be `undefined`. It looks into no nested object, so it ends on any `Fields`. */
export type IsOptional<F> = F extends Type<infer T> ? (undefined extends T ? true : never) : never;

/** Makes an editor show `T` as one plain object type. */
export type Simplify<T> = T extends unknown ? { [K in keyof T]: T[K] } : never;

/** The value of a struct. A field that may be `undefined` has an optional key. */
export type StructOf<F> = Simplify<
  & { -readonly [K in keyof F as true extends IsOptional<F[K]> ? never : K]: ValueOf<F[K]> }
  & { -readonly [K in keyof F as true extends IsOptional<F[K]> ? K : never]?: ValueOf<F[K]> }
>;

/** Options for {@linkcode defineStruct}. */
export interface StructOptions {
  /**
   * What to do with a key that is not declared: `"reject"` it with an error (the default),
   * `"ignore"` it, or `"keep"` it on the value and write it back.
   */
  unknownKeys?: "reject" | "ignore" | "keep";
  /** How keys are spelt in the written form, by serde's names. */
  renameAll?: Case;
}

/**
 * An object with known keys. It is default when every field is, and only the fields that are not
 * are written. A field is a type, or a bare string, number, boolean or bigint, which stands for
 * that type with that default. A nested object of fields stands for a struct with the same options.
 *
 * @example Write only what differs
 * ```ts
 * import assert from "node:assert/strict";
 * import { array, defineStruct, string, toJson } from "@defaulted/defaulted";
 *
 * const Api = defineStruct({ timeoutSecs: 60, tags: array(string()) });
 *
 * assert(Api.isDefaulted({ timeoutSecs: 60, tags: [] }));
 * assert.equal(toJson(Api, { timeoutSecs: 0, tags: [] }), '{"timeoutSecs":0}');
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function defineStruct<F extends Fields>(
  fields: F,
  options?: StructOptions,
): Type<StructOf<F>> {
  checkDefinition(fields, "defineStruct({ ... })");
  if ("default" in Object(options)) {
    invalid("defineStruct() takes no default; write field(type, { default: value })");
  }
  refuseMisspelt("define a type", options, ["unknownKeys", "renameAll"]);
  const { unknownKeys, renameAll } = options ?? {};
  checkChoice("define a type", "unknownKeys", unknownKeys, ["reject", "ignore", "keep"]);
  checkCase("renameAll", renameAll);
  return declaredStruct(fields, renameAll, unknownKeys) as Type<StructOf<F>>;
}
