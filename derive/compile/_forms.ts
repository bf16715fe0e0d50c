// Which types get generated code, and what that code may assume of the others.
import { MAX_DEPTH } from "../../core/_context.ts";
import type { Impl, Of } from "../../core/_impl.ts";
import { hasRole } from "../../core/_kinds.ts";
import { holds } from "../../core/_maybe.ts";
import type { Code } from "./_code.ts";

/** A type that code is generated for. The rest are left to their own methods. */
export type Form = Of<"struct" | "array" | "optional" | "nullable" | "section" | "lazy">;

/** The type whose behaviour `type` has in every way. */
export function behavesAs(type: Impl): Impl {
  return type.kind === "field" ? behavesAs(type.inner) : type;
}

/** The type whose `encode` and `decode` are those of `type`, though its default may be another. */
export function convertsAs(type: Impl): Impl {
  if (type.kind === "position") return type.anything;
  return type.kind === "field" || type.kind === "whole" ? convertsAs(type.inner) : type;
}

export function formOf(type: Impl): Form | undefined {
  switch (type.kind) {
    case "struct":
    case "array":
      return type.keepsInputs ? undefined : type;
    case "section":
    case "lazy":
      return type;
    // One that hides a clash behind a `lazy` has to find that out by itself.
    case "optional":
      return holds(type.inner, null) === false ? type : undefined;
    case "nullable":
      return holds(type.inner, undefined) === false ? type : undefined;
    default:
      return undefined;
  }
}

export function isMaybe(form: Form | undefined): form is Of<"optional" | "nullable"> {
  return form?.kind === "optional" || form?.kind === "nullable";
}

export function noneOf({ kind }: Of<"optional" | "nullable">): string {
  return kind === "optional" ? "undefined" : "null";
}

/** A condition under which `name` is its own written form, and its own value when read. */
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

/** Whether no value of `type` is `undefined`, for all that is known before a `lazy` is resolved. */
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
      return !("inner" in type) || isAlwaysThere(type.inner);
  }
}

/**
 * The most levels that a value of `wrapped` can have, or infinity if a part of it is not generated.
 * Generated code keeps no path, and needs this to honour the limit on depth all the same.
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

/** Whether a function of the user's, or no test at all, decides if a value of `type` is written. */
export function hasOwnWriter(type: Impl): boolean {
  const own = behavesAs(type);
  return own.kind === "whole" && !!own.encodeOrOmit;
}

/** How a container's code keeps count of the depth. */
export interface Depth {
  /** Statements that check the depth, and add a level to the path if a child will look at that. */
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
