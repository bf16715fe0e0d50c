// Runs an update: plans a patch, lets the format apply it, and checks that the result reads as the
// new value.
import { abort, finish, type Path } from "../../core/_context.ts";
import { firstArgument } from "../../core/_definition.ts";
import { equal } from "../../core/_equal.ts";
import type { Move } from "../../core/_impl.ts";
import { isPlain, put } from "../../core/_objects.ts";
import { inScope, refuseCopiedInputs, type Scope, writeForEdit } from "../../core/_provenance.ts";
import { refuseMisspelt } from "../../core/_suggest.ts";
import { unlessRefused } from "../../core/_trial.ts";
import { write } from "../../core/_walk.ts";
import { blankMeans } from "../_blank.ts";
import type { UpdateOptions } from "../_options.ts";
import { inFormOf, toText } from "../_text.ts";
import { keepingHeaders } from "./_commented_out.ts";
import type { Document, Editable } from "./_document.ts";
import { beginEditing, type Editing, open, type Opened, parse } from "./_editing.ts";
import { equalsBesideGenerated } from "./_generated.ts";
import { droppingAbsent, dueMoves, migrateText } from "./_migrate_text.ts";
import { CAUTIOUS_VIEW, Moved, type Patch, type Remove, replace, type View } from "./_patch.ts";
import { planFor } from "./_plan.ts";
import { readDocument, readingOf, reportRecovered } from "./_read.ts";
import { rootEntry } from "./_source_entry.ts";
import { keepingTrailingComments, patchFor, sharesLineWith } from "./_trailing_comments.ts";
import { viewOf } from "./_view.ts";

/** The result of an update: a string if the input was one, and otherwise bytes. */
export type SameForm<Text> = Text extends string ? string : Uint8Array;

/** Edits `input` so that it reads as `value`, and returns it in the form that it came in. */
export function updateAs<D extends Document, Text extends string | Uint8Array>(
  format: Editable<D>,
  type: unknown,
  input: Text,
  value: unknown,
  options?: UpdateOptions,
): SameForm<Text> {
  const action = `update ${format.name}`;
  refuseMisspelt(action, options, ["prune", "migrate"]);
  const editing = beginEditing(format, firstArgument(type, action), action, options);
  const before = toText(input, editing.context);
  const openText = (): Opened => open(editing, parse(editing, before));
  const scope: Scope = { kind: "isolated" };

  // A tree of nodes takes up to 20 times the memory of its text. This function returns no node, so
  // the old tree is freed before the result is parsed to check it.
  function firstCandidate(): Candidate | undefined {
    const opened = inScope(scope, openText);
    reportRecovered(opened.document, opened.reading);
    return inScope(scope, () => candidates(editing, opened, value).next().value);
  }

  const first = firstCandidate();
  const text = first && inScope(scope, () => isRight(editing, first, value))
    ? first.text
    : inScope({ kind: "isolated" }, () => updated(editing, openText(), value));
  return (text === before ? input : inFormOf(input, text)) as SameForm<Text>;
}

/**
 * The text of `opened`, with the smallest edit that makes it read as `value`. Call this inside the
 * same `inScope` scope as `open`, which holds the inputs of one-way transforms.
 */
export function updated(editing: Editing, opened: Opened, value: unknown): string {
  for (const candidate of candidates(editing, opened, value)) {
    if (isRight(editing, candidate, value)) return candidate.text;
  }
  abort(editing.context, "the text cannot be edited so that it reads back as this value");
}

/** An edited text. With `isKnown`, it certainly reads as the new value, and needs no check. */
interface Candidate {
  text: string;
  isKnown: boolean;
}

function* candidates(
  editing: Editing,
  opened: Opened,
  value: unknown,
): Generator<Candidate, undefined> {
  const { type, writing } = editing;
  const data = finish(writing, writeForEdit(value, writing, () => write(type, value, writing)));
  for (const text of attempts(editing, opened, { value, data })) {
    const isUntouched = text === opened.document.text && !opened.moves.length;
    // An unedited text is read again unless its value is known to be equal: a schema's transform
    // may depend on keys that the type does not show.
    const isKnown = isUntouched && (!opened.document.root || equal(type, opened.value, value));
    yield { text, isKnown };
  }
}

/** Yields edited texts to try, from the smallest edit to the largest. */
function* attempts(editing: Editing, opened: Opened, goal: Goal): Iterable<string> {
  for (const coarse of [false, true]) {
    // A union member is written with its defaults, and TOML cannot write a `null` among them. That
    // error is ignored in the first attempt: the coarse one may remove the whole key, or else
    // throws it again.
    const edit = (): string => revise(editing, opened, goal, coarse);
    const text = coarse ? edit() : unlessRefused(edit);
    if (text === undefined) continue;
    if (!opened.moves.length) {
      yield text;
      continue;
    }
    // `text` now has every change except those to settings that are still under a migration's old
    // key. Move those keys, and edit again.
    const revised = unlessRefused(() => open(editing, parse(editing, text))) ?? opened;
    for (const all of editing.options.migrate ? [true] : [false, true]) {
      const moves = dueMoves(editing.type, revised, goal.value, all);
      const migrate = (moves: Move[]): Opened =>
        migrateText(editing, revised, moves, keepingTrailingComments);
      const migrateFewer = (): Opened => migrate(droppingAbsent(editing.type, moves, goal.value));
      // The last attempt may throw, so that the user learns the cause, such as a `null` in TOML.
      const migrated = unlessRefused(() => migrate(moves)) ??
        (coarse && all ? migrateFewer() : unlessRefused(migrateFewer));
      if (migrated) yield revise(editing, migrated, goal, coarse);
    }
  }
}

/** Whether the text of a candidate reads as `value`. */
function isRight(editing: Editing, { text, isKnown }: Candidate, value: unknown): boolean {
  const { type, context } = editing;
  if (isKnown) return true;
  const rightReading = unlessRefused(() => {
    const document = parse(editing, text);
    const reading = { ...readingOf(document, context), moves: [] };
    const read = readDocument(type, document, reading);
    const isEqual = document.root
      ? equalsBesideGenerated(rootEntry(document.root, type, read, reading), { type, value })
      : equal(type, read, value);
    return isEqual && reading;
  });
  if (rightReading) refuseCopiedInputs(rightReading);
  return !!rightReading;
}

/** The value that the text must read as, and the plain data that it is written as. */
interface Goal {
  value: unknown;
  data: unknown;
}

/**
 * One attempt at the edited text. It leaves alone the old keys of migrations, and the settings that
 * come from them.
 */
function revise(editing: Editing, opened: Opened, goal: Goal, coarse: boolean): string {
  const { format, type, options, context } = editing;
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
  const oldKeys = moves.flatMap(({ from, setting }) => from && setting ? [from] : []);
  const view = withOldKeys(viewOf({ type, value: goal.value }, editing, document), oldKeys);
  const edits = options.prune ? patch : keepingHeaders(document, document.root, patch);
  if (!maybeEdited.length) return format.edit(document, edits, mayBeBlank, context, view);
  return keepingTrailingComments(
    editing,
    document,
    (other) => format.edit(other, patchFor(other.root!, edits), mayBeBlank, context, view),
    sharesLineWith(document.text, maybeEdited),
  );
}

/**
 * `view`, where the old keys at `paths` count as read. In `a: &x {}` with `old: *x`, a change of `a`
 * must not reach the setting that a migration takes from `old`.
 */
function withOldKeys(view: View, paths: Path[] = []): View {
  if (!paths.length) return view;
  const rests = byFirstKey(paths);
  function at(key: string | number): View | undefined {
    const child = view.at(key);
    if (child) return withOldKeys(child, rests.get(key)?.filter((rest) => rest.length));
    return rests.has(key) ? CAUTIOUS_VIEW : undefined;
  }
  return { ...view, at };
}

/** Groups `paths` by their first key, and removes that key from each. */
function byFirstKey(paths: Path[]): Map<string | number, Path[]> {
  const rests = new Map<string | number, Path[]>();
  for (const [key, ...rest] of paths) if (!rests.get(key)?.push(rest)) rests.set(key, [rest]);
  return rests;
}

/**
 * `patch` without its changes at or below the `paths` of the old text, or `undefined` if no change
 * is left.
 */
function without(patch: Patch | undefined, paths: Path[] = []): Patch | undefined {
  if (!patch || !paths.length) return patch;
  if (paths.some((path) => !path.length)) return;
  if (patch.kind === "replace") {
    const data = dataWithout(patch.data, paths);
    return data === undefined ? data : replace(data);
  }
  const rests = byFirstKey(paths);
  if (patch.kind === "list") {
    const items = patch.items.map(({ from, patch }) => ({
      from,
      patch: from === undefined ? patch : without(patch, rests.get(from)),
    }));
    return { ...patch, items };
  }
  const oldKeys = new Map(Object.entries(patch.renames ?? {}).map(([old, key]) => [key, old]));
  const edits: Record<string, Patch | Remove> = {};
  for (const [key, edit] of Object.entries(patch.edits)) {
    const inside = rests.get(oldKeys.get(key) ?? key);
    if (edit.kind !== "remove") put(edits, key, without(edit, inside));
    else if (!inside?.some((path) => !path.length)) put(edits, key, edit);
  }
  return Object.keys(edits).length || oldKeys.size ? { ...patch, edits } : undefined;
}

function dataWithout(data: unknown, paths: Path[] = []): unknown {
  if (paths.some((path) => !path.length)) return;
  if (!paths.length || data instanceof Moved || !isPlain(data)) return data;
  const rests = byFirstKey(paths);
  const left = {};
  for (const [key, child] of Object.entries(data)) {
    put(left, key, dataWithout(child, rests.get(key)));
  }
  return Object.keys(left).length || !Object.keys(data).length ? left : undefined;
}
