import { abort, type Path } from "../../core/_context.ts";
import type { Impl, Reading, Recovered } from "../../core/_impl.ts";
import { read } from "../../core/_walk.ts";
import type { Issue } from "../../core/error.ts";
import { readBlank } from "../_blank.ts";
import type { ReadOptions } from "../_options.ts";
import { type Pass, readPairs } from "../_recover.ts";
import { type Assignment, assignmentsIn, type Entry, treeOf } from "./_entries.ts";
import { splitItems } from "./_items.ts";

/** The entries on the way from `root` to `path`, as far as there are any. */
export function entriesTo(root: Entry, path: Readonly<Path>): Entry[] {
  const entries = [root];
  for (const key of path) {
    const child = entries.at(-1)!.children.get(key as string);
    if (!child) break;
    entries.push(child);
  }
  return entries;
}

interface Hooks {
  /** Adds to an issue what the tree of the assignments knows. */
  explain?(issue: Issue, root: Entry): Issue;
  /** Changes that tree before it is read, and again whenever a bad assignment has been dropped. */
  prepare?(root: Entry): void;
}

/** Reads `assignments` by `type`. */
export function readAssignments(
  type: Impl,
  assignments: readonly Assignment[],
  context: Reading & ReadOptions,
  { explain = (issue) => issue, prepare }: Hooks = {},
): unknown {
  const { maxLength = 2 ** 26 } = context;
  if (assignments.reduce((length, { text }) => length + text.length, 0) > maxLength) {
    abort(context, `longer than maxLength (${maxLength})`, "limit");
  }
  return readPairs(assignments, (assignments): Pass<Assignment> => {
    const root = treeOf(assignments);
    prepare?.(root);
    return {
      read: (reading) => assignments.length ? read(type, root, reading) : readBlank(type, reading),
      pairsOf: (recovered) => leftOut(root, recovered),
      explain: (issue) => explain(issue, root),
    };
  }, context);
}

function leftOut(root: Entry, { entry: path, issues }: Recovered): Assignment[] {
  if (!path) return [];
  const entries = entriesTo(root, path);
  const entry = entries[path.length];
  if (!entry) {
    // The one item of a list that is not JSON is all there is to its variable.
    const isFirstItem = path.slice(entries.length - 1).every((key) => key === 0);
    const list = isFirstItem ? entries.at(-1)!.assignment : undefined;
    return list && !/^\s*\[/.test(list.text) && splitItems(list.text)?.length === 1 ? [list] : [];
  }
  // The variables inside a section outlast JSON for it that cannot be read.
  const isOwnFault = issues.some((issue) => issue.path.length === path.length);
  return entry.assignment && isOwnFault ? [entry.assignment] : assignmentsIn(entry);
}
