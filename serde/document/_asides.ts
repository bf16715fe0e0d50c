// A comment at the end of a line goes when its entry does. Where a migration removes the entry, or
// where it may only have been changed, nobody has asked for that. The comment then gets a line of
// its own first.
import { isPlain } from "../../core/_objects.ts";
import { unlessRefused } from "../../core/_trial.ts";
import type { Range } from "./_comments.ts";
import type { Document } from "./_document.ts";
import { type Editing, parse } from "./_editing.ts";
import { indentBefore, indentOfLine, lineEndOf, lineStart, lineStop } from "./_lines.ts";
import type { Node } from "./_node.ts";
import { dataIn } from "./_old.ts";
import { Moved, type Patch, type Remove } from "./_patch.ts";
import { countBefore } from "./_search.ts";
import { type Splice, spliced } from "./_splices.ts";

/** The result of `edit`, with each comment that it would drop, and that `isKept`, on its own line. */
export function keepingAsides(
  editing: Editing,
  document: Document,
  edit: (document: Document) => string,
  isKept: (comment: Range) => boolean = () => true,
): string {
  const { text } = document;
  const isAside = ([start]: Range): boolean => indentBefore(text, start) === undefined;
  const asides = editing.format.commentsOf(document).filter(isAside).filter(isKept);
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
  let blanks = start;
  while (text[blanks - 1] === " " || text[blanks - 1] === "\t") blanks--;
  if (blanks === start && text[end] === " ") end++;
  return [[lineStart(text, start), lineStart(text, start), line], [blanks, end, ""]];
}

function below(text: string, [start]: Range): Splice[] {
  return [[start, start, lineEndOf(text)]];
}

/** Tells whether a comment is on a line where one of `nodes`, or an entry inside, starts or ends. */
export function sharesLineWith(text: string, nodes: Node[]): (comment: Range) => boolean {
  const offsetsIn = (
    { entryStart, end, comma, entries = [] }: Node,
  ): number[] => [entryStart, end, comma, ...entries.flatMap(offsetsIn)];
  const offsets = nodes.flatMap(offsetsIn).sort((a, b) => a - b);
  return ([start, end]) => {
    const line = lineStart(text, start);
    return offsets[countBefore(offsets.length, (index) => offsets[index] < line)] <=
      lineStop(text, end);
  };
}

/** `patch`, for the `root` of a text that differs from its own in comments alone. */
export function patchFor<P extends Patch | Remove | undefined>(root: Node, patch: P): P {
  const counterpart = ({ parent, index }: Node): Node =>
    parent ? counterpart(parent).entries![index] : root;
  function inData(data: unknown): unknown {
    if (data instanceof Moved) return new Moved(counterpart(data.node), patchFor(root, data.patch));
    if (Array.isArray(data)) return data.map(inData);
    return isPlain(data) ? mapValues(data, inData) : data;
  }
  switch (patch?.kind) {
    case undefined:
      return patch;
    case "replace":
      return { ...patch, data: inData(patch.data) };
    case "remove":
      return { ...patch, inPlace: patchFor(root, patch.inPlace) };
    case "map":
      return { ...patch, edits: mapValues(patch.edits, (edit) => patchFor(root, edit)) };
    case "list":
      return {
        ...patch,
        items: patch.items.map((item) => ({ ...item, patch: patchFor(root, item.patch) })),
      };
  }
}

function mapValues<T>(object: Record<string, T>, change: (value: T) => T): Record<string, T> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
}
