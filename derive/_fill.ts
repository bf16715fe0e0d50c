// From merged overrides to the whole value.
import { failAs, isSoundSince, opens } from "../core/_context.ts";
import type { Fields, Impl, Of, Reading } from "../core/_impl.ts";
import type { SetWhole } from "../core/_kinds.ts";
import { type Dict, get, isObject, isPlain, keysOf, put } from "../core/_objects.ts";
import { at, read } from "../core/_walk.ts";
import { copy } from "./_copy.ts";
import { MISSING } from "./_struct.ts";

/**
 * The value of `type` with these `overrides`, which it shares nothing with. They are known to be
 * sound, save in the fields that are never written.
 */
export function fill(type: Impl, overrides: unknown, context: Reading): unknown {
  switch (type.kind) {
    case "lazy":
      return fill(type.resolve(), overrides, context);
    case "field":
    case "whole":
    case "migrated":
    case "absent":
      return fill(type.inner, overrides, context);
    case "refined":
    case "converted":
      return type.complete(overrides, context);
    case "checked": {
      const problems = context.issues.length;
      const value = fill(type.inner, overrides, context);
      if (isSoundSince(problems, context)) type.verify(value, context);
      return value;
    }
    case "optional":
      return overrides === null ? undefined : fill(type.inner, overrides, context);
    case "nullable":
      return overrides === null ? null : fill(type.inner, overrides, context);
    case "struct":
    case "flattened":
      if (!opens(context, isObject(overrides), "an object", overrides)) return;
      return fillFields(type, overrides as Dict, context);
    case "section":
      return fill(isPlain(overrides) ? type.struct : type.anything, overrides, context);
    case "merging":
      if (!opens(context, isPlain(overrides), "an object", overrides)) return;
      return fillEntries(type, overrides as Dict, context);
    case "union":
      // Whether `null` stands for an absent value is for the members to say.
      return overrides === null ? read(type, null, context) : copy(type, overrides, context);
    default:
      return copy(type satisfies SetWhole, overrides, context);
  }
}

function fillFields({ fields, rest, extras }: Fields, overrides: Dict, context: Reading): Dict {
  const value = {};
  for (const { key, name, type, required, flatten, missing = MISSING } of fields) {
    const given = get(overrides, key);
    // A flattened field has no key to be missing: it is there whenever its struct is.
    if (flatten) put(value, key, fill(type, given ?? {}, context));
    else if (given !== undefined) put(value, key, at(name, fill, type, given, context));
    else put(value, key, required ? failAs("missing", context, missing, name) : type.default());
  }
  for (const key of rest ? extras(overrides) : []) {
    put(value, key, at(key, copy, rest!, overrides[key], context));
  }
  return value;
}

function fillEntries({ entry, defaults }: Of<"merging">, overrides: Dict, context: Reading): Dict {
  const value = {};
  for (const key of new Set([...defaults.keys(), ...keysOf(overrides)])) {
    const given = get(overrides, key);
    const type = defaults.get(key) ?? entry;
    if (given === undefined) put(value, key, type.default());
    else if (given !== null) put(value, key, at(key, fill, type, given, context));
  }
  return value;
}
