// A defaults document has hundreds of lists and objects, most of them empty. They were checked when
// the type was made, so copying and testing them needs no walk by type, and no context.
import { equalPlain } from "../core/_equal.ts";
import type { Behaviour } from "../core/_impl.ts";
import { type Dict, isPlain, put } from "../core/_objects.ts";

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
