import { abort, type Context, finish, write } from "../../core/_context.ts";
import { equal } from "../../core/_equal.ts";
import type { Impl } from "../../core/_impl.ts";
import { DefaultedError } from "../../core/error.ts";
import { blankMeans } from "../_blank.ts";
import type { UpdateOptions } from "../_options.ts";
import { encodingOf, toText } from "../_text.ts";
import { replace } from "./_patch.ts";
import { plan } from "./_plan.ts";
import { type Document, type Editable, readDocument, readingContext } from "./_read.ts";

/** A string for a string, and bytes for bytes. */
export type SameForm<Text> = Text extends string ? string : Uint8Array;

/** Edits `input` so that it reads as `value`, and returns it in the form that it came in. */
export function update<D extends Document>(
  format: Editable<D>,
  type: Impl,
  input: string | Uint8Array,
  value: unknown,
  context: Context & UpdateOptions,
): string | Uint8Array {
  context.unknownKeys = "ignore";
  const document = format.parse(toText(input, context), context);
  const { root } = document;
  const before = root && readDocument(type, document, context);
  const data = finish(context, write(type, value, context));
  const mayBeBlank = blankMeans(type, value);

  function readsAsValue(text: string): boolean {
    const fresh = { ...context, path: [], issues: [] };
    try {
      return equal(type, readDocument(type, format.parse(text, fresh), fresh), value);
    } catch (error) {
      if (error instanceof DefaultedError) return false;
      throw error;
    }
  }

  for (const coarse of [false, true]) {
    const patch = root
      ? plan(root, before, { type, value }, {
        context,
        reading: readingContext(document, context),
        prune: context.prune,
        coarse,
        staying: { unknown: 0, pinned: 0 },
      })
      : mayBeBlank
      ? undefined
      : replace(data);
    if (!patch) return input;
    const text = format.edit(document, patch, mayBeBlank, context);
    if (readsAsValue(text)) return inFormOf(input, text);
  }
  abort(context, "the text cannot be edited so that it reads back as this value");
}

/** Gives `text` the byte-order mark and the encoding of `original`. */
function inFormOf(original: string | Uint8Array, text: string): string | Uint8Array {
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
