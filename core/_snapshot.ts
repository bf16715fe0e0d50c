import { MAX_DEPTH } from "./_context.ts";
import { Flaw } from "./_definition.ts";
import { classOf, isPlain } from "./_objects.ts";

/**
 * A deep copy of plain data, maps, sets, dates and bytes, made without a type. An instance of any
 * other class is not copied, since only its type knows how to.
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
