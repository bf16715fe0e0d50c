import { abort, finish } from "../../core/_context.ts";
import { firstArgument } from "../../core/_definition.ts";
import { equal } from "../../core/_equal.ts";
import { write } from "../../core/_walk.ts";
import { DefaultedError } from "../../core/error.ts";
import { beginReading, beginWriting } from "../_begin.ts";
import { blankMeans } from "../_blank.ts";
import type { UpdateOptions } from "../_options.ts";
import { encodingOf, toText } from "../_text.ts";
import type { Document, Editable } from "./_document.ts";
import { replace } from "./_patch.ts";
import { plan } from "./_plan.ts";
import { readDocument, readingOf, reportRecovered } from "./_read.ts";
import { viewOf } from "./_view.ts";

/** A string for a string, and bytes for bytes. */
export type SameForm<Text> = Text extends string ? string : Uint8Array;

/** Edits `input` so that it reads as `value`, and returns it in the form that it came in. */
export function updateAs<D extends Document, Text extends string | Uint8Array>(
  format: Editable<D>,
  given: unknown,
  input: Text,
  value: unknown,
  options?: UpdateOptions,
): SameForm<Text> {
  const action = `update ${format.name}`;
  const type = firstArgument(given, action);
  const nonFinite = format.abilities?.nonFinite;
  const context = beginReading(action, options, { nonFinite, unknownKeys: "ignore" });
  const writing = beginWriting(action, undefined, format.abilities);
  const document = format.parse(toText(input, context), context);
  const { root } = document;
  const reading = readingOf(document, context);
  const before = root && readDocument(type, document, reading);
  reportRecovered(document, reading, options?.onIssue);
  const data = finish(writing, write(type, value, writing));
  const mayBeBlank = blankMeans(type, value);

  function readsAsValue(text: string): boolean {
    try {
      const edited = format.parse(text, context);
      return equal(type, readDocument(type, edited, readingOf(edited, context)), value);
    } catch (error) {
      if (error instanceof DefaultedError) return false;
      throw error;
    }
  }

  for (const coarse of [false, true]) {
    const patch = root
      ? plan(root, before, { type, value }, {
        context: writing,
        reading,
        prune: context.prune,
        coarse,
        staying: { unknown: 0, pinned: 0 },
      })
      : mayBeBlank
      ? undefined
      : replace(data);
    if (!patch) return input as never;
    const view = viewOf({ type, value }, {
      writing,
      reading: () => readingOf(document, context),
      unknownKeys: options?.unknownKeys,
    });
    const text = format.edit(document, patch, mayBeBlank, context, view);
    if (readsAsValue(text)) return inFormOf(input, text) as SameForm<Text>;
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
