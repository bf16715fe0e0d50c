import { abort, finish } from "../../core/_context.ts";
import { firstArgument } from "../../core/_definition.ts";
import { equal } from "../../core/_equal.ts";
import { inScope, type Scope, writeForEdit } from "../../core/_provenance.ts";
import { refuseMisspelt } from "../../core/_suggest.ts";
import type { Move } from "../../core/_impl.ts";
import { unlessRefused } from "../../core/_trial.ts";
import { write } from "../../core/_walk.ts";
import type { UpdateOptions } from "../_options.ts";
import { inFormOf } from "../_same_form.ts";
import { toText } from "../_text.ts";
import { keepingAsides } from "./_asides.ts";
import { carried, droppingAbsent, dueMoves } from "./_carry.ts";
import type { Document, Editable } from "./_document.ts";
import { beginEditing, type Editing, open, type Opened, parse } from "./_editing.ts";
import { equalsBesideGenerated } from "./_generated.ts";
import { oldRoot } from "./_old.ts";
import { readDocument, readingOf, reportRecovered } from "./_read.ts";
import { type Goal, revise } from "./_revise.ts";

/** A string for a string, and bytes for bytes. */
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
  const scope: Scope = { kind: "isolated" };
  const opened = inScope(
    scope,
    () => open(editing, parse(editing, toText(input, editing.context))),
  );
  reportRecovered(opened.document, opened.reading, options?.onIssue);
  const text = inScope(scope, () => updated(editing, opened, value));
  return (text === opened.document.text ? input : inFormOf(input, text)) as SameForm<Text>;
}

/**
 * The text of `opened`, edited as little as lets it read as `value`. Call it in the scope
 * in which the text was opened.
 */
export function updated(editing: Editing, opened: Opened, value: unknown): string {
  const { type, writing, context } = editing;
  const goal = {
    value,
    data: finish(writing, writeForEdit(value, writing, () => write(type, value, writing))),
  };
  for (const text of attempts(editing, opened, goal)) {
    const isUntouched = text === opened.document.text && !opened.moves.length;
    // A schema's transform may read what its type does not show, and so what no edit has touched.
    const isKnown = isUntouched && (!opened.document.root || equal(type, opened.value, value));
    if (isKnown || readsAs(editing, text, value)) return text;
  }
  abort(context, "the text cannot be edited so that it reads back as this value");
}

/** Edits of the text, from the most sparing to the least. */
function* attempts(editing: Editing, opened: Opened, goal: Goal): Iterable<string> {
  for (const coarse of [false, true]) {
    // A union's member spells out its defaults, and TOML may refuse a null among them. The coarse
    // edit can then still remove the union's key, or else throws the same error.
    const edit = (): string => revise(editing, opened, goal, coarse);
    const text = coarse ? edit() : unlessRefused(edit);
    if (text === undefined) continue;
    if (!opened.moves.length) {
      yield text;
      continue;
    }
    // All is in its new place by now, save the settings that have old keys.
    const revised = unlessRefused(() => open(editing, parse(editing, text))) ?? opened;
    for (const all of editing.options.migrate ? [true] : [false, true]) {
      const moves = dueMoves(editing.type, revised, goal.value, all);
      const carry = (moves: Move[]): Opened | undefined =>
        unlessRefused(() => carried(editing, revised, moves, keepingAsides));
      const migrated = carry(moves) ?? carry(droppingAbsent(editing.type, moves, goal.value));
      if (migrated) yield revise(editing, migrated, goal, coarse);
    }
  }
}

function readsAs(editing: Editing, text: string, value: unknown): boolean {
  const { type, context } = editing;
  return !!unlessRefused(() => {
    const document = parse(editing, text);
    const reading = { ...readingOf(document, context), moves: [] };
    const read = readDocument(type, document, reading);
    return document.root
      ? equalsBesideGenerated(oldRoot(document.root, type, read, reading), { type, value })
      : equal(type, read, value);
  });
}
