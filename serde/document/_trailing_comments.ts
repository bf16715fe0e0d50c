// A comment at the end of a line goes when its entry does. Where a migration removes the entry, or
// where it may only have been changed, nobody has asked for that. The comment then gets a line of
// its own first.
import { isPlain } from "../../core/_objects.ts";
import { unlessRefused } from "../../core/_trial.ts";
import type { Child } from "../../derive/_written.ts";
import { fingerprintOf, likenessOf, scalarsOf } from "../matching/_likeness.ts";
import { isReference, type Matching } from "../matching/_matching.ts";
import type { Range } from "./_comments.ts";
import type { Document } from "./_document.ts";
import { type Editing, parse } from "./_editing.ts";
import {
  countBefore,
  indentBefore,
  indentOfLine,
  lineEndOf,
  lineStart,
  lineStop,
  type Splice,
  spliced,
} from "./_lines.ts";
import type { Node } from "./_node.ts";
import { Moved, type Patch, type Remove } from "./_patch.ts";
import type { Planner } from "./_planner.ts";
import { dataIn, type SourceEntry } from "./_source_entry.ts";

/** The result of `edit`, with each comment that it would drop, and that `isKept`, on its own line. */
export function keepingTrailingComments(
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

/** With more new objects than this in one place, they are not compared, and all are in doubt. */
const MOST_COMPARED = 16;

/** `react` of `react@18`, which stays when a version changes and a sorted list moves the item. */
function firstWordOf({ value }: Child): string | undefined {
  return typeof value === "string" ? /\w+/.exec(value)?.[0] : undefined;
}

function mayBeEditOf(old: SourceEntry, child: Child): boolean {
  const { shared, differing } = likenessOf(scalarsOf(old), scalarsOf(child));
  return shared > 0 || differing < 2;
}

/** The unmatched items of `list` that a new one may continue, as `a@1` in `[a@2, c]`. */
export function maybeEdited(
  matching: Matching<SourceEntry>,
  list: unknown,
  order: "free" | "none",
): SourceEntry[] {
  const { olds, news, froms, sources, identities } = matching;
  // The new items, by the index of the old item that they come after.
  const added = new Map<number, Child[]>();
  let previous = -1;
  news.forEach((child, to) => {
    if (froms[to] >= 0 && order === "free") previous = froms[to];
    if (!sources[to] && !added.get(previous)?.push(child)) added.set(previous, [child]);
  });
  const words = new Set([...added.values()].flat().map(firstWordOf).filter(Boolean));
  // Of `[a, a]` made `[a]`, nothing tells which one is left.
  const copies = new Set(matching.copies.map((to) => fingerprintOf(news[to])));

  previous = -1;
  return olds.filter((old, from) => {
    if (matching.isTaken(from) && order === "free") previous = from;
    if (!matching.isAvailable(from)) return false;
    if (words.has(firstWordOf(old)) || copies.has(fingerprintOf(old))) return true;
    const inItsPlace = added.get(previous) ?? [];
    // In the very list that a read gave, an object with nothing in common with the old is new.
    return isReference(old) && identities.nodeOf(list) && inItsPlace.length <= MOST_COMPARED
      ? inItsPlace.some((child) => mayBeEditOf(old, child))
      : inItsPlace.length > 0;
  });
}

/**
 * The entries that go while an equal one comes elsewhere, as after `done.push({ ...todo.pop() })`,
 * or where a string gets another key in a record.
 */
export function maybeMoved({ unmatched, addedScalars, identities }: Planner): Node[] {
  const gone = unmatched.removed.filter((old) => !identities.isClaimed(old));
  const copies = gone.some(isReference)
    ? unmatched.added.filter(({ value }) => !identities.nodeOf(value))
    : [];
  const fingerprints = new Set(copies.map(fingerprintOf));
  const comesAgain = (old: SourceEntry): boolean =>
    isReference(old)
      ? copies.length > 0 && fingerprints.has(fingerprintOf(old))
      : addedScalars.has(old.value);
  return gone.filter(comesAgain).map(({ node }) => node);
}
