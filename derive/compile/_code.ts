import type { Impl, Of } from "../../core/_impl.ts";
import { get, isObject, put } from "../../core/_objects.ts";

/** What generated code throws on meeting anything unusual. The plain type then starts over. */
const GIVE_UP = Symbol();

/** The source of one function in the making. Keys and defaults enter it through here alone. */
export interface Code {
  /** An expression for any value: a literal where that is exact, and else a constant passed in. */
  value(value: unknown): string;
  /** An expression for `object[key]`. */
  get(object: string, key: string): string;
  /** A statement that sets `object[key]`. */
  put(object: string, key: string, value: string): string;
  /** A condition that is `isObject(name)`, with the usual case where the engine can specialise it. */
  isObject(name: string): string;
  /** A statement that leaves the work to the plain type. */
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
  // An engine shares one function among equal sources, and then cannot inline their constants.
  const make = `"use strict";return function f${generated++}(${parameters}){${source}}`;
  return new Function(...constants.values(), make)(...constants.keys());
}

/** Makes `build` run once for each type. */
export function perType<T extends Impl, F>(build: (type: T) => F): (type: T) => F {
  const built = new Map<T, F>();
  return (type) => built.get(type) ?? built.set(type, build(type)).get(type)!;
}

/** The function for what a `lazy` stands for, which is made when it is first called. */
export function deferred<A extends unknown[], R>(
  type: Of<"lazy">,
  build: (type: Impl) => (...args: A) => R,
): (...args: A) => R {
  let target: ((...args: A) => R) | undefined;
  return (...args) => (target ??= build(type.resolve()))(...args);
}
