// A comment at the end of a line goes when its entry does. Where a migration removes the entry, the
// owner of the file has not asked for that, so the comment gets a line of its own first.
import { unlessRefused } from "../../core/_trial.ts";
import type { Range } from "./_comments.ts";
import type { Document } from "./_document.ts";
import { type Editing, parse } from "./_editing.ts";
import { indentBefore, indentOfLine, lineEndOf, lineStart } from "./_lines.ts";
import { dataIn } from "./_old.ts";
import { type Splice, spliced } from "./_splices.ts";

/** The result of `edit`, with each comment that it would drop on a line of its own. */
export function keepingAsides(
  editing: Editing,
  document: Document,
  edit: (document: Document) => string,
): string {
  const { text } = document;
  const isAside = ([start]: Range): boolean => indentBefore(text, start) === undefined;
  const asides = editing.format.commentsOf(document).filter(isAside);
  if (!asides.length) return edit(document);

  // Comments may be alike, so a trial with a mark in each tells which ones go.
  let mark = "~";
  while (text.includes(mark)) mark += mark;
  const marked = asides.map(([start], index): Splice => {
    const inside = start + (text[start] === "#" ? 1 : 2);
    return [inside, inside, mark + index + mark];
  });
  const kept = new Set(edit(parse(editing, spliced(text, marked))).split(mark));
  const lost = asides.filter((_, index) => !kept.has(String(index)));

  // A line that starts inside a string has no room above it.
  for (const place of lost.length ? [above, below] : []) {
    const roomy = spliced(text, lost.flatMap((comment) => place(text, comment)));
    const parsed = unlessRefused(() => parse(editing, roomy));
    if (parsed && dataIn(parsed.root!) === dataIn(document.root!)) return edit(parsed);
  }
  return edit(document);
}

function above(text: string, [start, end]: Range): Splice[] {
  const line = indentOfLine(text, start) + text.slice(start, end) + lineEndOf(text);
  return [[lineStart(text, start), lineStart(text, start), line], [start, end, ""]];
}

function below(text: string, [start]: Range): Splice[] {
  return [[start, start, lineEndOf(text)]];
}
