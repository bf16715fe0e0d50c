// Turns the string or bytes that a reader is given into text, and an updated text back into those.
import { abort, type Context } from "../core/_context.ts";
import { classOf } from "../core/_objects.ts";
import type { ReadOptions } from "./_options.ts";

/** Detects UTF-16 by its byte-order mark, or by the zero byte in an ASCII first character. */
function encodingOf([first, second]: Uint8Array): string {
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

/** Returns `text` as a string or bytes like `original`, with its byte-order mark and encoding. */
export function inFormOf(original: string | Uint8Array, text: string): string | Uint8Array {
  if (typeof original === "string") return original[0] === "\ufeff" ? "\ufeff" + text : text;
  const encoding = encodingOf(original);
  const start = new TextDecoder(encoding, { ignoreBOM: true }).decode(original.subarray(0, 4));
  const marked = inFormOf(start, text) as string;
  if (encoding === "UTF-8") return new TextEncoder().encode(marked);
  const view = new DataView(new ArrayBuffer(marked.length * 2));
  for (let index = 0; index < marked.length; index++) {
    view.setUint16(index * 2, marked.charCodeAt(index), encoding === "UTF-16LE");
  }
  return new Uint8Array(view.buffer);
}
