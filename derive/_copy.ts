// Copies a value by its type, and checks it on the way.
import { opens } from "../core/_context.ts";
import type { Bare, Fields, Impl, Of, Writing } from "../core/_impl.ts";
import type { WithRole } from "../core/_kinds.ts";
import { type Dict, get, isObject, put } from "../core/_objects.ts";
import { at, eachItem, read, write } from "../core/_walk.ts";
import { unwrap } from "../core/_wrappers.ts";
import { refuseKey, spellingsOf } from "./_struct.ts";

type CopiedByRoundTrip = WithRole<"scalar" | "custom" | "flawed"> | Of<"plain" | "choice">;

/**
 * A deep copy of `value`, including fields that are never written. A part that does not fit its
 * type is reported to `context`. A field's `check` is not run.
 */
export function copy(wrapped: Impl, value: unknown, context: Writing): unknown {
  if (wrapped.kind === "converted") return wrapped.conversion.copy(value);
  const inner = unwrap(wrapped);
  if (inner) return copy(inner, value, context);
  const type = wrapped as Bare;
  if ("copy" in type) return type.copy(value, context, copy);
  if (type.kind === "array") return eachItem(copy, type.item, value, context);
  const problems = context.issues.length;
  if ("fields" in type) {
    const result = copyFields(type, value, context);
    // Spreading finds a flattened record's key that clashes with a field's.
    if (type.kind === "flattened" && context.issues.length === problems) {
      type.spread(value, context);
    }
    return result;
  }
  const data = write(type satisfies CopiedByRoundTrip, value, context);
  // Only the types of primitives have a preset, and a primitive needs no copy.
  if (type.preset !== undefined) return value;
  return context.issues.length === problems ? read(type, data, context) : undefined;
}

function copyFields(struct: Fields, input: unknown, context: Writing): unknown {
  if (!opens(context, isObject(input), "an object", input)) return;
  const { fields, rest, extras, unknownKeys } = struct;
  const value = input as Dict;
  const result = {};
  for (const { key, name, type, lenient } of fields) {
    const child = get(value, key);
    const isMissing = lenient && child === undefined;
    put(result, key, isMissing ? type.default() : at(name, copy, type, child, context));
  }
  for (const key of extras(value)) {
    if (rest && !fields.some((field) => spellingsOf(field).includes(key))) {
      put(result, key, at(key, copy, rest, value[key], context));
    } else if (unknownKeys !== "ignore" || context.unknownKeys === "reject") {
      refuseKey(
        context,
        key,
        fields.map(({ key }) => key),
      );
    }
  }
  return result;
}
