// The parameters for a new value, with as many of the old ones as can stay.
import { equal } from "../../core/_equal.ts";
import type { Writing } from "../../core/_impl.ts";
import { barePresent, isWhole, layersOf } from "../../core/_wrappers.ts";
import type { Child, Level } from "../../derive/_written.ts";
import { isEmptyMark } from "./_escapes.ts";
import { inPlaceOf, type Line, lineOf, linesOf } from "./_lines.ts";
import type { Matcher } from "./_match.ts";
import { levelInQuery, type Old } from "./_old.ts";
import { textsFor } from "./_write.ts";

/** The state of one update. */
export interface Revision {
  context: Writing;
  matcher: Matcher;
  prune?: boolean;
}

/** A place in the new query: what it is to hold, and the entry that it continues. */
interface Slot {
  path: string[];
  now: Child;
  old?: Old;
  isUnchanged: boolean;
}

function isSame(old: Old | undefined, { type, value }: Child): boolean {
  return old?.type === type && equal(type, old.value, value);
}

function counts({ role }: Line): boolean {
  return role !== "idle";
}

/** Only a default that cascades lets a key inside be a pin of its own. */
function holdsPins({ type }: Child): boolean {
  const { kind } = barePresent(type);
  return !isWhole(type) && ["struct", "flattened", "section", "merging"].includes(kind);
}

export function revise(old: Old | undefined, now: Child, path: string[], job: Revision): Line[] {
  const isUnchanged = isSame(old, now);
  const isDefault = now.type.isDefaulted(now.value);
  const mayLack = isDefault && (now.omittable || now.field && !now.field.required);
  if (old && !old.param.isGiven && isUnchanged && (mayLack || old.param.isSetElsewhere)) {
    return linesOf(old.param, path, "kept");
  }
  const mayGo = isDefault && !!now.omittable;
  if (mayGo && !old?.param.isGiven) return [];

  const lines = linesFor({ path, now, old, isUnchanged }, job);
  if (!mayGo || isUnchanged && !job.prune) return lines;
  const hasPins = !job.prune && holdsPins(now);
  const stays = lines.some(({ role }) => role === "undeclared" || role === "kept" && hasPins);
  return stays ? lines : lines.filter((line) => !counts(line));
}

function linesFor(slot: Slot, job: Revision): Line[] {
  const { path, now, old, isUnchanged } = slot;
  if (isUnchanged && old!.param.isGiven && !old!.parts) return linesOf(old!.param, path, "kept");
  const texts = textsFor(now, path, job.context);
  const level = levelInQuery(now);
  // A schema's rules may write more than each of its keys would by itself.
  const isDivisible = old?.parts || texts.some((text) => text.path.length > path.length) &&
      !layersOf(now.type).some(({ kind }) => kind === "refined");
  const replaced = old?.param.pairs() ?? [];
  if (level.kind === "leaf" || !isDivisible) return inPlaceOf(replaced, texts);

  const lines = level.kind === "items" ? byItems(slot, level, job) : byKeys(slot, level, job);
  const own = old?.parts ? [...old.param.values, ...old.param.idle] : [];
  const staying = own.filter(({ text }) => isUnchanged || !isEmptyMark(text) && text !== "null");
  for (const pair of staying) {
    lines.push(lineOf(pair, isEmptyMark(pair.text) ? "kept" : "idle", path));
  }
  if (!lines.some(counts) && !old?.param.isSetElsewhere) {
    lines.push(...inPlaceOf(replaced, [{ path, text: level.kind === "items" ? "[]" : "{}" }]));
  }
  if (old?.parts) return lines;
  const [{ from }] = inPlaceOf(replaced, texts);
  return lines.map((line) => ({ ...line, from: line.from ?? from }));
}

function sourcesFor(
  { path, now: { value }, old }: Slot,
  news: Map<string, Child>,
  isList: boolean,
  { matcher }: Revision,
): Map<string, Old> {
  return matcher.match({ path, value, olds: old?.parts?.shown ?? new Map(), news, isList });
}

function byKeys(slot: Slot, { entries }: Level & { kind: "entries" }, job: Revision): Line[] {
  const { path, old, isUnchanged } = slot;
  const news = new Map([...entries].filter(([, child]) => !child.field?.ignore));
  const sources = sourcesFor(slot, news, false, job);
  const others = new Map(old?.parts?.others.map((other) => [other.key, other]));

  const lines = [...news].flatMap(([name, child]) => {
    const source = sources.get(name);
    // A key that is always written waits for a change to its struct.
    if (!source && isUnchanged && child.field && child.type.isDefaulted(child.value)) return [];
    const isOwn = source && source === old?.parts?.shown.get(name);
    const lines = revise(source, child, [...path, isOwn ? source.param.key : name], job);
    // What was undeclared or left out under this key gives way.
    for (const key of [name, ...child.alias ?? []]) {
      if (lines.length || others.get(key)?.isGiven) others.delete(key);
    }
    const rivals = isOwn && lines.length && isSame(source, child) ? source.rivals : [];
    return [...lines, ...rivals.flatMap((rival) => linesOf(rival, [...path, rival.key], "kept"))];
  });
  const hidden = [...others].flatMap(([key, other]) =>
    linesOf(other, [...path, key], "undeclared")
  );
  return [...lines, ...hidden];
}

function byItems(slot: Slot, { items, order }: Level & { kind: "items" }, job: Revision): Line[] {
  const { path, old } = slot;
  const { shown, others = [] } = old?.parts ?? {};
  const news = new Map(items.map((item, index) => [String(index), item]));
  const sources = sourcesFor(slot, news, order !== "fixed", job);
  const isInPlace = shown?.size === news.size &&
    [...shown].every(([key, item]) => sources.get(key) === item);

  const lines = [...news].flatMap(([key, item]) => {
    const source = sources.get(key);
    const itemPath = [...path, isInPlace ? source!.param.key : key];
    if (!source || source.param.isGiven || !isSame(source, item)) {
      return revise(source, item, itemPath, job);
    }
    // Its parameters are all blank or bad, so it is an item only while it stands before another.
    const texts = isInPlace ? [] : textsFor(item, itemPath, job.context);
    return [...linesOf(source.param, itemPath, "kept"), ...inPlaceOf([], texts)];
  });
  // What was left out goes last, where it takes no item's index. A tuple has no room there.
  const hidden = (isInPlace || order !== "fixed" ? others : []).flatMap((other, index) =>
    linesOf(other, [...path, isInPlace ? other.key : String(news.size + index)], "undeclared")
  );
  const all = [...lines, ...hidden];
  const isIntact = isInPlace && all.length === old!.param.pairs().length &&
    all.every(({ from }) => from);
  return isIntact ? all : all.map((line) => ({ ...line, isRespelt: line.from?.isAppended }));
}
