// What the steps of one update share: how a text is read, and how a patch is applied to it.
import type { Impl, Move, Reading, Writing } from "../../core/_impl.ts";
import { beginReading, beginWriting } from "../_begin.ts";
import type { UpdateOptions } from "../_options.ts";
import type { Document, Editable } from "./_document.ts";
import { Node } from "./_node.ts";
import { hiddenIn, readEntry } from "./_source_entry.ts";
import { readDocument, readingOf } from "./_read.ts";

export interface Editing {
  format: Editable<Document>;
  type: Impl;
  options: UpdateOptions;
  /** What each read of a text starts from. */
  context: Reading;
  writing: Writing;
}

/** A text, as the type has read it. */
export interface Opened {
  document: Document;
  /** A text with nothing in it has none. */
  value: unknown;
  reading: Reading;
  /** What the migrations did on the way to `value`, and have not done to the text. */
  moves: Move[];
}

export function beginEditing(
  format: Editable<Document>,
  type: Impl,
  action: string,
  options: UpdateOptions = {},
): Editing {
  const nonFinite = format.abilities?.nonFinite;
  // An unknown key never stops an update. Under `onIssue` it stops no read either, and there the
  // update has to read as the user did, or a union might choose another member.
  const unknownKeys = options.onIssue ? options.unknownKeys : "ignore";
  const context = beginReading(action, options, { nonFinite, unknownKeys, ...format.options });
  const writing = beginWriting(action, undefined, format.abilities);
  return { format, type, options, context, writing };
}

export function parse({ format, context }: Editing, text: string): Document {
  return format.parse(text, context);
}

export function open({ type, context }: Editing, document: Document): Opened {
  const moves: Move[] = [];
  const reading = readingOf(document, context);
  const value = document.root && readDocument(type, document, { ...reading, moves });
  for (const move of moves) move.hides = hides(move, reading);
  return { document, value, reading, moves };
}

function hides({ converts }: Move, reading: Reading): boolean {
  const old = converts?.data instanceof Node &&
    readEntry(converts.data, "", converts.type, reading);
  return !!old && !!hiddenIn(old);
}
