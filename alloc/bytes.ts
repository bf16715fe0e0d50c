/**
 * The type for binary data.
 *
 * @example No bytes is the default
 * ```ts
 * import assert from "node:assert/strict";
 * import { bytes } from "@defaulted/defaulted/bytes";
 *
 * assert(bytes().isDefaulted(new Uint8Array()));
 * ```
 *
 * @module
 */
import { type Context, expected, fail } from "../core/_context.ts";
import { refuseDefault } from "../core/_definition.ts";
import type { Impl } from "../core/_impl.ts";
import { classOf } from "../core/_objects.ts";
import { eachItem, read } from "../core/_walk.ts";
import { integer } from "../core/integer.ts";
import type { Type } from "../core/type.ts";

const NOT_BASE64 = "expected base64, found another string";

function isBytes(value: unknown): value is Uint8Array {
  return classOf(value) === "Uint8Array";
}

function toBase64(value: Uint8Array): string {
  let binary = "";
  // In chunks, because engines limit the number of arguments of a call.
  for (let start = 0; start < value.length; start += 8192) {
    binary += String.fromCharCode(...value.subarray(start, start + 8192));
  }
  return btoa(binary);
}

function fromBase64(text: string, context: Context): Uint8Array | undefined {
  let binary;
  try {
    binary = atob(text);
  } catch {
    return fail(context, NOT_BASE64);
  }
  // `atob` also takes most plain words, and drops the bits that they have left over.
  if (!btoa(binary).startsWith(text.replace(/\s/g, ""))) return fail(context, NOT_BASE64);
  return new Uint8Array(binary.length).map((_, index) => binary.charCodeAt(index));
}

/**
 * A `Uint8Array`, written as base64. Its default is empty. An array of numbers is read too.
 *
 * @example Written as base64
 * ```ts
 * import assert from "node:assert/strict";
 * import { bytes, fromJson, toJson } from "@defaulted/defaulted";
 *
 * assert.equal(toJson(bytes(), new Uint8Array([1, 2, 3])), '"AQID"');
 * assert.deepEqual(fromJson(bytes(), "[1,2,3]"), new Uint8Array([1, 2, 3]));
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function bytes(): Type<Uint8Array> {
  refuseDefault("bytes", arguments);
  const type: Impl = {
    kind: "bytes",
    default: () => new Uint8Array(),
    isDefaulted: (value) => isBytes(value) && !value.length,
    equals: (a, b) =>
      isBytes(a) && isBytes(b) && a.length === b.length && a.every((byte, i) => byte === b[i]),
    encode: (value, context) =>
      isBytes(value) ? toBase64(value) : expected(context, "a Uint8Array", value),
    decode(data, context) {
      if (typeof data === "string") return fromBase64(data, context);
      if (isBytes(data)) return new Uint8Array(data);
      if (!Array.isArray(data)) return expected(context, "base64 or an array of bytes", data);
      // A bad byte fails the whole value even with `onIssue`, since leaving it out would shift the
      // rest.
      const whole = { ...context, recovered: undefined };
      const numbers = eachItem(read, integer() as Impl, data, whole) as number[];
      const wrong = numbers.findIndex((byte) => byte < 0 || byte > 255);
      if (wrong >= 0) fail(context, "expected a byte, found an integer outside 0 to 255", wrong);
      return new Uint8Array(numbers);
    },
  };
  return type as Type<Uint8Array>;
}
