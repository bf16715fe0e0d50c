// What an empty document reads as, and when a value may be written as one.
import type { Impl, Reading } from "../core/_impl.ts";
import { bare, followsSchema, isWhole, requiresKeys, writtenStruct } from "../core/_wrappers.ts";
import { isPinned } from "../derive/_struct.ts";

/** Whether `type` is a struct with schema rules, such as `refine`, which must run on `{}` too. */
function isRefinedStruct(type: Impl): boolean {
  return !!writtenStruct(type) && !isWhole(type) &&
    followsSchema(type);
}

/** Reads an empty document: the default, unless a required key or a schema rejects `{}`. */
export function readBlank(type: Impl, context: Reading): unknown {
  return requiresKeys(type) || isRefinedStruct(type) ? type.decode({}, context) : type.default();
}

/** Whether a document with nothing in it reads as `value`. */
export function blankMeans(type: Impl, value: unknown): boolean {
  return !requiresKeys(type) && type.isDefaulted(value);
}

/** Whether `type` is a struct with pinned keys, which are written even when they are default. */
export function hasPinnedKeys(type: Impl): boolean {
  const shape = bare(type);
  if (isWhole(type)) return false;
  if ("inner" in shape) return hasPinnedKeys(shape.inner);
  return !!shape.encodeOrOmit && !!writtenStruct(shape)?.fields.some(isPinned);
}
