// How the keys of a map are spelt as an object's.
import { fail } from "../core/_context.ts";
import type { Impl, Reading } from "../core/_impl.ts";
import { bare, unwrap } from "../core/_wrappers.ts";

/** Looks through wrappers, but not through `lazy`, whose type may not exist yet. */
export function shapeOfKey(key: Impl): Impl {
  const inner = key.kind !== "lazy" && unwrap(key);
  return inner ? shapeOfKey(inner) : key;
}

/** Strings and integers can be an object's keys, and so can an enum of just one of the two. */
export function spellsAsName(key: Impl): boolean {
  const shape = shapeOfKey(key);
  if (shape.kind !== "literal") return ["string", "integer", "bigint"].includes(shape.kind);
  const spellings = [...shape.spellings.values()];
  return spellings.every((x) => typeof x === "string") || spellings.every(Number.isSafeInteger);
}

function dataNamed(key: Impl, name: string): unknown {
  const shape = bare(key);
  if (shape.kind === "boolean") return name === "true" || (name === "false" ? false : name);
  const isNumeric = shape.kind === "integer" || shape.kind === "literal" && shape.values.has(+name);
  return isNumeric && String(+name) === name ? +name : name;
}

/** The key that a name spells. A number has one spelling, so that no two names are that key. */
export function keyNamed(key: Impl, name: unknown, context: Reading): unknown {
  const value = key.decode(dataNamed(key, name as string), context);
  return typeof value === "bigint" && String(value) !== name
    ? fail(context, "expected an integer without leading zeros")
    : value;
}
