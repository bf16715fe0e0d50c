import { equal } from "../core/_equal.ts";
import type { Impl } from "../core/_impl.ts";
import { type Dict, get, put } from "../core/_objects.ts";
import { decorate, type Decorated } from "./_attributes.ts";
import { copier, orAbsent, withDefault } from "./_default.ts";
import { struct } from "./_struct.ts";

/** `type` with `value` as its default, which becomes the default of each field inside. */
export function cascade(type: Decorated, value: unknown): Impl {
  const { base, options } = type;
  if (base && options) {
    if (options.generate) return type;
    const rebased = (options.cascade === false ? withDefault : cascade)(base, value);
    // A `with` that refuses the new default was written for the old one. Equality takes over.
    const stands = options.with?.(rebased.default());
    return decorate(rebased, stands ? options : { ...options, with: undefined });
  }
  if (type.lenient && value === undefined) return type;
  const rebased = type.rebase?.(value, cascade) ??
    (type.slots ? cascadeStruct(type, value as Dict) : withDefault(type, value));
  const { required, pinned } = type;
  return type.lenient ? { ...orAbsent(rebased), required, pinned } : rebased;
}

function cascadeStruct(type: Impl, value: Dict): Impl {
  const { unknownKeys, rest } = type;
  const slots = type.slots!.map((slot) => ({
    ...slot,
    type: cascade(slot.type, get(value, slot.key)),
  }));
  const build = slots.find((slot) => slot.type.flatten)?.type.flatten;
  const rebased = build ? build(slots, unknownKeys) : struct(slots, unknownKeys, rest);
  const extras = rest ? type.extras!(value) : [];
  return extras.length ? withExtras(rebased, value, extras) : rebased;
}

/** Kept keys in a default are a collection: the default has them, and they are written whole. */
function withExtras(type: Impl, value: Dict, keys: string[]): Impl {
  const slots = type.slots!;
  const copies = keys.map((key) => copier(type.rest!, value[key]));
  function addExtras(to: Dict): Dict {
    keys.forEach((key, index) => put(to, key, copies[index]()));
    return to;
  }
  const kept = addExtras({});
  const onlyExtras = { ...type, slots: [] };
  return {
    ...type,
    whole: true,
    prunes: false,
    default: () => addExtras(type.default() as Dict),
    isDefaulted: (value) =>
      equal(onlyExtras, value, kept) &&
      slots.every((slot) => slot.type.isDefaulted(get(value as Dict, slot.key))),
    encode: (value, context) => type.encode(value, context),
  };
}
