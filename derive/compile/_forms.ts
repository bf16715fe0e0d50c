// Which types get generated code, and what that code may assume of the others.
import { MAX_DEPTH } from "../../core/_context.ts";
import type { Impl, Of } from "../../core/_impl.ts";
import { hasRole, type WithRole } from "../../core/_kinds.ts";
import { holds } from "../../core/_maybe.ts";
import type { Code } from "./_code.ts";

/** A type that code is generated for. The rest are left to their own methods. */
export type Form = Of<"struct" | "array" | "optional" | "nullable" | "section" | "lazy">;

/** The types that keep their own methods in a compiled type. */
type Uncompiled =
  | WithRole<"scalar" | "custom" | "untyped" | "collection" | "alternatives" | "wrapper" | "flawed">
  | Of<"absent" | "flattened" | "merging">;

/** `type` without its `field` wrappers, which only pass every call on, unless they are secret. */
export function behavesAs(type: Impl): Impl {
  return type.kind === "field" && !type.options.secret ? behavesAs(type.inner) : type;
}

/** The type whose `encode` and `decode` are those of `type`, though its default may be another. */
export function convertsAs(type: Impl): Impl {
  if (type.kind === "position") return type.anything;
  const passesOn = type.kind === "whole" || type.kind === "field" && !type.options.secret;
  return passesOn ? convertsAs(type.inner) : type;
}

export function formOf(type: Impl): Form | undefined {
  switch (type.kind) {
    case "struct":
    case "array":
      return type.keepsInputs ? undefined : type;
    case "section":
    case "lazy":
      return type;
    // `optional(lazy(...))` is not compiled: its own methods must check on first use that the inner
    // type has no `null`.
    case "optional":
      return holds(type.inner, null) === false ? type : undefined;
    case "nullable":
      return holds(type.inner, undefined) === false ? type : undefined;
    default:
      return void (type satisfies Uncompiled);
  }
}

export function isMaybe(form: Form | undefined): form is Of<"optional" | "nullable"> {
  return form?.kind === "optional" || form?.kind === "nullable";
}

export function noneOf({ kind }: Of<"optional" | "nullable">): string {
  return kind === "optional" ? "undefined" : "null";
}

/** A condition that the variable `name` is a valid scalar of `type` that needs no conversion. */
export function isVerbatim(type: Impl, name: string): string | undefined {
  const { kind } = convertsAs(type);
  switch (kind) {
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

/** The types that have `undefined` as a value only if a type that they wrap does. */
type AddsNoUndefined =
  | WithRole<"scalar" | "untyped" | "collection" | "section" | "wrapper" | "flawed">
  | Of<"nullable" | "enum" | "choice">;

/**
 * Whether `type` is known never to have `undefined` as a value. A `lazy` is not resolved, so it
 * may.
 */
export function isAlwaysThere(type: Impl): boolean {
  switch (type.kind) {
    case "optional":
    case "absent":
    case "custom":
    case "lazy":
      return false;
    case "union":
      return type.members.every(isAlwaysThere);
    default:
      void (type satisfies AddsNoUndefined);
      return !("inner" in type) || isAlwaysThere(type.inner);
  }
}

/**
 * The deepest nesting that a value of `wrapped` can have, or `Infinity` if part of it is not
 * compiled. Generated code skips the path where it can, and uses this to enforce the depth limit.
 */
function heightOf(wrapped: Impl, known: Map<Impl, number>): number {
  const type = convertsAs(wrapped);
  // Bytes are also read from an array, which is one level.
  if (hasRole(type, "scalar") && type.kind !== "bytes") return 0;
  if (hasOwnWriter(wrapped)) return Infinity;
  if (!known.has(type)) {
    const form = formOf(type);
    let height = Infinity;
    if (isMaybe(form)) height = heightOf(form.inner, known);
    else if (form?.kind === "array") height = 1 + heightOf(form.item, known);
    else if (form?.kind === "struct" && !form.rest) {
      height = 1 + form.fields.reduce((most, { type }) => Math.max(most, heightOf(type, known)), 0);
    }
    known.set(type, height);
  }
  return known.get(type)!;
}

/**
 * Whether `type` decides for itself if a value is written, as with the options `with` and `ignore`.
 */
export function hasOwnWriter(type: Impl): boolean {
  const own = behavesAs(type);
  return own.kind === "whole" && !!own.encodeOrOmit;
}

/** Source text by which the code of a struct or array keeps track of the path. */
export interface Depth {
  /** Checks the depth, and adds a level to the path if any child is handled by uncompiled code. */
  enter: string;
  /** A statement that makes the expression `key` the end of the path, if `child` needs the path. */
  at(key: string, child: Impl): string;
  leave: string;
}

export function depthOf(form: Of<"struct" | "array">, known: Map<Impl, number>, code: Code): Depth {
  const children = form.kind === "array"
    ? [form.item]
    : [...form.fields.map((field) => field.type), ...form.rest ? [form.rest] : []];
  const heights = children.map((child) => heightOf(child, known));
  const bounded = heights.reduce((most, x) => x < Infinity ? Math.max(most, x) : most, 0);
  const check = `if(c.path.length>${MAX_DEPTH - 1 - bounded})${code.giveUp}`;
  if (!heights.includes(Infinity)) return { enter: check, at: () => "", leave: "" };
  return {
    enter: check + "const p=c.path.push(0)-1;",
    // A one-way transform inside `child` tells the entries of a list apart by their paths.
    at: (key, child) => heightOf(child, known) === Infinity ? `c.path[p]=${key};` : "",
    leave: "c.path.pop();",
  };
}
