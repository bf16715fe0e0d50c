// Keeps a write from storing what `expand` gave: with `token: ${TOKEN}`, the token itself.
//
// The edit works on values, and leaves most entries alone. But it may write one anew, as when a
// string moves to another key, and a callback may put the value anywhere. So the new text is
// compared with the old. Each new scalar that is an expansion of this file gets the file's text
// back, and the write is refused for one that is made from an expansion, or is another layer's.
//
// A "setting" is what a layer sets whole, such as a number, or a list with all that is in it.
import { abort, begin, type Path } from "../../core/_context.ts";
import { equal } from "../../core/_equal.ts";
import {
  classOf,
  getOrAdd,
  groupBy,
  isPlain,
  itemsOf,
  put,
  same,
  valueAt,
} from "../../core/_objects.ts";
import { fits } from "../../core/_trial.ts";
import { barePresent } from "../../core/_wrappers.ts";
import { overlap, startsWith } from "../../derive/_paths.ts";
import { parseJson } from "../../serde/_typed_text.ts";
import type { Document, Editable } from "../../serde/document/_document.ts";
import { settingsOf } from "../../serde/document/_migrate_text.ts";
import { isCollection, type Node } from "../../serde/document/_node.ts";
import { CAUTIOUS_VIEW, mapData, type Patch, replace } from "../../serde/document/_patch.ts";
import { findWritten, isSection, type Model, placesTo } from "../_place.ts";
import { resolveAsIs } from "../_resolve.ts";
import { beforeTransforms } from "../_values.ts";
import type { GuardedWrite } from "../layer.ts";
import {
  expanding,
  Expansions,
  pathNodeOf,
  type Use,
  type Uses,
  usesIn,
  withoutIndexes,
} from "./_expand.ts";

/** A use of a node, placed in the settings. */
interface Placed extends Use {
  /** The node's text, or "" for a collection. */
  text: string;
  /** The keys of its setting in the value. */
  setting: string[];
  /** Those keys, and the keys of the record entries that it is in. */
  keys: string[];
  /** Its path with main keys for aliases, and 0 for each index, which a list's items share. */
  shape: Path;
  /** Set for an expansion that a migration has converted, or has taken a part from. */
  isConverted?: boolean;
  /** How many scalars that the write has kept come before it in its setting. */
  rank?: number;
}

const ALTERS = 'update() cannot alter what "expand" gave; call set(), or edit the file';
const COPIES = 'this would store what "expand" gave; call set() with the text to store';
const IS_PART =
  'this is a part of what "expand" gave for one string; set all of it, or edit the file';

/** An expansion that is shorter, such as "dev" or "1", is inside other strings by chance. */
const SHORTEST_PART = 4;

/** Runs `edit`, and returns its text with no expansion in it, or throws. */
export function writeWithoutExpansions(
  write: GuardedWrite,
  edit: (format: Editable<Document>) => string,
): string {
  const { model, layers, index, format } = write;
  const all = expansionsOf(write);
  if (!all.some((expansions) => expansions?.changed.size)) return edit(format);
  const [{ document }, own] = [layers[index], all[index]];
  const find = own?.find ?? (() => undefined);
  const escapes = new Escapes(own);
  const context = begin("write");

  const olds = placed(model, own ?? usesIn(model, format, document!, find));
  refuseUnsetInside(write, olds);
  const text = edit(escapes.around(format));
  if (text === document!.text) return text;

  const edited = format.parse(text, context);
  const news = placed(model, usesIn(model, format, edited, find));
  for (const use of news) use.value = escapes.unescape(use.value);
  const restored = new Review(write, olds, news).restorations();

  const texts = new Map<Node, unknown>();
  for (const { node, text } of news) {
    if (escapes.unescape(text) !== text) texts.set(node.target ?? node, escapes.unescape(text));
  }
  for (const [{ node }, { text }] of restored) texts.set(node.target ?? node, text);
  const patch = texts.size ? patchOf(edited.root!, texts) : undefined;
  if (!patch) return text;
  const result = format.edit(edited, patch, false, context, CAUTIOUS_VIEW);

  // In another place a text may read otherwise, as "./x" does if `expand` resolves only folders.
  const copies = [...restored].filter(([copy, source]) => !isSameShape(copy, source));
  if (copies.length) {
    const { uses } = new Expansions(own!.expand, model, format, format.parse(result, context), own);
    for (const [copy] of copies) {
      const now = uses.find((use) => String(use.path) === String(copy.path));
      if (!now || !haveEqualValues(now, copy)) refuse(copy.path, COPIES);
    }
  }
  return result;
}

function expansionsOf({ layers }: GuardedWrite): (Expansions | undefined)[] {
  return layers.map(({ expansions }) => expansions as Expansions | undefined);
}

/**
 * An edit checks that its text reads back as the wanted value, so a new string must read as it is
 * until the edit is done. Only one that the file has already, as with `set("b", "${A}")` beside
 * `a: ${A}`, would not. It is written with a suffix, which a read drops.
 */
class Escapes {
  readonly #suffix = `_literal_${Math.random().toString(36).slice(2)}`;

  constructor(readonly own: Expansions | undefined) {}

  readonly escape = (data: unknown): unknown =>
    this.own?.changed.has(data as string) ? data + this.#suffix : data;

  readonly unescape = (data: unknown): unknown =>
    typeof data === "string" && data.endsWith(this.#suffix)
      ? data.slice(0, -this.#suffix.length)
      : data;

  around(format: Editable<Document>): Editable<Document> {
    const { own, escape, unescape } = this;
    if (!own) return format;
    return {
      ...format,
      parse: (text, context) => expanding(format, format.parse(text, context), own.find, unescape),
      edit: (document, patch, ...rest) => format.edit(document, mapData(patch, escape), ...rest),
    };
  }
}

/** A patch that gives nodes new `texts`. It goes through aliases too, so that they stay aliases. */
function patchOf(place: Node, texts: Map<Node, unknown>): Patch | undefined {
  const node = place.target ?? place;
  if (texts.has(node)) return replace(texts.get(node));
  if (node.children) {
    const edits = {};
    for (const [key, child] of Object.entries(node.children)) {
      put(edits, key, patchOf(child, texts));
    }
    return Object.keys(edits).length ? { kind: "map", edits } : undefined;
  }
  const items = (node.entries ?? []).map((item, from) => ({ from, patch: patchOf(item, texts) }));
  return items.some(({ patch }) => patch) ? { kind: "list", items } : undefined;
}

function placed({ root }: Model, { uses, moves }: Uses): Placed[] {
  function at(path: Path, use: Use, isConverted?: boolean): Placed {
    const list = path.findIndex((key) => typeof key === "number");
    const { place } = findWritten(root, list < 0 ? path : path.slice(0, list));
    const { keys: setting } = placesTo(place).find((outer) => !isSection(outer, {})) ?? place;
    const shape = withoutIndexes(path).map((key, depth) => place.spellings[depth]?.[0] ?? key);
    const { text } = use.node.target ?? use.node;
    return { ...use, text, setting, keys: place.keys, shape, isConverted };
  }
  const settings = settingsOf(moves);
  return uses.flatMap((use) => {
    if (use.expansion === undefined) return at(use.path, use);
    const into = (isWanted: (from: Path, converts: boolean) => boolean): Placed[] =>
      moves.flatMap(({ from, converts }, index) =>
        from && settings[index] && isWanted(from, !!converts) ? at(settings[index], use, true) : []
      );
    const converted = into((from, converts) => converts && startsWith(use.path, from));
    if (converted.length) return converted;
    const parts = into((from) => from.length > use.path.length && startsWith(from, use.path));
    return [at(use.path, use), ...parts];
  });
}

function isScalar({ node }: Use): boolean {
  return !isCollection(node);
}

function isExpansion({ expansion, isBad }: Use): boolean {
  return expansion !== undefined && !isBad;
}

/** Whether an expansion stands for several values, as JSON or the list "a,b" does. */
function hasParts({ value, isConverted }: Placed): boolean {
  // A mapping that a migration has taken keys from is opened, and has no value of its own.
  return !!isConverted || value === undefined || isPlain(value) || !!itemsOf(value);
}

function isSameShape(a: Placed, b: Placed): boolean {
  return a.shape.length === b.shape.length && startsWith(a.shape, b.shape);
}

/** Whether `use` is in the setting of `expansion`, which may also be a whole section. */
function isBeside(use: Placed, expansion: Placed): boolean {
  return startsWith(use.setting, expansion.setting);
}

/** Whether a value is one of a few, such as `true` or an enum's name, and so tells no source. */
function isChoice({ type, value }: Use): boolean {
  return typeof value === "boolean" || value === null || value === "" ||
    barePresent(type).kind === "literal";
}

function haveEqualValues({ type, value: a }: Use, { value: b }: Use): boolean {
  return same(a, b) ||
    typeof a === "object" && typeof b === "object" && fits(type, b) && equal(type, a, b);
}

/** Whether `use` is `old` written out. A one-way transform is written as its input, the text. */
function hasValueOf(use: Placed, old: Placed): boolean {
  const hasText = isScalar(use) && use.text === old.expansion;
  return hasText && typeof use.value === typeof old.value || haveEqualValues(old, use);
}

/** The keys of the objects and maps in a value, at any depth. */
function keysIn(value: unknown): unknown[] {
  const isMap = classOf(value) === "Map";
  const entries = isPlain(value) ? Object.entries(value) : isMap && itemsOf(value) as unknown[][];
  if (!entries) return itemsOf(value)?.flatMap(keysIn) ?? [];
  return entries.flatMap(([key, inner]) => [key, ...keysIn(inner)]);
}

/** The scalars in a value, without the keys. */
function scalarsOf(value: unknown): unknown[] {
  return (isPlain(value) ? Object.values(value) : itemsOf(value))?.flatMap(scalarsOf) ?? [value];
}

function refuse(path: Path, message: string): never {
  abort({ ...begin("write"), path }, message);
}

/** `unset` would find no entry for `db.port` in `db: ${DATABASE}`, and would change nothing. */
function refuseUnsetInside({ layers, index, unset }: GuardedWrite, olds: Placed[]): void {
  if (!unset || valueAt(layers[index].overrides, unset) === undefined) return;
  const around = olds.filter(isExpansion).find(({ keys, isConverted }) =>
    !isConverted && keys.length < unset.length && startsWith(unset, keys)
  );
  if (around) refuse(around.path, IS_PART);
}

/** Compares the new text of a write with the old. */
class Review {
  /** The expansions of the old text, and those of each layer. */
  readonly #own: Placed[];
  readonly #byLayer: Placed[][];
  /** The old scalars that the write has removed or replaced, and the ones that it has written. */
  readonly #gone: Set<Placed>;
  readonly #added: Set<Placed>;
  /** The settings as the write found them, from this layer, those below and the defaults. */
  readonly #before: unknown;
  readonly #known = new Map<string, Set<unknown>>();

  constructor(readonly write: GuardedWrite, readonly olds: Placed[], readonly news: Placed[]) {
    const { model, layers, index } = write;
    this.#own = olds.filter(isExpansion);
    this.#byLayer = expansionsOf(write).map((expansions, at) =>
      at === index ? this.#own : expansions ? placed(model, expansions).filter(isExpansion) : []
    );
    const upToHere = layers.slice(0, index + 1).map(({ overrides }) => overrides);
    this.#before = beforeTransforms(model.root, resolveAsIs(model, upToHere).value);
    const { gone, added } = compare(olds.filter(isScalar), news.filter(isScalar));
    [this.#gone, this.#added] = [gone, added];
  }

  /**
   * The new entries that are expansions of this file, each with the one whose text it must get.
   * Throws if any other new entry cannot be stored.
   */
  restorations(): Map<Placed, Placed> {
    this.#checkKeys();
    const restored = new Map<Placed, Placed>();
    const others: Placed[] = [];
    let last: Placed | undefined;
    for (const use of this.#newEntries()) {
      if (last && startsWith(use.path, last.path)) continue;
      const source = this.#sourceOf(use);
      if (source) restored.set(last = use, source);
      else if (isScalar(use) && !this.#isGiven(use)) others.push(use);
    }
    // An expansion that is back in its list has not been altered into another item.
    for (const [use, source] of restored) if (isSameShape(use, source)) this.#gone.delete(source);
    for (const use of others) {
      const problem = this.#problemWith(use);
      if (problem) refuse(use.path, problem);
    }
    return restored;
  }

  /** The scalars that the write has written out, and the collections that have no others. */
  #newEntries(): Placed[] {
    const kept = this.news.filter((use) => isScalar(use) && !this.#added.has(use));
    const aroundKept = new Set(kept.flatMap(outerPaths));
    return this.news.filter((use) =>
      isScalar(use)
        ? this.#added.has(use) && use.expansion === undefined
        : !aroundKept.has(JSON.stringify(use.path)) && scalarsOf(use.value).length > 0
    );
  }

  /** Whether `set` was given this. What is new under a key that was unset is a generated value. */
  #isGiven({ keys }: Placed): boolean {
    const { given = [], unset } = this.write;
    return (unset ? [unset] : given).some((outer) => startsWith(keys, outer));
  }

  /** Refuses a record's new key that has an expansion in it, since no key is expanded. */
  #checkKeys(): void {
    const oldKeys = new Set(this.olds.flatMap(({ path }) => path));
    const byPath = new Map(this.news.map((use) => [JSON.stringify(use.path), use]));
    for (const use of this.news) {
      const key = use.path.at(-1);
      if (typeof key !== "string" || oldKeys.has(key) || this.#isGiven(use)) continue;
      const parent = byPath.get(JSON.stringify(use.path.slice(0, -1)));
      if (!parent || pathNodeOf(parent.type).declared(key)) continue;
      if (!this.#holdsExpansion(key)) continue;
      if (!keysIn(valueAt(this.#before, parent.setting)).includes(key)) refuse(parent.path, COPIES);
    }
  }

  /** The expansion of this file that a new entry has been moved or copied from, if any. */
  #sourceOf(use: Placed): Placed | undefined {
    const isGiven = this.#isGiven(use);
    const equals = this.#own.filter((old) =>
      (isScalar(use) || hasParts(old)) && hasValueOf(use, old)
    );
    const isGone = (old: Placed): boolean => this.#gone.has(old);
    const isText = (old: Placed): boolean => !isChoice(old) && typeof old.value !== "number";
    const beside = equals.filter((old) => isBeside(use, old));
    const inList = beside.filter((old) => isSameShape(use, old));
    const source = inList.find((old) => isGone(old) && String(old.path) === String(use.path)) ??
      inList.find(isGone) ?? beside.find(isGone) ??
      inList.find((old) => isGiven ? isText(old) : !isChoice(old));
    // `set` stores what it is given. And a default or a lower layer may have the same string.
    if (source || isGiven || this.#knownAt(use).has(use.value)) return source;
    return equals.find((old) => isGone(old) && !isChoice(old)) ?? equals.find(isText);
  }

  /** Why a new scalar that `set` was not given cannot be stored, if it cannot. */
  #problemWith(use: Placed): string | undefined {
    const gone = [...this.#gone].filter((old) => isExpansion(old) && isBeside(use, old));
    const lower = this.#lowerExpansionsAt(use);
    const isAround = (old: Placed): boolean => startsWith(use.shape, old.shape);
    const around = [...gone.filter((old) => old.rank === use.rank || old.isConverted), ...lower]
      .filter(isAround);
    if (around.some(hasParts)) return IS_PART;
    if (lower.some((old) => hasValueOf(use, old) && (isAround(old) || !isChoice(old)))) {
      return COPIES;
    }
    if (this.#knownAt(use).has(use.value)) return;
    if (around.length) return ALTERS;
    if (typeof use.value !== "number" && !isChoice(use) && this.#holdsExpansion(use.text)) {
      return COPIES;
    }
  }

  /** The expansions in the lower layer that had the setting of `use`, before this layer got it. */
  #lowerExpansionsAt({ setting }: Placed): Placed[] {
    const { layers, index } = this.write;
    const source = layers.findLastIndex(({ overrides, env }, at) =>
      // A variable may set one key of an enum, and take the others from a file below.
      at <= index && valueAt(overrides, setting) !== undefined && !env?.enumPaths.length
    );
    if (source < 0 || source === index) return [];
    return this.#byLayer[source].filter((old) => overlap(old.setting, setting));
  }

  /** The scalars that the setting of `use` had before the write, other than expansions. */
  #knownAt(use: Placed): Set<unknown> {
    return getOrAdd(this.#known, JSON.stringify(use.setting), () => {
      const known = new Set(scalarsOf(valueAt(this.#before, use.setting)));
      const own = this.#own.filter((old) => isBeside(use, old));
      for (const old of [...own, ...this.#lowerExpansionsAt(use)]) {
        for (const scalar of scalarsOf(old.value)) known.delete(scalar);
      }
      return known;
    });
  }

  /** Whether `text` is an expansion of any layer, or has one inside, as "Bearer " + token does. */
  #holdsExpansion(text: string): boolean {
    const folded = text.toLowerCase();
    return this.#byLayer.flat().filter((old) => !isChoice(old)).some(({ expansion, value }) =>
      [expansion, ...scalarsOf(value ?? parseJson(expansion!))].some((part) =>
        typeof part === "string" && part !== "" &&
        (part.length < SHORTEST_PART ? part === text : folded.includes(part.toLowerCase()))
      )
    );
  }
}

/** The ids of the paths of the collections around `use`. */
function outerPaths({ path }: Use): string[] {
  return path.map((_, length) => JSON.stringify(path.slice(0, length)));
}

/**
 * Pairs the scalars of two texts that have the same text: those that have stayed in place first,
 * then those that have moved in their setting, then the rest. Returns the others, each with a rank.
 */
function compare(olds: Placed[], news: Placed[]): { gone: Set<Placed>; added: Set<Placed> } {
  const [gone, added] = [new Set(olds), new Set(news)];
  for (const member of ["path", "shape", "setting", "text"] as const) {
    const idOf = (use: Placed): string => JSON.stringify([use.text, use[member]]);
    const byId = groupBy([...gone].reverse(), idOf);
    for (const use of added) {
      const old = byId.get(idOf(use))?.pop();
      if (!old) continue;
      gone.delete(old);
      added.delete(use);
    }
  }
  for (const [all, others] of [[olds, gone], [news, added]] as const) {
    for (const inSetting of groupBy(all, ({ setting }) => JSON.stringify(setting)).values()) {
      let rank = 0;
      for (const use of inSetting) use.rank = others.has(use) ? rank : rank++;
    }
  }
  return { gone, added };
}
