import { MAX_DEPTH } from "../../core/_context.ts";
import type { Impl } from "../../core/_impl.ts";
import { holds } from "../../core/_maybe.ts";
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

/** The kind of code that is generated for a type. The rest are left to their own methods. */
export function formOf(type: Impl): "struct" | "array" | "maybe" | "section" | "lazy" | undefined {
  const { kind, inner } = type;
  if (type.sealed || type.flat) return;
  if (kind === "struct" || kind === "array" || kind === "section" || kind === "lazy") return kind;
  // One that hides a clash behind a `lazy` has to find that out by itself.
  const other = kind === "optional" ? null : undefined;
  const isMaybe = kind === "optional" || kind === "nullable";
  if (isMaybe && holds(inner!, other) === false) return "maybe";
}

export function noneOf({ kind }: Impl): string {
  return kind === "optional" ? "undefined" : "null";
}

/** A condition under which `name` is its own written form, and its own value when read. */
export function isVerbatim({ kind, sealed }: Impl, name: string): string | undefined {
  switch (sealed || kind) {
    case "string":
    case "boolean":
      return `typeof ${name}==="${kind}"`;
    case "number":
      return `(typeof ${name}==="number"&&${name}-${name}===0)`;
    case "integer":
      return `Number.isSafeInteger(${name})`;
    case "plain":
      return `(typeof ${name}==="string"||typeof ${name}==="boolean")`;
  }
}

/**
 * The most levels that a value of `type` can have, or infinity if a part of it is not generated.
 * Generated code keeps no path, and needs this to honour the limit on depth all the same.
 */
export function heightOf(type: Impl, known: Map<Impl, number>): number {
  if (!known.has(type)) {
    const { slots, rest, item, inner, kind } = type;
    const form = formOf(type);
    const children = form === "struct" && !rest
      ? slots!.map((slot) => slot.type)
      : form === "array" || form === "maybe"
      ? [item ?? inner!]
      : undefined;
    const isLeaf = /^(string|number|integer|boolean|bigint|literal|date)$/.test(kind);
    const plainly = type.whole && type.prunes || type.lenient;
    const below = children?.reduce((most, child) => Math.max(most, heightOf(child, known)), 0);
    known.set(type, isLeaf ? 0 : below === undefined || plainly ? Infinity : below + +!inner);
  }
  return known.get(type)!;
}

/** How a container's code keeps count of the depth. */
export interface Depth {
  /** A statement for the start of the function. */
  check: string;
  /** Puts a level on the path around `statement`, if its `child` is going to look at the path. */
  around(child: Impl, statement: string): string;
}

export function depthOf(children: Impl[], known: Map<Impl, number>, code: Code): Depth {
  const heights = children.map((child) => heightOf(child, known));
  const bounded = heights.reduce((most, x) => x < Infinity ? Math.max(most, x) : most, 0);
  return {
    check: `if(c.path.length>${MAX_DEPTH - 1 - bounded})${code.giveUp}`,
    around: (child, statement) =>
      heightOf(child, known) < Infinity ? statement : `c.path.push(0);${statement}c.path.pop();`,
  };
}

/** Makes `build` run once for each type. */
export function perType<F>(build: (type: Impl) => F): (type: Impl) => F {
  const built = new Map<Impl, F>();
  return (type) => built.get(type) ?? built.set(type, build(type)).get(type)!;
}

/** The function for what a `lazy` stands for, which is made when it is first called. */
export function deferred<A extends unknown[], R>(
  type: Impl,
  build: (type: Impl) => (...args: A) => R,
): (...args: A) => R {
  let target: ((...args: A) => R) | undefined;
  return (...args) => (target ??= build(type.resolve!()))(...args);
}
