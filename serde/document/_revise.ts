// One attempt at editing a text so that it reads as a new value.
import type { Path } from "../../core/_context.ts";
import { newIssue } from "../../core/_issue.ts";
import type { Issue } from "../../core/error.ts";
import { blankMeans } from "../_blank.ts";
import { Identities } from "../matching/_identities.ts";
import { matchMovedEntries } from "../matching/_moved_entries.ts";
import { keepingAsides, patchFor, sharesLineWith } from "./_asides.ts";
import type { Editing, Opened } from "./_editing.ts";
import { maybeMoved } from "./_items_in_doubt.ts";
import { errorAt, locate } from "./_document.ts";
import { childOf, type Node } from "./_node.ts";
import { type Old, oldRoot } from "./_old.ts";
import { sourceOf } from "./_origin.ts";
import { type Patch, replace } from "./_patch.ts";
import { without } from "./_patch_without.ts";
import { planner } from "./_plan.ts";
import type { Planner } from "./_planner.ts";
import { nodeReader, readingOf } from "./_read.ts";
import { keepingHeaders } from "./_sections.ts";
import { viewOf } from "./_view.ts";

/** A value that a text is to read as, and its written form. */
export interface Goal {
  value: unknown;
  data: unknown;
}

/** The edited text. What an old key stands for is left as it is, and so is that key. */
export function revise(editing: Editing, opened: Opened, goal: Goal, coarse: boolean): string {
  const { format, type, options, context, writing } = editing;
  const { document, moves } = opened;
  const mayBeBlank = blankMeans(type, goal.value);
  const { patch: whole, maybeEdited = [] } = document.root
    ? planFor(editing, opened, goal.value, coarse)
    : { patch: mayBeBlank ? undefined : replace(goal.data) };
  const pending = moves.flatMap(({ from, to, setting, hides }) =>
    hides && !to ? [from] : [from, setting]
  ).filter((path) => !!path);
  const patch = without(whole, pending);
  if (!patch) return document.text;
  const view = viewOf({ type, value: goal.value }, {
    writing,
    reading: () => readingOf(document, context),
    unknownKeys: options.unknownKeys,
  });
  const edits = options.prune ? patch : keepingHeaders(document, document.root, patch);
  if (!maybeEdited.length) return format.edit(document, edits, mayBeBlank, context, view);
  return keepingAsides(
    editing,
    document,
    (other) => format.edit(other, patchFor(other.root!, edits), mayBeBlank, context, view),
    sharesLineWith(document.text, maybeEdited),
  );
}

/** The last key of each setting that a migration fills, or the first that the text lacks. */
function migratedKeys({ document, moves }: Opened): Planner["migrated"] {
  const keys: Planner["migrated"] = new Map();
  for (const { setting } of moves) {
    if (!setting) continue;
    let [node, depth] = [document.root!, 0];
    while (depth < setting.length - 1 && childOf(node, setting[depth])) {
      node = childOf(node, setting[depth++])!;
    }
    keys.set(node, (keys.get(node) ?? new Set()).add(setting[depth]));
  }
  return keys;
}

function planFor(
  { type, options: { prune }, context, writing }: Editing,
  opened: Opened,
  value: unknown,
  coarse: boolean,
): { patch?: Patch; maybeEdited?: Node[] } {
  const { document, value: before, reading } = opened;
  const migrated = migratedKeys(opened);
  const root = oldRoot(document.root!, type, before, reading);
  const identities = new Identities(sourceOf(document, root, nodeReader), value);
  // A copy that has gone to another collection is found only once both have been planned.
  while (true) {
    const state = planner(identities, writing, { prune, coarse, migrated });
    const patch = state.plan(root, { type, value }, state);
    const { foundMore, inDoubt } = matchMovedEntries(state.unmatched, identities);
    if (foundMore && !state.doubts.length) continue;
    const doubts = state.doubts.map(amongEntries);
    if (inDoubt && !doubts.length) {
      doubts.push(newIssue("invalid", pathOf(inDoubt.node), MOVED_OR_REMOVED));
    }
    for (const { node, message } of state.losses) {
      doubts.push(newIssue("invalid", pathOf(node), message));
    }
    if (doubts.length) throw errorAt(document.text, context, locate(document.root, doubts));
    return { patch, maybeEdited: state.maybeEdited.concat(maybeMoved(state)) };
  }
}

const WAY_OUT = "change the objects that the read gave, not copies of them, " +
  "or remove, add and change in separate updates";
const MOVED_OR_REMOVED =
  "cannot tell whether this entry, which has keys that the type does not show, " +
  `has moved or is removed; ${WAY_OUT}`;

function amongEntries({ node }: Old): Issue {
  const which = (node.target ?? node).children ? "entry of this mapping" : "item of this list";
  const message =
    `cannot tell which ${which} is meant, and some have keys that the type does not show`;
  return newIssue("invalid", pathOf(node), `${message}; ${WAY_OUT}`);
}

function pathOf({ parent, key, index }: Node): Path {
  return parent ? [...pathOf(parent), key ?? index] : [];
}
