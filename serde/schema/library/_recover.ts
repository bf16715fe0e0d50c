// With `onIssue`, removes only the entries that a schema library's issues point to, and parses the
// rest again.
import { type Path, report } from "../../../core/_context.ts";
import type { Bare, Field, Impl, Of, Reading, Recovered } from "../../../core/_impl.ts";
import { copyIssue } from "../../../core/_issue.ts";
import type { WithRole } from "../../../core/_kinds.ts";
import { type Dict, get, isPlain, put } from "../../../core/_objects.ts";
import { bare, conversionIn } from "../../../core/_wrappers.ts";
import type { Issue } from "../../../core/error.ts";
import { entryTypeOf, fieldWithKey, itemTypesOf } from "../../../derive/_paths.ts";
import type { Parse } from "./_refined.ts";

/** An entry that can be removed from the object or list that holds it. */
interface Entry {
  holder: Dict | unknown[];
  key: string | number;
  /** The entry's path in the text. */
  path: Path;
  /** For a struct's field: its type, whose default replaces the entry. */
  field?: Impl;
}

/**
 * Returns a function from an item's index in the value to its index in the text. The two differ
 * where bad items, listed in `recovered`, were left out.
 */
function sourceIndexes(recovered: Recovered[]): (list: Path, index: number) => number {
  const leftOut = new Set(recovered.map(({ entry }) => JSON.stringify(entry)));
  const lists = new Map<string, number[]>();
  return (list, index) => {
    const name = JSON.stringify(list);
    const kept = lists.get(name) ?? lists.set(name, []).get(name)!;
    for (let next = (kept.at(-1) ?? -1) + 1; kept.length <= index; next++) {
      if (!leftOut.has(JSON.stringify([...list, next]))) kept.push(next);
    }
    return kept[index];
  };
}

/** Returns `issue` with its path in the text, and the innermost removable entry along that path. */
function trace(
  root: Impl,
  value: unknown,
  issue: Issue,
  start: Path,
  sourceIndex: ReturnType<typeof sourceIndexes>,
): { issue: Issue; entry?: Entry } {
  const path = [...start];
  let type: Impl | undefined = root;
  let entry: Entry | undefined;
  for (const key of issue.path) {
    const holder = value as Dict;
    const slot: Slot | undefined = type && slotIn(type, holder, key);
    const isItem = slot?.isRemovable && Array.isArray(holder);
    path.push(isItem ? sourceIndex(path, +key) : key);
    value = slot && get(holder, String(key));
    type = slot?.type;
    if (slot?.isRemovable && value !== undefined && !slot.field?.type.isDefaulted(value)) {
      entry = { holder, key, path: [...path], field: slot.field?.type };
    }
  }
  return { issue: copyIssue(issue, { path }), entry };
}

function leaveOut(entries: Entry[]): void {
  const lastFirst = entries.toSorted((a, b) => (+b.key || 0) - (+a.key || 0));
  for (const { holder, key, field } of lastFirst) {
    if (Array.isArray(holder)) holder.splice(+key, 1);
    else {
      delete holder[key];
      put(holder, String(key), field?.default());
    }
  }
}

/**
 * Returns the result of `parse(value)`, or reports its issues. With `onIssue`, bad entries are
 * removed from `value` in place, and it is parsed again. `value` was just read as `type`, and
 * `earlier` is the length of `context.recovered` before that read.
 */
export function parseOrRecover(
  parse: Parse,
  type: Impl,
  value: unknown,
  context: Reading,
  earlier = context.recovered?.length,
): unknown {
  let outcome = parse(value);
  if (!outcome.issues) return outcome.value;
  const { recovered, path } = context;
  if (!recovered) return report(context, outcome.issues);

  const removed = new Map<string, Recovered>();
  let first: Issue[] | undefined;
  while (outcome.issues) {
    const sourceIndex = sourceIndexes([...recovered.slice(earlier), ...removed.values()]);
    const entries: Entry[] = [];
    const traced = outcome.issues.map((issue) => trace(type, value, issue, path, sourceIndex));
    first ??= traced.map(({ issue }) => copyIssue(issue, { path: issue.path.slice(path.length) }));
    for (const { issue, entry } of traced) {
      const name = JSON.stringify(entry?.path);
      if (!entry || removed.has(name)) continue;
      removed.set(name, { entry: entry.path, issues: [issue] });
      entries.push(entry);
    }
    if (!entries.length) return report(context, first);
    leaveOut(entries);
    outcome = parse(value);
  }
  for (const entry of removed.values()) recovered.push(entry);
  return outcome.value;
}

/** The type of one child of a value. */
export interface Slot {
  type: Impl;
  /**
   * The parent stays valid without this child. That is not so for a required field or a tuple's
   * item.
   */
  isRemovable: boolean;
  field?: Field;
}

/**
 * The type that describes the children of the object or list `value`. It is `undefined` if a
 * transform made `value`, since no type describes it then.
 */
export function holderType(type: Impl, value: unknown): Bare | undefined {
  if (!isPlain(value) && !Array.isArray(value)) return;
  const converted = conversionIn(type);
  if (converted && converted.conversion.source(value) !== value) return;
  const shape = bare(type);
  if ("inner" in shape) return holderType(shape.inner, value);
  switch (shape.kind) {
    case "enum": {
      const variant = isPlain(value) && shape.variants.get(value[shape.tag]);
      return variant ? holderType(variant.struct, value) : undefined;
    }
    case "union":
    case "choice": {
      const member = shape.pick(value);
      return member && holderType(member, value);
    }
    case "plain":
      return shape;
    case "array":
    case "tuple":
      return Array.isArray(value) ? shape : undefined;
    case "struct":
    case "record":
      return Array.isArray(value) ? undefined : shape;
    default:
      // These have no plain object or list as a value, or no imported schema makes them.
      return void (shape satisfies
        | WithRole<"scalar" | "custom" | "flawed">
        | Of<"set" | "map" | "flattened" | "merging" | "section" | "position">);
  }
}

export function slotIn(type: Impl, holder: unknown, key: string | number): Slot | undefined {
  const shape = holderType(type, holder);
  if (!shape) return;
  const field = shape.kind === "struct" ? fieldWithKey(shape, key as string) : undefined;
  if (field) return { type: field.type, isRemovable: !field.required, field };
  const child = itemTypesOf(shape, +key)[0] ?? entryTypeOf(shape, String(key));
  return child && { type: child, isRemovable: shape.kind !== "tuple" };
}
