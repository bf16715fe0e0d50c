// Parses and reads a text for an update, and holds the state that the steps of the update share.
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
  /** The options and limits that every read during this update uses. */
  context: Reading;
  writing: Writing;
}

/** A text, as the type has read it. */
export interface Opened {
  document: Document;
  /** The value that was read, or `undefined` if the text is empty or has only comments. */
  value: unknown;
  reading: Reading;
  /**
   * The keys that migrations moved or dropped while reading `value`. The text still has the old
   * keys.
   */
  moves: Move[];
}

export function beginEditing(
  format: Editable<Document>,
  type: Impl,
  action: string,
  options: UpdateOptions = {},
): Editing {
  const nonFinite = format.abilities?.nonFinite;
  // An unknown key must not stop an update, so it is ignored. With `onIssue` it stops no read
  // anyway, and the caller's own option is kept: under another one, a union might choose a
  // different member.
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
  for (const move of moves) {
    move.hides = hides(move, reading);
    move.convertsExpansion = document.isExpanded?.(move.converts?.data);
  }
  return { document, value, reading, moves };
}

/** Whether the entry that a migration converts has hidden keys, which the conversion would lose. */
function hides({ converts }: Move, reading: Reading): boolean {
  const old = converts?.data instanceof Node &&
    readEntry(converts.data, "", converts.type, reading);
  return !!old && !!hiddenIn(old);
}
