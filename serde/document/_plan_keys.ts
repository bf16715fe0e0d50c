// Makes the patch for a mapping: which keys are edited, added, renamed or removed.
import { equal } from "../../core/_equal.ts";
import type { Fields } from "../../core/_impl.ts";
import { get, put } from "../../core/_objects.ts";
import { bare } from "../../core/_wrappers.ts";
import { fieldNamed } from "../../derive/_paths.ts";
import type { Child, Level } from "../../derive/_written.ts";
import { matchKeys } from "../matching/_match_entries.ts";
import { wasGeneratedFor } from "./_generated.ts";
import { childOf } from "./_node.ts";
import { contentOf, isLeftOut, keysFor, readStrictly, type SourceEntry } from "./_source_entry.ts";
import { type MapPatch, Moved, type Patch, type Remove, replace } from "./_patch.ts";
import type { Planner } from "./_planner.ts";
import { encoded } from "./_view.ts";

const REJECTED_KEY =
  "this key would be lost, since its object has moved to a type that rejects it; " +
  "remove the key from the text, or remove and add the object in separate updates";

/** One entry of the new value, and what the text has for it. */
interface Entry {
  name: string;
  child: Child;
  /**
   * The key that the text uses for this entry, which may be an alias. It is `name` if the text has
   * none.
   */
  key: string;
  /** The old entry under `key`, unless that is missing or hidden. */
  own?: SourceEntry;
  /**
   * The old entry that the new value was matched with. It differs from `own` if the value was moved
   * or renamed.
   */
  source?: SourceEntry;
}

/** Whether `onIssue` has left out the entry under this key, and its setting is still as it was read. */
function isAsLeftOut(old: SourceEntry, { name, key, child }: Entry): boolean {
  if (!isLeftOut(old, key)) return false;
  const { level } = contentOf(old);
  const before = level.kind === "entries" ? level.entries.get(name) : undefined;
  const node = childOf(old.node, key);
  return !!node && before?.type === child.type &&
    (equal(child.type, before.value, child.value) || wasGeneratedFor(node, child));
}

function entriesOf(
  old: SourceEntry,
  value: unknown,
  news: Map<string, Child>,
  planner: Planner,
): Entry[] {
  const { shown } = contentOf(old);
  const indexes = new Map(shown.map(({ key }, index) => [key, index]));
  const entries: Entry[] = [];
  const owns: number[] = [];
  for (const [name, child] of news) {
    if (child.field?.ignore) continue;
    const keys = keysFor(name, child);
    const key = keys.find((key) => indexes.has(key)) ??
      keys.find((key) => childOf(old.node, key)) ?? name;
    owns.push(indexes.get(key) ?? -1);
    entries.push({ name, child, key, own: shown[owns.at(-1)!] });
  }
  const children = entries.map(({ child }) => child);
  const matching = matchKeys(shown, value, children, owns, planner.identities);
  if (matching.inDoubt) planner.doubts.push(old);
  entries.forEach((entry, index) => entry.source = matching.sources[index]);
  // The default that is read in place of a bad entry is no renamed copy of a sibling that it equals.
  for (const index of matching.copies) {
    if (isAsLeftOut(old, entries[index])) entries[index].source = undefined;
  }
  return entries;
}

export function planKeys(
  old: SourceEntry,
  value: unknown,
  { entries: news, struct }: Level & { kind: "entries" },
  planner: Planner,
): MapPatch | undefined {
  const { level, shown, hidden } = contentOf(old);
  const olds = level.kind === "entries" ? level.entries : undefined;
  const entries = entriesOf(old, value, news, planner);
  const edits: MapPatch["edits"] = {};
  const renames: Record<string, string> = {};
  const unplaced = new Set(shown);
  for (const { own, source } of entries) if (own && own === source) unplaced.delete(own);
  /**
   * Keys that the text lacks and that are written even at their default, such as `always` fields.
   * They are added only if the mapping changes anyway.
   */
  const waiting: Entry[] = [];

  /**
   * Whether a setting is unchanged and still comes from a migration's old key. It must get no edit,
   * or its section would count as changed, and be removed if it equals the default.
   */
  function staysUnderOldKey({ name, key, child: { type, value } }: Entry): boolean {
    if (!planner.migrated.get(old.node)?.has(key)) return false;
    const before = olds?.get(name);
    return before?.type === type && equal(type, before.value, value);
  }

  function planMoved({ child, key, own }: Entry, source: SourceEntry): Patch | Remove | undefined {
    const edit = planner.planEntry(source, child, planner);
    if (edit?.kind === "remove") return own && edit;
    const isMerged = source.node.parent !== (old.node.target ?? old.node);
    if (!unplaced.has(source) || isMerged) return replace(new Moved(source.node, edit));
    unplaced.delete(source);
    put(renames, source.key as string, key);
    return edit;
  }

  function planNew(entry: Entry): Patch | Remove | undefined {
    const { name, child, key, own } = entry;
    const { type, value, omittable } = child;
    const before = olds?.get(name);
    const node = childOf(old.node, key);
    if (node && !own) {
      if (isAsLeftOut(old, entry)) return;
      // A key that the enum's old variant did not declare may be a field of the new variant.
      const adopted = !isLeftOut(old, key) && readStrictly(node, key, type, old.reading);
      if (adopted) return planner.planEntry(adopted, child, planner);
    }
    if (!type.isDefaulted(value) || !omittable && (node || !before)) {
      return replace(planner.written(child, planner));
    }
    if (node) return { kind: "remove", instead: encoded(child, planner.context) };
    if (!omittable || planner.context.keepDefaults) waiting.push(entry);
  }

  for (const entry of entries) {
    const { name, child, key, own, source } = entry;
    if (source === own && staysUnderOldKey(entry)) {
      if (own) planner.staying.pinned++;
      continue;
    }
    const edit = !source
      ? planNew(entry)
      : source === own
      ? planner.planEntry(own, child, planner)
      : planMoved(entry, source);
    if (!edit) continue;
    put(edits, key, edit);
    // If the text has both a field's name and its alias, `onIssue` left one out as a duplicate.
    // That one must go, or it could be read in place of the edited key.
    for (const other of keysFor(name, child)) {
      if (other !== key && isLeftOut(old, other)) put(edits, other, { kind: "remove" });
    }
  }

  const renamedTo = new Set(Object.values(renames));
  // A rename already takes the entry away from its old key, so that key needs no removal.
  for (const key of Object.keys(renames)) {
    const isRemoved = (get(edits, key) as Remove | undefined)?.kind === "remove";
    if (isRemoved && !renamedTo.has(key)) delete edits[key];
  }
  for (const gone of unplaced) {
    const key = gone.key as string;
    // An `ignore` field keeps its text, unless that text belongs to the variant that is replaced.
    const next = news.get(key);
    if (next?.field?.ignore && (!planner.isOtherVariant || next.type === gone.type)) continue;
    planner.unmatched.removed.push(gone);
    if (!get(edits, key) && !renamedTo.has(key)) put(edits, key, { kind: "remove" });
  }
  const oldStruct = level.kind === "entries" ? level.struct : undefined;
  for (const key of oldStruct && struct && oldStruct !== struct ? hidden as string[] : []) {
    if (!skipsKey(oldStruct!, key) || !rejectsKey(struct!, key)) continue;
    // A key of the old variant goes with that variant. A move is no reason to lose a key.
    if (planner.isOtherVariant) put(edits, key, { kind: "remove" });
    else planner.losses.push({ node: childOf(old.node, key)!, message: REJECTED_KEY });
  }
  planner.staying.hidden += hidden.filter((key) => !get(edits, key as string)).length;

  if (!Object.keys(edits).length && !renamedTo.size) return;
  for (const { key, child } of waiting) {
    const data = encoded(child, planner.context);
    const isLeftOut = data === undefined || data === null && planner.context.lacksNull;
    if (!isLeftOut || !child.omittable) put(edits, key, replace(data));
  }
  return { kind: "map", edits, renames, before: placesOfNew(entries) };
}

/** Whether a reader without options passes over `key`: it is unknown and allowed, or `ignore`d. */
function skipsKey(struct: Fields, key: string): boolean {
  const field = fieldNamed(struct, key);
  return field ? !!field.ignore : !struct.rest && struct.unknownKeys === "ignore";
}

function rejectsKey(struct: Fields, key: string): boolean {
  return !struct.rest && struct.unknownKeys !== "ignore" && !fieldNamed(struct, key);
}

/**
 * The order of keys can matter in untyped data, so a new key goes before the key that follows it in
 * the value.
 */
function placesOfNew(entries: Entry[]): MapPatch["before"] {
  if (entries.some(({ child }) => child.field || bare(child.type).kind !== "plain")) return;
  const before = {};
  let next: string | undefined;
  for (const { key, own } of entries.toReversed()) {
    // JavaScript lists integer keys first, so their position in the value means nothing.
    if (/^\d+$/.test(key)) continue;
    if (own) next = key;
    else put(before, key, next);
  }
  return before;
}
