/**
 * Describes values of `T` and knows their default. Make one with `defineStruct`, `array`, `string`
 * and the like; for a class of your own, with `custom`.
 *
 * @example Annotate a type with a hand-written interface
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, type Type } from "@defaulted/defaulted";
 *
 * interface Server {
 *   port: number;
 * }
 * const Server: Type<Server> = defineStruct({ port: 80 });
 *
 * assert(Server.isDefaulted({ port: 80 }));
 * ```
 */
export interface Type<T> {
  /** Makes a fresh default value, which shares nothing with any other. */
  default(): T;
  /** Tells whether `value` is still at its default. */
  isDefaulted(value: Given<T>): boolean;
}

/** A parameter of type `T` that is not modified, so a deeply read-only value is accepted too. */
export type Given<T> = NoInfer<T | Frozen<T>>;

/** `T`, read-only at every depth. */
export type Frozen<T> = T extends Opaque ? T
  : T extends ReadonlyMap<infer K, infer V> ? ReadonlyMap<Frozen<K>, Frozen<V>>
  : T extends ReadonlySet<infer Item> ? ReadonlySet<Frozen<Item>>
  // Arrays get their own case, because a mapped type would expand a recursive array without end.
  : T extends readonly (infer Item)[] ? Item[] extends T ? readonly Frozen<Item>[]
    : { readonly [K in keyof T]: Frozen<T[K]> }
  : T extends object ? { readonly [K in keyof T]: Frozen<T[K]> }
  : T;

/** Values that the mapped types here treat as a whole, without mapping their members. */
export type Opaque = string | number | Date | Uint8Array | ((...args: never[]) => unknown);

/**
 * The TypeScript type of the values that a {@linkcode Type} describes.
 *
 * @example Name the value type
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, type Infer } from "@defaulted/defaulted";
 *
 * const Server = defineStruct({ port: 80 });
 * const server: Infer<typeof Server> = { port: 443 };
 *
 * assert(!Server.isDefaulted(server));
 * ```
 */
export type Infer<T extends Type<unknown>> = T extends Type<infer Value> ? Value : never;
