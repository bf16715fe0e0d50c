import { type Context, fail, opens } from "../core/_context.ts";
import { invalid, resolved } from "../core/_definition.ts";
import type { Impl, Slot, UnknownKeys } from "../core/_impl.ts";
import { type Dict, get, isObject, isPlain, keysOf, put } from "../core/_objects.ts";
import { struct } from "./_struct.ts";
import { unknownKey } from "./_suggest.ts";

/** A struct or record within a struct that has flattened fields, that struct itself included. */
interface Part {
  type: Impl;
  field?: string;
  /** The parts that are flattened into this one, by key. */
  parts: Map<string, Part>;
}

function partOf(type: Impl, field?: string): Part {
  if (type.kind !== "struct" && type.kind !== "record") {
    invalid('only a struct or a record can be flattened; remove "flatten"', field);
  }
  const parts = new Map<string, Part>();
  for (const { key, type: child } of type.slots ?? []) {
    if (child.flatten) parts.set(key, partOf(resolved(child), key));
  }
  return { type, field, parts };
}

function allParts(part: Part): Part[] {
  return [part, ...[...part.parts.values()].flatMap(allParts)];
}

/** The written fields, in order. Written names are unique, so they serve as keys too. */
function flatSlots({ type, parts }: Part): Slot[] {
  return (type.slots ?? []).flatMap((slot) =>
    parts.has(slot.key) ? flatSlots(parts.get(slot.key)!) : [{ ...slot, key: slot.name }]
  );
}

/**
 * A struct with flattened fields is two structs: a nested one for its values, and a flat one for
 * its written form. Aliases, unknown keys and errors are then the flat one's ordinary business.
 */
export function flattened(slots: readonly Slot[], unknownKeys?: UnknownKeys): Impl {
  const nested = struct(
    slots.map((slot, index) => ({ ...slot, name: `${index}`, type: { ...slot.type, alias: [] } })),
    unknownKeys,
  );
  const root = partOf({ ...nested, slots });
  const parts = allParts(root);
  const records = parts.filter((part) => part.type.kind === "record");
  if (records[1]) invalid("only one flattened record can take the other keys", records[1].field);
  /** The part that takes the keys which no field declares. */
  const sink = records[0] ?? parts.find((part) => part.type.rest);
  const flat = struct(
    flatSlots(root),
    records[0] ? undefined : sink ? "keep" : unknownKeys,
    sink?.type.rest,
  );
  const names = new Set(flat.slots!.flatMap((slot) => [slot.name, ...slot.type.alias ?? []]));
  const sinkKeys = new Set(sink?.type.slots?.map((slot) => slot.key));
  if (sink?.type.whole) {
    const keys = (sink.type.extras ?? Object.keys)(sink.type.default() as Dict);
    const clash = keys.find((key) => names.has(key));
    if (clash !== undefined) {
      invalid(`its default's key "${clash}" is taken; rename one`, sink.field);
    }
  }

  function spread(part: Part, value: Dict, into: Dict, context: Context): void {
    const { type } = part;
    if (!opens(context, (type.slots ? isObject : isPlain)(value), "an object", value)) return;
    for (const { key, name } of type.slots ?? []) {
      const child = part.parts.get(key);
      if (child) spread(child, get(value, key) as Dict, into, context);
      else put(into, name, get(value, key));
    }
    for (const key of (type.extras ?? Object.keys)(value)) {
      if (part !== sink) {
        if (type.unknownKeys !== "ignore" || context.exact) fail(context, unknownKey(key, []), key);
      } else if (names.has(key)) fail(context, "a field is written under this key already", key);
      else if (value[key] === undefined) fail(context, "a flattened key needs a value", key);
      else put(into, key, value[key]);
    }
  }

  function gather(part: Part, from: Dict, context: Context): Dict {
    const value = {};
    for (const { key, name } of part.type.slots ?? []) {
      const child = part.parts.get(key);
      put(value, key, child ? gather(child, from, context) : get(from, name));
    }
    for (const key of part === sink ? keysOf(from) : []) {
      if (names.has(key)) continue;
      if (!sinkKeys.has(key)) put(value, key, from[key]);
      else if (context.unknownKeys !== "ignore") fail(context, unknownKey(key, names), key);
    }
    return value;
  }

  // The flat struct takes any other key for a change, but a default may have such keys.
  const prunes = parts.every((part) => !part.type.whole);
  return {
    ...nested,
    slots,
    flat,
    prunes,
    encode(value, context, omit) {
      const fields = {};
      const problems = context.issues.length;
      spread(root, value as Dict, fields, context);
      if (context.issues.length === problems) return flat.encode(fields, context, prunes && omit);
    },
    decode(data, context) {
      const fields = flat.decode(data, context);
      return fields && gather(root, fields as Dict, context);
    },
  };
}
