import { firstArgument } from "../core/_definition.ts";
import type { Fields, Impl } from "../core/_impl.ts";
import { get, isObject, isPlain } from "../core/_objects.ts";
import { bare, conversionIn, isWhole, structIn } from "../core/_wrappers.ts";
import type { Given, Type } from "../core/type.ts";

/**
 * A field that is not at its default.
 *
 * @example One change
 * ```ts
 * import assert from "node:assert/strict";
 * import { type Change, changes, defineStruct } from "@defaulted/defaulted";
 *
 * const [change]: Change[] = changes(defineStruct({ port: 80 }), { port: 0 });
 *
 * assert.deepEqual(change, { path: ["port"], default: 80, value: 0 });
 * ```
 */
export interface Change {
  /** The keys that lead to it in the value. Empty where the value has no fields to descend into. */
  path: string[];
  /** A fresh copy of its default. `undefined` for a kept key that is not declared. */
  default: unknown;
  /** What it is now. */
  value: unknown;
}

/**
 * Lists each field that is not default, in declaration order, descending through structs. The
 * list is empty exactly when the value is default.
 *
 * @example What did the user change?
 * ```ts
 * import assert from "node:assert/strict";
 * import { changes, defineStruct } from "@defaulted/defaulted";
 *
 * const Config = defineStruct({ theme: "dark", server: { port: 80 } });
 *
 * assert.deepEqual(changes(Config, { theme: "dark", server: { port: 8080 } }), [
 *   { path: ["server", "port"], default: 80, value: 8080 },
 * ]);
 * ```
 */
export function changes<T>(type: Type<T>, value: Given<T>): Change[] {
  const found: Change[] = [];
  collect(firstArgument(type, "list changes"), value, [], found);
  return found;
}

/** The struct to descend into for `value`, or `undefined` if `value` is compared as a whole. */
function fieldsThatDecide(type: Impl, value: unknown): Fields | undefined {
  if (!isObject(value) || isWhole(type)) return;
  const shape = bare(type);
  if ("present" in shape && shape.present) return fieldsThatDecide(shape.inner, value);
  return shape.kind === "section" && !isPlain(value) ? undefined : structIn(shape);
}

function collect(type: Impl, value: unknown, path: string[], found: Change[]): void {
  const converted = !isWhole(type) && conversionIn(type);
  const source = converted ? converted.conversion.source(value) : undefined;
  if (converted && source !== undefined) return collect(converted.inner, source, path, found);
  const struct = converted ? undefined : fieldsThatDecide(type, value);
  if (!struct || !isObject(value)) {
    if (!type.isDefaulted(value)) found.push({ path: [...path], default: type.default(), value });
    return;
  }
  for (const { key, type, lenient } of struct.fields) {
    const child = get(value, key);
    if (lenient && child === undefined) continue;
    path.push(key);
    collect(type, child, path, found);
    path.pop();
  }
  for (const key of struct.rest ? struct.extras(value) : []) {
    found.push({ path: [...path, key], default: undefined, value: value[key] });
  }
}
