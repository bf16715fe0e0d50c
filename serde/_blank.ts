import type { Impl, Reading } from "../core/_impl.ts";
import { followsSchema, isWhole, requiresKeys, writtenStruct } from "../core/_wrappers.ts";

/** Whether a schema's rules have a say in what a struct without keys is read as. */
function isRefinedStruct(type: Impl): boolean {
  return !!writtenStruct(type) && !isWhole(type) &&
    followsSchema(type);
}

/** Reads a document with nothing in it. That is the default, unless a key is required. */
export function readBlank(type: Impl, context: Reading): unknown {
  return requiresKeys(type) || isRefinedStruct(type) ? type.decode({}, context) : type.default();
}

/** Whether a document with nothing in it reads as `value`. */
export function blankMeans(type: Impl, value: unknown): boolean {
  return !requiresKeys(type) && type.isDefaulted(value);
}
