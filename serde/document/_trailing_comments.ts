// Keeps a trailing comment, as in `a: 1 # note`, when an update removes its entry although the
// caller may not have meant that: a migration drops the key, or a list item was perhaps only
// changed. The comment is moved to a line of its own before the edit, since editors keep such
// lines.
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
  startOfBlanks,
} from "./_lines.ts";
import type { Node } from "./_node.ts";
import { mapData, Moved, type Patch } from "./_patch.ts";
import type { Planner } from "./_planner.ts";
import { dataIn, type SourceEntry } from "./_source_entry.ts";

/**
 * Runs `edit` on `document`. Each trailing comment that `edit` would drop, and for which `isKept`
 * is true, is first moved to a line of its own.
 */
export function keepingTrailingComments(
  editing: Editing,
  document: Document,
  edit: (document: Document) => string,
  isKept: (comment: Range) => boolean = () => true,
): string {
  const { text } = document;
  const isTrailing = ([start]: Range): boolean => indentBefore(text, start) === undefined;
  const trailing = editing.format.commentsOf(document).filter(isTrailing).filter(isKept);
  if (!trailing.length) return edit(document);

  // Two comments may have the same text. So number each one, try the edit, and see which numbers
  // are gone.
  let mark = "~";
  while (text.includes(mark)) mark += mark;
  const marked = trailing.map(([start], index): Splice => {
    const inside = start + (text[start] === "#" ? 1 : 2);
    return [inside, inside, mark + index + mark];
  });
  const kept = new Set(edit(parse(editing, spliced(text, marked))).split(mark));
  const lost = trailing.filter((_, index) => !kept.has(String(index)));

  // The comment goes above its line. If that changes the data, because the line starts inside a
  // multi-line string, it goes below.
  for (const place of lost.length ? [above, below] : []) {
    const prepared = spliced(text, lost.flatMap((comment) => place(text, comment)));
    const parsed = unlessRefused(() => parse(editing, prepared));
    if (parsed && dataIn(parsed.root!) === dataIn(document.root!)) return edit(parsed);
  }
  return edit(document);
}

function above(text: string, [start, end]: Range): Splice[] {
  const line = indentOfLine(text, start) + text.slice(start, end) + lineEndOf(text);
  const blanks = startOfBlanks(text, start);
  if (blanks === start && text[end] === " ") end++;
  return [[lineStart(text, start), lineStart(text, start), line], [blanks, end, ""]];
}

function below(text: string, [start]: Range): Splice[] {
  return [[start, start, lineEndOf(text)]];
}

/**
 * Returns a test of whether a comment is on a line where one of `nodes`, or an entry inside them,
 * starts or ends.
 */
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

/**
 * A copy of `patch` whose `Moved` nodes are those of `root`, a parse of the same text with only its
 * comments changed.
 */
export function patchFor(root: Node, patch: Patch): Patch {
  const counterpart = ({ parent, index }: Node): Node =>
    parent ? counterpart(parent).entries![index] : root;
  return mapData(
    patch,
    (data) => data instanceof Moved ? new Moved(counterpart(data.node), data.patch) : data,
  );
}

/**
 * If more new objects than this take the place of an item, they are not compared with it, and the
 * item counts as possibly edited.
 */
const MOST_COMPARED = 16;

/**
 * The first word of a string, such as `react` in `react@18`. It identifies an item whose version
 * has changed, even if sorting has moved the item.
 */
function firstWordOf({ value }: Child): string | undefined {
  return typeof value === "string" ? /\w+/.exec(value)?.[0] : undefined;
}

function mayBeEditOf(old: SourceEntry, child: Child): boolean {
  const { shared, differing } = likenessOf(scalarsOf(old), scalarsOf(child));
  return shared > 0 || differing < 2;
}

/**
 * The removed items of `list` that may really have been edited into a new item, as `a@1` when
 * `[a@1]` becomes `[a@2, c]`.
 */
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
  // When `[a, a]` becomes `[a]`, either item may be the one that was removed.
  const copies = new Set(matching.copies.map((to) => fingerprintOf(news[to])));

  previous = -1;
  return olds.filter((old, from) => {
    if (matching.isTaken(from) && order === "free") previous = from;
    if (!matching.isAvailable(from)) return false;
    if (words.has(firstWordOf(old)) || copies.has(fingerprintOf(old))) return true;
    const inItsPlace = added.get(previous) ?? [];
    // If the caller changed the list that the read returned, and not a copy, an object that shares
    // nothing with the old item is certainly new.
    return isReference(old) && identities.nodeOf(list) && inItsPlace.length <= MOST_COMPARED
      ? inItsPlace.some((child) => mayBeEditOf(old, child))
      : inItsPlace.length > 0;
  });
}

/**
 * The removed entries for which an equal value is added elsewhere, as after
 * `done.push({ ...todo.pop() })`, or when a string gets another key in a record.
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
