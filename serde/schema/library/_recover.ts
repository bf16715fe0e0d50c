// Under `onIssue`, what a library refuses in a value costs the entry that it names, and no more.
import { type Path, report } from "../../../core/_context.ts";
import type { Bare, Field, Impl, Reading, Recovered } from "../../../core/_impl.ts";
import { copyIssue } from "../../../core/_issue.ts";
import { type Dict, get, isPlain, put } from "../../../core/_objects.ts";
import { bare, conversionIn } from "../../../core/_wrappers.ts";
import type { Issue } from "../../../core/error.ts";
import { entryTypeOf, fieldWithKey, itemTypesOf } from "../../../derive/_paths.ts";
import type { Parse } from "./_refined.ts";

/** An entry that can count as missing. */
interface Entry {
  holder: Dict | unknown[];
  key: string | number;
  /** Where the text has it. */
  path: Path;
  /** The type whose default takes its place, in a struct. */
  field?: Impl;
}

/** Gives the index that an item has in the text, where the items in `recovered` were left out. */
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

/** `issue` with the path that the text has, and the innermost entry on the way that can go. */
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
    const isItem = slot?.canGo && Array.isArray(holder);
    path.push(isItem ? sourceIndex(path, +key) : key);
    value = slot && get(holder, String(key));
    type = slot?.type;
    if (slot?.canGo && value !== undefined && !slot.field?.type.isDefaulted(value)) {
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
 * What `parse` makes of `value`, which was just read as `type` and may be changed. `earlier` is the
 * length that `context.recovered` had before that read.
 */
export function settle(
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

  const gone = new Map<string, Recovered>();
  let first: Issue[] | undefined;
  while (outcome.issues) {
    const sourceIndex = sourceIndexes([...recovered.slice(earlier), ...gone.values()]);
    const entries: Entry[] = [];
    const traced = outcome.issues.map((issue) => trace(type, value, issue, path, sourceIndex));
    first ??= traced.map(({ issue }) => copyIssue(issue, { path: issue.path.slice(path.length) }));
    for (const { issue, entry } of traced) {
      const name = JSON.stringify(entry?.path);
      if (!entry || gone.has(name)) continue;
      gone.set(name, { entry: entry.path, issues: [issue] });
      entries.push(entry);
    }
    if (!entries.length) return report(context, first);
    leaveOut(entries);
    outcome = parse(value);
  }
  for (const entry of gone.values()) recovered.push(entry);
  return outcome.value;
}

/** The place under one key of a value. */
export interface Slot {
  type: Impl;
  /** The value is still one of its type without it. */
  canGo: boolean;
  field?: Field;
}

/** The type whose children are those of `value`, unless a transform has made them. */
export function holderType(type: Impl, value: unknown): Bare | undefined {
  if (!isPlain(value) && !Array.isArray(value)) return;
  const converted = conversionIn(type);
  if (converted && converted.conversion.source(value) !== value) return;
  const shape = bare(type);
  if ("inner" in shape) return holderType(shape.inner, value);
  if (shape.kind === "enum") {
    const variant = isPlain(value) && shape.variants.get(value[shape.tag]);
    return variant ? holderType(variant.struct, value) : undefined;
  }
  if (shape.kind === "union" || shape.kind === "choice") {
    const member = shape.pick(value);
    return member && holderType(member, value);
  }
  const kinds = Array.isArray(value) ? ["array", "tuple"] : ["struct", "record"];
  return shape.kind === "plain" || kinds.includes(shape.kind) ? shape : undefined;
}

export function slotIn(type: Impl, holder: unknown, key: string | number): Slot | undefined {
  const shape = holderType(type, holder);
  if (!shape) return;
  const field = shape.kind === "struct" ? fieldWithKey(shape, key as string) : undefined;
  if (field) return { type: field.type, canGo: !field.required, field };
  const child = itemTypesOf(shape, +key)[0] ?? entryTypeOf(shape, String(key));
  return child && { type: child, canGo: shape.kind !== "tuple" };
}
