// Builds a function from generated source text.
import type { Impl, Of } from "../../core/_impl.ts";
import { get, isObject, put } from "../../core/_objects.ts";

/**
 * Thrown by generated code for a case that it does not handle. The uncompiled type then takes over.
 */
const GIVE_UP = Symbol();

/** Helpers that make source text. Keys and defaults must go through these, which escape them. */
export interface Code {
  /** An expression for any value: a literal where that is exact, and else a constant passed in. */
  value(value: unknown): string;
  /** An expression for `object[key]`. */
  get(object: string, key: string): string;
  /** A statement that sets `object[key]`. */
  put(object: string, key: string, value: string): string;
  /** A condition equal to `isObject(name)`. The test for a plain object is inlined, for speed. */
  isObject(name: string): string;
  /** A statement that throws, so that the uncompiled type handles this input. */
  giveUp: string;
}

let generated = 0;

export function generate<F>(parameters: string, body: (code: Code) => string): F {
  const constants = new Map<unknown, string>();
  function value(x: unknown): string {
    const exact = typeof x === "string" || typeof x === "boolean" || x === null ||
      Number.isFinite(x) && !Object.is(x, -0);
    if (exact) return JSON.stringify(x);
    if (Object.is(x, -0)) return "-0";
    return constants.get(x) ?? constants.set(x, "$" + constants.size).get(x)!;
  }
  const source = body({
    value,
    get: (object, key) =>
      key in {} ? `${value(get)}(${object},${value(key)})` : `${object}[${value(key)}]`,
    put: (object, key, x) =>
      key === "__proto__"
        ? `${value(put)}(${object},${value(key)},${x});`
        : `${object}[${value(key)}]=${x};`,
    isObject: (name) => `(${name}?.constructor===Object||${value(isObject)}(${name}))`,
    giveUp: `throw ${value(GIVE_UP)};`,
  });
  // Each function gets a unique name: V8 shares code among identical sources, and then cannot
  // inline their constants.
  const make = `"use strict";return function f${generated++}(${parameters}){${source}}`;
  return new Function(...constants.values(), make)(...constants.keys());
}

/** Makes `build` run once for each type. */
export function perType<T extends Impl, F>(build: (type: T) => F): (type: T) => F {
  const built = new Map<T, F>();
  return (type) => built.get(type) ?? built.set(type, build(type)).get(type)!;
}

/**
 * A function that, on its first call, runs `build` on the type behind a `lazy`, and delegates to
 * the result.
 */
export function deferred<A extends unknown[], R>(
  type: Of<"lazy">,
  build: (type: Impl) => (...args: A) => R,
): (...args: A) => R {
  let target: ((...args: A) => R) | undefined;
  return (...args) => (target ??= build(type.resolve()))(...args);
}
