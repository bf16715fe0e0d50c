// Turns the string or bytes that a reader is given into text.
import { abort, type Context } from "../core/_context.ts";
import { classOf } from "../core/_objects.ts";
import type { ReadOptions } from "./_options.ts";

/** Detects UTF-16 by its byte-order mark, or by the zero byte in an ASCII first character. */
export function encodingOf([first, second]: Uint8Array): string {
  return first === 0 || first === 0xfe
    ? "UTF-16BE"
    : second === 0 || first === 0xff
    ? "UTF-16LE"
    : "UTF-8";
}

/** Checks the input's type and length, and decodes it. The result has no byte-order mark. */
export function toText(input: string | Uint8Array, context: Context & ReadOptions): string {
  const { maxLength = 2 ** 26 } = context;
  if (typeof input !== "string" && classOf(input) !== "Uint8Array") {
    abort(context, "expected a string or a Uint8Array");
  }
  if (input.length > maxLength) abort(context, `longer than maxLength (${maxLength})`, "limit");
  if (typeof input === "string") return input[0] === "\ufeff" ? input.slice(1) : input;
  const encoding = encodingOf(input);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(input);
  } catch {
    abort(context, `not valid ${encoding}`, "syntax");
  }
}
