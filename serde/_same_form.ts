import { encodingOf } from "./_text.ts";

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
