// Edits a collection in brackets, such as `[1, 2]` or `{ "a": 1 }`, in JSONC, YAML or TOML. Each
// entry keeps its comments, and the commas are put right.
import {
  type Commented,
  commentLinesIn,
  commentsIn,
  type MovedComments,
  type Range,
  Spacing,
} from "./_comments.ts";
import { indentBefore } from "./_lines.ts";
import type { Node } from "./_node.ts";
import { type Row, stays } from "./_patch.ts";

/** A text with collections in brackets. */
export interface Bracketed extends Commented {
  eol: string;
  /**
   * A regular expression with the `y` flag, which matches the comments between an entry and the end
   * of its line.
   */
  trailing: RegExp;
}

/** Matches the blank lines at the start of a string, each with the line ending before it. */
const GAP = /^(?:[ \t]*(?:\r\n|\r(?!\n)|\n)(?=[ \t]*[\r\n]))*/;

function gapOf(trivia: string): string {
  return GAP.exec(trivia)![0];
}

function afterTrailing({ text, trailing }: Bracketed, offset: number): number {
  trailing.lastIndex = offset;
  return offset + (trailing.exec(text)?.[0].length ?? 0);
}

/**
 * Where the first entry's own comments may start. Comments on the line of the opening bracket, and
 * those with a blank line after them, belong to the bracket and do not move with that entry.
 */
function endOfOpening(source: Bracketed, node: Node): number {
  const [first] = node.entries!;
  if (!first) return node.content + 1;
  const start = afterTrailing(source, node.content + 1);
  const hasComments = /\S/.test(source.text.slice(start, first.entryStart));
  const comments = hasComments ? commentsIn(source, [start, first.entryStart]) : [];
  for (const from of [start, ...comments.map(([, end]) => end)].reverse()) {
    const gap = gapOf(source.text.slice(from, first.entryStart));
    if (gap) return from + gap.length;
  }
  return start;
}

/** The offset after an entry, its comma, and the comments that end its line. */
function endOfEntryRange(source: Bracketed, entry: Node): number {
  return afterTrailing(source, entry.comma < 0 ? entry.end : entry.comma + 1);
}

/**
 * The range that moves with the entry at `index` of `node`: the blank lines and comments before it,
 * the entry, its comma and its trailing comments.
 */
export function entryRangeOf(source: Bracketed, node: Node, index: number): Range {
  const entries = node.entries!;
  const start = index ? endOfEntryRange(source, entries[index - 1]) : endOfOpening(source, node);
  return [start, endOfEntryRange(source, entries[index])];
}

/** An entry's text, and the comments that moved here with its value. */
export interface Printed extends Partial<MovedComments> {
  text: string;
}

export interface Layout {
  /** Each entry has its own line. */
  multiline: boolean;
  /** The indentation of an entry that starts a line. */
  indent: string;
  /** The indentation of the closing bracket, if it has to start a line. */
  outdent: string;
  /** The space after a comma, if the next entry is on the same line. */
  space: string;
}

/**
 * The layout that the existing entries of `node` use. An empty collection shows none, and one entry
 * does not show the space after a comma.
 */
export function layoutShown(text: string, node: Node): Partial<Layout> {
  const entries = node.entries!;
  for (const entry of entries) {
    const indent = indentBefore(text, entry.entryStart);
    if (indent !== undefined) return { multiline: true, indent };
  }
  if (entries.length < 2) return entries.length ? { multiline: false } : {};
  return { multiline: false, space: text[entries[0].comma + 1] === " " ? " " : "" };
}

const BREAK = /[\r\n]/;
const STARTS_LINE = /^[ \t]*[\r\n]/;

/**
 * Builds the new text of a collection. Text that is added after a comment starts a new line, since
 * it would otherwise become part of the comment.
 */
class Output {
  inComment = false;
  constructor(public text: string, readonly eol: string, readonly indent: string) {}

  add(part: string, indent = this.indent): void {
    if (!part) return;
    const needsLine = this.inComment && !STARTS_LINE.test(part);
    this.text += needsLine ? this.eol + indent + part.trimStart() : part;
    this.inComment = false;
  }

  /** Adds blanks, or comments with blanks before them. */
  addTrivia(trivia: string): void {
    this.add(trivia);
    this.inComment ||= /\S/.test(trivia);
  }

  addTrailingComment(comment: string): void {
    this.text += " " + comment;
    this.inComment = true;
  }
}

/**
 * The new text of the collection `node`, with its entries in the order of `rows`. An old entry
 * takes along its comma and the comments above and after it. `print` gives the text of an entry
 * that stays or is new, from its key through its value.
 */
export function editBrackets<R extends Row>(
  source: Bracketed,
  node: Node,
  rows: R[],
  layout: Layout,
  print: (row: R) => Printed,
): string {
  const { text, eol } = source;
  const entries = node.entries!;
  const opened = endOfOpening(source, node);
  const output = new Output(text[node.content], eol, layout.indent);
  const spacing = new Spacing();
  const leadOf = (index: number): string =>
    text.slice(entryRangeOf(source, node, index)[0], entries[index].entryStart);
  const padding = entries.length && !BREAK.test(leadOf(0)) ? /^\s*/.exec(leadOf(0))![0] : "";
  const trailingComma = (entries.at(-1)?.comma ?? -1) >= 0;
  const last = rows.findLast(stays);
  let first = true;

  /** For a removed entry, keeps the comments that are on their own lines, above it or inside it. */
  function leaveComments(entry: Node, index: number): void {
    const lead = leadOf(index);
    const gap = gapOf(lead);
    spacing.leave(gap);
    if (source.moved.has(entry)) return;
    const above = BREAK.test(lead) ? lead.trimEnd() : "";
    const end = Math.max(entry.end, entry.comma);
    const inside = commentLinesIn(source, entry, [entry.entryStart, end]);
    const comments = above.slice(gap.length) + inside.map((line) => eol + line).join("");
    if (comments) output.addTrivia(spacing.next("", index) + comments);
    if (above && !inside.length) spacing.leave(gapOf(lead.slice(above.length)));
  }

  /** Writes what comes before an entry: blank lines, comments, and a new line or a space. */
  function addLead(row: Row, keepsComments: boolean, brought: string[]): void {
    const index = row.node && row.index;
    const newLine = eol + layout.indent;
    let lead = row.node ? leadOf(row.index) : layout.multiline ? newLine : "";
    const gap = gapOf(lead);
    lead = lead.slice(gap.length);
    if (!keepsComments && lead.trim()) lead = BREAK.test(lead) ? newLine : layout.space;
    if (!STARTS_LINE.test(lead) && (first || !index)) {
      lead = (first ? padding : layout.space) + lead.trimStart();
    }
    if (brought.length && !/[\r\n][ \t]*$/.test(lead)) lead = lead.trimEnd() + newLine;
    output.add(spacing.next(gap, index) + lead + brought.map((line) => line + newLine).join(""));
  }

  /** Writes the comma after an old entry, and the comments on either side of that comma. */
  function addEnd(entry: Node, comma: string): void {
    const stop = endOfEntryRange(source, entry);
    const closes = entry.comma < 0 && !STARTS_LINE.test(text.slice(stop, node.end));
    const split = entry.comma >= 0 ? entry.comma : closes ? stop : entry.end;
    const between = text.slice(entry.end, split);
    if (comma) output.add(between + comma);
    else if (BREAK.test(between)) output.addTrivia(between.trimEnd());
    else output.add(between.trimEnd());
    output.addTrivia(text.slice(entry.comma < 0 ? split : split + 1, stop));
  }

  function addEntry(row: R): void {
    const entry = row.node;
    const replaced = entry && row.patch?.kind === "replace";
    // If the old value has moved to another place, its comments have gone there with it.
    const keepsComments = !!entry && !(replaced && source.moved.has(entry));
    const { text: printed, above = [], after = [] } = print(row);
    const inside = replaced && keepsComments
      ? commentLinesIn(source, entry, [entry.start, entry.end])
      : [];
    for (const line of inside) output.addTrivia(eol + line);
    addLead(row, keepsComments, above);
    output.add(printed);
    first = false;
    const comma = row !== last || trailingComma ? "," : "";
    if (keepsComments) addEnd(entry, comma);
    else output.add(comma);
    for (const comment of after) output.addTrailingComment(comment);
  }

  output.addTrivia(text.slice(node.content + 1, opened));
  const closing = entries.length ? endOfEntryRange(source, entries.at(-1)!) : opened;
  let tail = text.slice(closing, node.end - 1);
  if (!entries.length) {
    output.addTrivia(tail.trimEnd());
    if (layout.multiline && !BREAK.test(tail)) tail = eol + layout.outdent;
    else tail = layout.multiline || output.inComment ? tail.slice(tail.trimEnd().length) : "";
  }
  for (const row of rows) {
    if (stays(row)) addEntry(row);
    else if (row.node) leaveComments(row.node, row.index);
  }
  if (!last && !output.text.slice(1).trim() && !tail.trim()) {
    return output.text[0] + text[node.end - 1];
  }
  output.add(tail + text[node.end - 1], layout.outdent);
  return output.text;
}
