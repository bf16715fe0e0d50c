import { firstArgument } from "../../core/_definition.ts";
import type { Impl, Reading } from "../../core/_impl.ts";
import { read } from "../../core/_walk.ts";
import { DefaultedError, type Issue } from "../../core/error.ts";
import { beginReading } from "../_begin.ts";
import { readBlank } from "../_blank.ts";
import { firstAtEachPath } from "../_issues.ts";
import type { ReadOptions } from "../_options.ts";
import { toText } from "../_text.ts";
import type { Document, Readable } from "./_document.ts";
import { rememberGenerated } from "./_generated.ts";
import { oldRoot } from "./_old.ts";
import { remembering } from "./_origin.ts";
import { errorAt, locate, withLines } from "./_locate.ts";
import { nodeReader } from "./_open.ts";

/** The whole of a format's `from` function. */
export function readAs<D extends Document>(
  format: Readable<D>,
  type: unknown,
  input: string | Uint8Array,
  options?: ReadOptions,
): unknown {
  const action = `read ${format.name}`;
  const impl = firstArgument(type, action);
  const context = beginReading(action, options, {
    nonFinite: format.abilities?.nonFinite,
    ...format.options,
  });
  return readParsed(impl, format.parse(toText(input, context), context), context);
}

/** Reads `document` for a user, so that an update knows the objects of the value again. */
export function readParsed(
  type: Impl,
  document: Document,
  context: Reading & ReadOptions,
): unknown {
  const reading = readingOf(document, context);
  if (reading.recovered) reading.moves = [];
  reading.nodes = remembering(document, reading.nodes!);
  const value = readDocument(type, document, reading);
  reportRecovered(document, reading, context.onIssue);
  return value;
}

/** A fresh read of `document`, with the settings of `context`. */
export function readingOf(document: Document, context: Reading): Reading {
  const recovered = context.recovered && [];
  return { ...context, path: [], issues: [], recovered, nodes: nodeReader(document) };
}

/** Reads a document by `type`. Every issue in the error gets its line and column. */
export function readDocument(type: Impl, document: Document, reading: Reading): unknown {
  const { text, root } = document;
  let issues: readonly Issue[];
  try {
    const value = root ? read(type, root, reading) : readBlank(type, reading);
    issues = reading.issues;
    if (!issues.length) {
      if (root && reading.recovered?.length) rememberGenerated(oldRoot(root, type, value, reading));
      return value;
    }
  } catch (error) {
    if (!(error instanceof DefaultedError)) throw error;
    issues = error.issues;
  }
  throw errorAt(text, reading, locate(root, firstAtEachPath(issues)));
}

/** Tells `onIssue` what `reading` has left out, in the order of the text. */
export function reportRecovered(
  { text, root }: Document,
  { recovered = [] }: Reading,
  onIssue: ReadOptions["onIssue"],
): void {
  const issues = recovered.flatMap(({ issues }) => firstAtEachPath(issues));
  for (const issue of withLines(text, locate(root, issues))) onIssue!(issue);
}
