// Reads assignments, from variables or flags, by their declared types. They are first put into a
// tree of entries, with one entry for each key of their paths.
import { abort, fail, type Path } from "../../core/_context.ts";
import type { Bare, Impl, NodeReader, Of, Reading, Recovered } from "../../core/_impl.ts";
import { type Dict, get, getOrAdd, isPlain, put } from "../../core/_objects.ts";
import { attempt } from "../../core/_trial.ts";
import { read } from "../../core/_walk.ts";
import { bare } from "../../core/_wrappers.ts";
import type { Issue } from "../../core/error.ts";
import { readBlank } from "../_blank.ts";
import { type Pass, readPairs } from "../_pairs.ts";
import type { ReadOptions } from "../_options.ts";
import { PathNode } from "../_path_node.ts";
import { parseJson, readFreeForm } from "../_typed_text.ts";
import {
  readAsDeclared,
  readQuoted,
  splitItems,
  trimmedFor,
  unescapeNull,
  unquoted,
} from "./_values.ts";

/** The text that one variable or `--set` flag gives to a written path. */
export interface Assignment {
  path: readonly string[];
  text: string;
  /** The name of the variable. A flag has none. */
  source?: string;
}

/** A node in the tree of assignments: `a.b=1` makes an entry `a` with the child `b`. */
export class Entry {
  children: Map<string, Entry> = new Map();
  assignment?: Assignment;
  /**
   * Data that the children are merged into. It comes from an ancestor's JSON, as with
   * `DB={"pool":{"min":1}}` and `DB_POOL_MAX=5`, or from the lower layers of a store.
   */
  inherited?: unknown;
  /** An error message to report when this entry is read, whatever its type. */
  problem?: string;
  /** Whether the type is optional or nullable, so `null` is no value and `\null` the string. */
  isNullable = false;
  /** Whether this is a quoted item of a comma-separated list, like the first in `"a,b",c`. */
  isQuoted = false;

  static of(text: string): Entry {
    return new Entry().with({ assignment: { path: [], text } });
  }

  static ofItem(text: string): Entry {
    return Entry.of(text).with({ isQuoted: unquoted(text) !== undefined });
  }

  with(changes: Partial<Entry>): Entry {
    return Object.assign(new Entry(), this, changes);
  }
}

/** Builds the tree. A later assignment replaces earlier ones at its path and below. */
export function treeOf(assignments: readonly Assignment[]): Entry {
  const root = new Entry();
  for (const assignment of assignments) {
    let entry = root;
    for (const key of assignment.path) entry = getOrAdd(entry.children, key, () => new Entry());
    entry.assignment = assignment;
    entry.children.clear();
  }
  return root;
}

export function assignmentsIn({ assignment, children }: Entry): Assignment[] {
  const inside = [...children.values()].flatMap(assignmentsIn);
  return assignment ? [assignment, ...inside] : inside;
}

/**
 * Reads entries by their declared types. A union first tries `strict`, which reads each text as
 * JSON if it can, so `3` goes to a numeric member before a string one.
 */
export function entryReader(): NodeReader {
  const asDeclared = (entry: Entry, type: Impl, context: Reading): unknown => {
    const { text } = entry.assignment!;
    if (entry.isQuoted) return readQuoted(text, type, context);
    const unescaped = entry.isNullable ? unescapeNull(text) : text;
    return readAsDeclared(unescaped, type, Entry.ofItem, context);
  };
  const asJson = (entry: Entry, type: Impl, context: Reading): unknown => {
    const { text } = entry.assignment!;
    return entry.isQuoted ? parseJson(text) ?? unquoted(text) : readFreeForm(text, type, context);
  };
  return { open: openWith(asDeclared), strict: { open: openWith(asJson) } };
}

function openWith(
  readText: (entry: Entry, type: Impl, context: Reading) => unknown,
): NodeReader["open"] {
  return (entry, wrapped, context) => {
    if (!(entry instanceof Entry)) return entry;
    if (entry.problem) return fail(context, entry.problem);
    const type = bare(wrapped);
    const { assignment, children } = entry;
    if (type.kind === "union" || type.kind === "absent") return entry;
    if (type.kind === "optional" || type.kind === "nullable") {
      if (assignment?.text !== "null") return entry.with({ isNullable: true });
      return children.size ? refuseChildren(context) : null;
    }
    if (!children.size && assignment) return readText(entry, wrapped, context);

    const base = assignment ? readText(entry, wrapped, context) : entry.inherited;
    if (base !== undefined && !isPlain(base)) return refuseChildren(context);
    const data: Dict = { ...base };
    for (const [key, child] of childrenFor(type, entry, data, context)) {
      put(data, key, child.with({ inherited: child.inherited ?? get(data, key) }));
    }
    return data;
  };
}

function refuseChildren(context: Reading): undefined {
  return fail(context, "given both as a value that is no object, and by keys inside it");
}

function childrenFor(type: Bare, entry: Entry, base: Dict, context: Reading): Entry["children"] {
  const form = type.kind === "enum" && context.unknownKeys !== "reject" &&
    chosenForm(type, entry.children.get(type.tag) ?? get(base, type.tag), context);
  return form ? declaredIn(entry, PathNode.of(form)) : entry.children;
}

function chosenForm(type: Of<"enum">, tag: unknown, context: Reading): Impl | undefined {
  if (type.external) return;
  return type.variants.get(attempt(read, type.names, tag, context).result)?.form;
}

/**
 * The children of an entry that `parent` declares. With `DB_KIND=file`, this drops a `DB_URL` that
 * only another variant has, as any unknown variable is ignored. A flag's unknown key is kept.
 */
export function declaredIn(
  { children }: Entry,
  parent: Pick<PathNode, "inside" | "at">,
): Entry["children"] {
  const declared = new Map<string, Entry>();
  for (const [key, child] of children) {
    const { assignment } = child;
    const node = assignment?.source === undefined ? parent.at(key) : parent.inside.get(key);
    if (!node) continue;
    const kept = child.with({ children: declaredIn(child, node) });
    if (assignment) {
      const text = trimmedFor(node, assignment.text);
      kept.assignment = node.isUnsetBy(text) ? undefined : { ...assignment, text };
    }
    if (kept.assignment || kept.children.size) declared.set(key, kept);
  }
  return declared;
}

/** The entries from `root` down to `path`. The list ends early where a key has no entry. */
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
  /** Adds detail from the tree to an issue, such as the name of the variable. */
  explain?(issue: Issue, root: Entry): Issue;
  /** Called to change the tree before each read. Dropping a bad assignment rebuilds the tree. */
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
      pairsOf: (recovered) => badAssignments(root, recovered),
      explain: (issue) => explain(issue, root),
    };
  }, context);
}

/** The assignments to drop because the entry at `path` is bad. */
function badAssignments(root: Entry, { entry: path, issues }: Recovered): Assignment[] {
  if (!path) return [];
  const entries = entriesTo(root, path);
  const entry = entries[path.length];
  if (!entry) {
    // In `PORTS=x` the only item is bad, so drop the variable: the list gets its default, not `[]`.
    const isFirstItem = path.slice(entries.length - 1).every((key) => key === 0);
    const list = isFirstItem ? entries.at(-1)!.assignment : undefined;
    return list && !/^\s*\[/.test(list.text) && splitItems(list.text)?.length === 1 ? [list] : [];
  }
  // If `DB` has invalid JSON, drop only that variable, and still read `DB_PORT`.
  const isOwnFault = issues.some((issue) => issue.path.length === path.length);
  return entry.assignment && isOwnFault ? [entry.assignment] : assignmentsIn(entry);
}
