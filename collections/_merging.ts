import { fail, opens } from "../core/_context.ts";
import { invalid, parentOf } from "../core/_definition.ts";
import type { Impl, Writing } from "../core/_impl.ts";
import { holds, maybe } from "../core/_maybe.ts";
import { type Dict, get, isPlain, put } from "../core/_objects.ts";
import { at, leavesOut, read, write, writeOrOmit } from "../core/_walk.ts";
import { recordOf } from "./_entries.ts";

const CLASH = 'with "merge", null removes an entry, so an entry cannot be null or absent itself';

function mayBeNull(entry: Impl, seen?: () => Set<Impl>): boolean {
  return !!(holds(entry, null, seen?.()) || holds(entry, undefined, seen?.()));
}

/**
 * A record that is written as a JSON Merge Patch over its default. Each of `defaults` is the type
 * of one entry of that default, with that entry as its own default, or else `null`.
 */
export function merging(entry: Impl, defaults: ReadonlyMap<string, Impl> = new Map()): Impl {
  if (mayBeNull(entry)) invalid(CLASH);
  const removable = maybe(entry, null);
  let field: string | undefined;
  let clashes: boolean | undefined;

  /** What a `lazy` hid at first is known by the time of the first use. */
  function refuseClash(): void {
    clashes ??= mayBeNull(entry, () => new Set());
    if (clashes) invalid(CLASH, field);
  }

  function encode(value: unknown, context: Writing): Dict | undefined {
    refuseClash();
    if (!opens(context, isPlain(value), "an object", value)) return;
    const data = {};
    for (const [key, child] of Object.entries(value as Dict)) {
      const type = child === null ? undefined : defaults.get(key);
      const written = at(key, type ? writeOrOmit : write, type ?? entry, child, context);
      if (written === null) fail(context, "would read back as removed", key);
      put(data, key, written);
    }
    for (const key of defaults.keys()) if (!Object.hasOwn(value as Dict, key)) put(data, key, null);
    return data;
  }

  return parentOf([entry], {
    kind: "merging",
    entry,
    defaults,
    placeIn(name) {
      field = name;
      entry.placeIn?.(name);
    },
    default: () => Object.fromEntries([...defaults].map(([key, type]) => [key, type.default()])),
    isDefaulted: (value) =>
      isPlain(value) && Object.keys(value).length === defaults.size &&
      [...defaults].every(([key, type]) =>
        Object.hasOwn(value, key) && type.isDefaulted(value[key])
      ),
    equals: recordOf(entry).equals,
    rebase(value, cascade) {
      const types = Object.entries(value as Dict)
        .map(([key, child]) => [key, maybe(cascade(entry, child), null, true)] as const);
      return merging(entry, new Map(types));
    },
    encode,
    encodeOrOmit(value, context) {
      const data = encode(value, context);
      return context.keepDefaults || Object.keys(data ?? {}).length ? data : undefined;
    },
    decode(data, context) {
      refuseClash();
      if (!opens(context, isPlain(data), "an object", data)) return;
      const value = {};
      for (const key of new Set([...defaults.keys(), ...Object.keys(data as Dict)])) {
        const given = get(data as Dict, key);
        const type = defaults.get(key) ?? removable;
        const problems = context.issues.length;
        const child = given === undefined ? given : at(key, read, type, given, context);
        const isMissing = given === undefined || leavesOut(key, problems, context);
        put(value, key, (isMissing ? type.default() : child) ?? undefined);
      }
      return value;
    },
  });
}
