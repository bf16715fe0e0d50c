// Decides whether an alias (`*x`) can stay in an edited text, where its anchor (`&x`) may have
// changed or gone. At a path that the type declares, which has a `View`, the alias must still read
// as the planned value. At any other path, the alias may change with its anchor.
import { equalPlain } from "../../../core/_equal.ts";
import { Moved, type Patch, type Replace, replace, type View } from "../../document/_patch.ts";
import type { YamlNode } from "../_node.ts";
import { Anchored, Collection, collectionOf, type Entry, nodeOf, Scalar } from "../_print.ts";
import { copyOf, isMerge } from "./_copies.ts";

/** What one walk over a patch finds out, for the next to act on before it gets there. */
export class Survey {
  /** The nodes whose text stays in its collection. */
  staying = new Set<YamlNode>();
  /** The anchored nodes that are somewhere in the edited text. */
  written = new Set<YamlNode>();
  /** How many aliases of each anchored node find it gone. */
  orphans = new Map<YamlNode, number>();
  /** The anchored nodes that a place follows which the type does not declare. */
  followed = new Set<YamlNode>();
  /** For each anchored mapping, how much an edit of each key has others write out. */
  costs = new Map<YamlNode, Map<string, number>>();
  /** The text has a `<<`, so whatever reads it knows merges. */
  hasMerges = false;
  /** The entries that an alias or a merge would lose, and those around them. */
  missed = new Set<YamlNode>();
  /** Those of them that a place would lose which the type does not declare, so has no default. */
  needed = new Set<YamlNode>();

  /** A survey with nothing but the losses of this one. */
  losses(): Survey {
    const { missed, needed } = this;
    return Object.assign(new Survey(), { missed: new Set(missed), needed: new Set(needed) });
  }

  /** Takes note that the place with this view would lose `node`. */
  miss(node: YamlNode, view: View | undefined): void {
    for (const nodes of view ? [this.missed] : [this.missed, this.needed]) {
      for (
        let outer: YamlNode | undefined = node;
        outer && !nodes.has(outer);
        outer = outer.parent
      ) {
        nodes.add(outer);
      }
    }
  }

  charge(source: YamlNode, key: string, cost: number): void {
    const costs = this.costs.get(source) ?? new Map<string, number>();
    this.costs.set(source, costs.set(key, (costs.get(key) ?? 0) + cost));
  }
}

/** The anchors as a reader of the edited text knows them, at the point that a walk has reached. */
export class Bindings {
  /** What each anchored node means now. */
  values = new Map<YamlNode, unknown>();
  /** For each of `values` that the edit has not changed, the `copyOf` its node, which is equal. */
  unchanged = new Map<unknown, unknown>();
  #names = new Map<string, YamlNode>();
  #order: YamlNode[] = [];

  /** A name is taken where its node starts, and can be used once that has a value. */
  open(node: YamlNode): void {
    this.#names.set(node.anchor!, node);
    this.#order.push(node);
  }

  /** Whether an alias of `node` would still lead to it. */
  reaches(node: YamlNode): boolean {
    return this.#names.get(node.anchor!) === node && this.values.has(node);
  }

  /** Whether every alias in `node` still has the value that it had before the edit. */
  aliasesAreUnchanged(node: YamlNode): boolean {
    if (node.target) return this.unchanged.has(this.values.get(node.target));
    return !node.linked || (node.entries ?? []).every((entry) => this.aliasesAreUnchanged(entry));
  }

  /** Returns a function that takes back the names which are opened from here on. */
  checkpoint(): () => void {
    const { length } = this.#order;
    return () => this.#order.splice(length).forEach((node) => this.#names.delete(node.anchor!));
  }
}

/** The state of one walk over the edited text, in its order. */
export interface Walk {
  bindings: Bindings;
  /** From the walk before. */
  known: Survey;
  found: Survey;
  /** The nodes that the plan moves, and those of them that were met so far. */
  moved: Set<YamlNode>;
  arrived: Set<YamlNode>;
}

/** What to write in place of an alias, unless it reads as planned by following its anchor. */
export function followAlias(
  alias: YamlNode,
  patch: Patch | undefined,
  view: View | undefined,
  walk: Walk,
): Replace | undefined {
  const { bindings, found } = walk;
  const target = alias.target!;
  const wanted = copyOf(alias, patch);
  if (!bindings.reaches(target)) {
    found.miss(target, view);
    return patch ? replace(wanted) : passOn(alias, walk);
  }
  const given = bindings.values.get(target);
  if (!view) found.followed.add(target);
  const [has, wants] = [collectionOf(given), collectionOf(wanted)];
  if (has?.kind !== "map" || wants?.kind !== "map") {
    return agrees(given, wanted, view, walk) ? undefined : replace(wanted);
  }
  const keys = disputedKeys(has.entries, wants.entries, view, walk);
  if (!patch) keys.forEach((key) => found.charge(target, key, 1));
  return keys.length ? replace(wanted) : undefined;
}

/**
 * Writes out an alias whose anchor is not above it. If that is gone for good, the first of several
 * aliases takes it over, and the others stay as they are.
 */
export function passOn(alias: YamlNode, { bindings, known, found }: Walk): Replace {
  const target = alias.target!;
  const copy = copyOf(target);
  found.orphans.set(target, (found.orphans.get(target) ?? 0) + 1);
  if (known.written.has(target) || !(known.orphans.get(target)! > 1)) return replace(copy);
  bindings.open(target);
  bindings.values.set(target, copy);
  return replace(new Anchored(target.anchor!, copy));
}

/** Whether a key can keep its text. One that is an alias cannot, once that means another key. */
export function keyStays(key: YamlNode, { bindings, found }: Walk): boolean {
  if (key.anchor) {
    bindings.open(key);
    bindings.values.set(key, copyOf(key));
    found.written.add(key);
  }
  if (!key.target) return true;
  const value = bindings.reaches(key.target) && bindings.values.get(key.target);
  return value instanceof Scalar && value.text === key.target.text;
}

/**
 * Whether the place with this view may lose an old entry. One that is not declared may, once the
 * entry has had its chance to stay: what goes even then is gone on purpose.
 */
function mayLose(origin: YamlNode, view: View | undefined, { known, found }: Walk): boolean {
  found.miss(origin, view);
  return !view && known.needed.has(origin);
}

function agrees(
  given: unknown,
  wanted: unknown,
  view: View | undefined,
  walk: Walk,
): boolean {
  while (wanted instanceof Moved) wanted = copyOf(wanted.node, wanted.patch);
  if (wanted instanceof Collection && walk.bindings.unchanged.get(given) === wanted) return true;
  const [has, wants] = [collectionOf(given), collectionOf(wanted)];
  if (!wants) return !view || isSameScalar(given, wanted, view);
  if (has?.kind !== wants.kind) return !view;
  if (wants.kind === "map") return !disputedKeys(has.entries, wants.entries, view, walk).length;
  if (view) {
    return has.entries.length === wants.entries.length &&
      wants.entries.every(({ data }, index) =>
        agrees(has.entries[index].data, data, view.at(index), walk)
      );
  }
  const byOrigin = new Map(has.entries.map((entry) => [entry.origin, entry]));
  return wants.entries.every(({ origin, data }) =>
    !byOrigin.has(origin) || agrees(byOrigin.get(origin)!.data, data, view, walk)
  );
}

/** The keys under which two mappings do not agree. */
export function disputedKeys(
  given: Entry[],
  wanted: Entry[],
  view: View | undefined,
  walk: Walk,
): string[] {
  const unwanted = new Map(given.map((entry) => [entry.key!, entry]));
  const disputed: string[] = [];
  for (const { key, data, origin } of wanted.filter((entry) => !isMerge(entry))) {
    const entry = unwanted.get(key!);
    unwanted.delete(key!);
    const place = view?.at(key!);
    const isFine = entry
      ? agrees(entry.data, data, place, walk)
      : origin && mayLose(origin, place, walk);
    if (!isFine) disputed.push(key!);
  }
  if (!view || !unwanted.size) return disputed;
  // A mapping that has an undeclared key already is read by someone who ignores those.
  const strict = view.strict && wanted.every(({ key }) => view.at(key!));
  for (const [key, entry] of unwanted) {
    const place = view.at(key);
    if (place ? !isHarmless(entry, place, walk) : strict) disputed.push(key);
  }
  return disputed;
}

/** Whether a place reads the same with an entry that it was not to have. */
function isHarmless({ data, origin }: Entry, view: View, walk: Walk): boolean {
  if (data instanceof Scalar) return view.reads(nodeOf(data));
  return equalPlain(view.written(), data) ||
    !!origin && view.reads(origin) &&
      agrees(data, copyOf(origin), view, { ...walk, found: new Survey() });
}

function isSameScalar(given: unknown, wanted: unknown, view: View): boolean {
  if (!(given instanceof Scalar)) return equalPlain(given, wanted);
  const spelledAlike = wanted instanceof Scalar && given.text === wanted.text &&
    !given.quote === !wanted.quote && given.tag === wanted.tag;
  return spelledAlike || view.reads(nodeOf(given));
}
