import { asImpl, invalid, isType, refuseDefault } from "../core/_definition.ts";
import { isPlain } from "../core/_objects.ts";
import type { Type } from "../core/type.ts";
import { recordOf } from "./_entries.ts";
import { merging } from "./_merging.ts";

/** Options for {@linkcode record}. */
export interface RecordOptions {
  /**
   * Entries merge over the default by key, at any depth of struct, and `null` removes one, as in a
   * JSON Merge Patch. So an entry cannot be `null` itself.
   */
  merge?: boolean;
}

/**
 * An object with any string keys, each holding a `value`. Its default is empty. It is written
 * whole, and replaces its default whole, unless it is told to `merge`.
 *
 * @example An empty record against a default that is not
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, field, number, record, toJson } from "@defaulted/defaulted";
 *
 * const Pod = defineStruct({ limits: field(record(number()), { default: { cpu: 1 } }) });
 *
 * assert.equal(toJson(Pod, { limits: {} }), '{"limits":{}}');
 * ```
 */
export function record<T>(value: Type<T>, options?: RecordOptions): Type<Record<string, T>>;
/** As a callback of `Array.prototype.map`. */
export function record<T>(value: Type<T>): Type<Record<string, T>>;
/** @__NO_SIDE_EFFECTS__ */
export function record<T>(value: Type<T>, options?: RecordOptions): Type<Record<string, T>> {
  if (isType(options)) invalid("a record's keys are strings; write record(type)");
  const { merge = false, ...others } = isPlain(options) ? options : { options };
  if (Object.keys(others).length) refuseDefault("record", arguments, "type");
  if (typeof merge !== "boolean") invalid('"merge" must be a boolean');
  return (merge ? merging : recordOf)(asImpl(value)) as Type<Record<string, T>>;
}
