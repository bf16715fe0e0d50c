import { begin, MAX_DEPTH } from "../core/_context.ts";
import { behaviourOf, equal, equalPlain } from "../core/_equal.ts";
import type { Behaviour, Impl } from "../core/_impl.ts";
import { classOf, type Dict, isPlain, put, same } from "../core/_objects.ts";
import { DefaultedError, type Issue, showPath } from "../core/error.ts";
import { copy } from "./_copy.ts";

/** Thrown inside `field()` for a faulty definition, and turned into a `flawed` type there. */
export class Flaw extends Error {}

/** A copy of `value`, which must be one of `type`. */
export function copyDefault(type: Impl, value: unknown): unknown {
  const context = begin("copy a default", { keepDefaults: true, nonFinite: true });
  let problem: Issue;
  try {
    const result = copy(type, value, context);
    if (!context.issues.length) return result;
    [problem] = context.issues;
  } catch (error) {
    if (!(error instanceof DefaultedError)) throw error;
    problem = { path: [], message: error.issues[0].message };
  }
  const { path, message } = problem;
  throw new Flaw(`give a default of the field's type (${showPath(path)}: ${message})`);
}

/** `inner` with a default, or a test for it, that is for the value as a whole. */
export function whole(inner: Impl, own: Partial<Behaviour>): Impl {
  const shared = { ...behaviourOf(inner), preset: undefined, encodeOrOmit: undefined };
  return { kind: "whole", inner, ...shared, ...own };
}

/** The behaviour that makes `value` the default of `type`. */
export function defaultingTo(
  type: Impl,
  value: unknown,
): Pick<Behaviour, "preset" | "default" | "isDefaulted"> {
  const kept = copyDefault(type, value);
  const isPrimitive = Object(kept) !== kept;
  if (!isPrimitive && type.kind === "plain") return { preset: undefined, ...plainDefault(kept) };
  return {
    preset: isPrimitive ? kept : undefined,
    default: isPrimitive ? () => kept : () => copyDefault(type, kept),
    isDefaulted: (value) => same(value, kept) || equal(type, value, kept),
  };
}

/** `type` with `value` as the default of the value as a whole: its children keep their own. */
export function withDefault(type: Impl, value: unknown): Impl {
  return whole(type, defaultingTo(type, value));
}

function copyPlain(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(copyPlain);
  const copy = {};
  for (const key of Object.keys(value)) put(copy, key, copyPlain((value as Dict)[key]));
  return copy;
}

function isEmptyList(value: unknown): boolean {
  return Array.isArray(value) && !value.length;
}

function isEmptyObject(value: unknown): boolean {
  if (!isPlain(value)) return false;
  for (const key in value) {
    if (value[key] !== undefined && Object.hasOwn(value, key)) return false;
  }
  return true;
}

/** The behaviour that makes `kept`, a private list or object of plain values, a default. */
export function plainDefault(kept: unknown): Pick<Behaviour, "default" | "isDefaulted"> {
  if (isEmptyList(kept)) return { default: () => [], isDefaulted: isEmptyList };
  if (isEmptyObject(kept)) return { default: () => ({}), isDefaulted: isEmptyObject };
  return { default: () => copyPlain(kept), isDefaulted: (value) => equalPlain(value, kept) };
}

/**
 * Copies a default whose type does not exist yet, so that changing the original changes nothing.
 * Only its type can copy an instance of a class, so that is left as it is.
 */
export function snapshot(value: unknown, depth = 0): unknown {
  if (depth > MAX_DEPTH) throw new Flaw("give a default that is not cyclic");
  const copy = (child: unknown): never => snapshot(child, depth + 1) as never;
  if (Array.isArray(value)) return value.map(copy);
  if (isPlain(value)) {
    return Object.fromEntries(Object.entries(value).map(([k, v]) => [k, copy(v)]));
  }
  switch (classOf(value)) {
    case "Map":
      return new Map([...value as Map<unknown, unknown>].map(([k, v]) => [copy(k), copy(v)]));
    case "Set":
      return new Set([...value as Set<unknown>].map(copy));
    case "Date":
      return new Date(value as Date);
    case "Uint8Array":
      return new Uint8Array(value as Uint8Array);
  }
  return value;
}
