import { indentBefore } from "./_lines.ts";
import type { Node } from "./_node.ts";
import { type ListPatch, type MapPatch, type Patch, type Row, rowsOf, stays } from "./_patch.ts";

/** What differs between JSONC and YAML's flow style. */
export interface BracketSyntax {
  text: string;
  eol: string;
  /** A sticky pattern for comments that run to the end of the line. */
  trailing: RegExp;
  /** The comments in a range that have their lines to themselves, each with its indentation. */
  commentsIn(start: number, end: number, node?: Node): string[];
  /** Where the entries of `node` go. */
  layoutOf(node: Node, rows: Row[], outer?: Layout): Layout;
  /** The text of a new entry, or of an old one's new value with the key as it stands. */
  print(row: Row, data: unknown, layout: Layout): string;
}

export interface Layout {
  /** Each entry has its own line. */
  multiline: boolean;
  /** The indentation of an entry that starts a line. */
  indent: string;
  /** The indentation of the closing bracket, if it has to start a line. */
  outdent: string;
  /** What follows a comma, within a line. */
  space: string;
}

/** The layout that the entries of `node` show, as far as they do. */
export function layoutShown(text: string, node: Node): Partial<Layout> {
  const entries = node.entries!;
  for (const entry of entries) {
    const indent = indentBefore(text, entry.entryStart);
    if (indent !== undefined) return { multiline: true, indent };
  }
  if (entries.length < 2) return entries.length ? { multiline: false } : {};
  return { multiline: false, space: text[entries[0].comma + 1] === " " ? " " : "" };
}

/**
 * The new text of a collection in brackets. Each old entry is moved as a piece: what leads up to
 * it, itself, its comma, and the comment that ends its line.
 */
export function editBrackets(
  node: Node,
  patch: MapPatch | ListPatch,
  syntax: BracketSyntax,
  outer?: Layout,
): string {
  const { text, eol } = syntax;
  const entries = node.entries!;
  const rows = rowsOf(node, patch);
  const layout = syntax.layoutOf(node, rows, outer);
  const pieceEnds = entries.map((entry) => {
    const from = syntax.trailing.lastIndex = entry.comma < 0 ? entry.end : entry.comma + 1;
    return from + (syntax.trailing.exec(text)?.[0].length ?? 0);
  });
  const leadOf = (index: number): string =>
    text.slice(pieceEnds[index - 1] ?? node.content + 1, entries[index].entryStart);

  let result = text[node.content];
  /** The result ends in a comment, so whatever comes next needs a new line. */
  let inComment = false;
  function add(part: string, indent = layout.indent): void {
    if (!part) return;
    result += inComment && !/^[ \t]*[\r\n]/.test(part) ? eol + indent + part.trimStart() : part;
    inComment = false;
  }
  function addComments(comments: string[]): void {
    for (const comment of comments) result += eol + comment;
    inComment ||= comments.length > 0;
  }
  function addTrivia(trivia: string): void {
    add(trivia);
    inComment ||= /\S/.test(trivia);
  }

  let tail = text.slice(pieceEnds.at(-1) ?? node.content + 1, node.end - 1);
  if (!entries.length) {
    addTrivia(tail.trimEnd());
    if (layout.multiline && !/[\r\n]/.test(tail)) tail = eol + layout.outdent;
    else tail = layout.multiline || inComment ? tail.slice(tail.trimEnd().length) : "";
  }
  const trailingComma = (entries.at(-1)?.comma ?? -1) >= 0;
  const last = rows.findLast(stays);
  const opening = entries.length && /^[ \t]*$/.test(leadOf(0)) ? leadOf(0) : "";
  let first = true;

  for (const row of rows) {
    const { node: entry, patch } = row;
    const lead = entry ? leadOf(row.index) : layout.multiline ? eol + layout.indent : "";
    if (patch?.kind === "remove") {
      const { entryStart, end, comma } = entry!;
      // What stands on earlier lines stays: blank lines and comments.
      const above = lead.slice(0, lead.trimEnd().length) +
        lead.slice(lead.trimEnd().length).replace(/(\r\n?|\n)?[ \t]*$/, "");
      if (/[\r\n]/.test(lead)) addTrivia(above);
      addComments(syntax.commentsIn(entryStart, Math.max(end, comma), entry));
      continue;
    }
    if (entry && patch?.kind === "replace") {
      addComments(syntax.commentsIn(entry.start, entry.end, entry));
    }
    const inline = /^[ \t]*$/.test(lead);
    add(!inline ? lead : first ? opening : entry && row.index ? lead : layout.space);
    add(textOf(row, patch, syntax, layout));
    first = false;

    const comma = row !== last || trailingComma ? "," : "";
    if (!entry) add(comma);
    else if (entry.comma < 0) {
      add(comma);
      addTrivia(text.slice(entry.end, pieceEnds[row.index]));
    } else {
      const between = text.slice(entry.end, entry.comma);
      if (comma) add(between + comma);
      else addTrivia(between.trimEnd());
      addTrivia(text.slice(entry.comma + 1, pieceEnds[row.index]));
    }
  }
  if (!last && result.length === 1 && !tail.trim()) tail = "";
  add(tail + text[node.end - 1], layout.outdent);
  return result;
}

function textOf(row: Row, patch: Patch | undefined, syntax: BracketSyntax, layout: Layout): string {
  if (patch?.kind === "replace") return syntax.print(row, patch.data, layout);
  const node = row.node!;
  return patch
    ? syntax.text.slice(node.entryStart, node.content) + editBrackets(node, patch, syntax, layout)
    : syntax.text.slice(node.entryStart, node.end);
}
