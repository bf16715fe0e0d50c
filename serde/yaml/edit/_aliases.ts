// Decides whether an alias (`*x`) can stay in an edited text, where its anchor (`&x`) may have
// changed or gone. At a path that the type declares, which has a `View`, the alias must still read
// as the planned value. At any other path, the alias may change with its anchor.
import { equalPlain } from "../../../core/_equal.ts";
import { Moved, type Patch, type Replace, replace, type View } from "../../document/_patch.ts";
import type { YamlNode } from "../_node.ts";
import { Anchored, Collection, collectionOf, type Entry, nodeOf, Scalar } from "../_print.ts";
import { copyOf, isMerge } from "./_copies.ts";

/**
 * What one walk over the text learns. An anchor comes before its aliases, so the next walk uses
 * this to treat each anchor in the way that its aliases need.
 */
export class Findings {
  /** The nodes whose text the edit neither moves nor removes. */
  staying = new Set<YamlNode>();
  /** The anchored nodes that are somewhere in the edited text. */
  written = new Set<YamlNode>();
  /** For each anchored node that is gone, the number of aliases that still refer to it. */
  danglingAliases = new Map<YamlNode, number>();
  /** The anchored nodes that are aliased or merged at a path which the type does not declare. */
  followed = new Set<YamlNode>();
  /**
   * For each anchored mapping, by key: how much text its aliases and merges would have to write out
   * to keep their values, if that key were edited.
   */
  costs = new Map<YamlNode, Map<string, number>>();
  /** Whether the text has a `<<`. If so, its readers support merges, and the edit may add one. */
  hasMerges = false;
  /** The nodes that the edit removes though an alias or a merge uses them, and their ancestors. */
  missed = new Set<YamlNode>();
  /** Those of `missed` that are used at an undeclared path, where no default can replace them. */
  needed = new Set<YamlNode>();

  /** New findings with only the `missed` and `needed` of these. */
  onlyMissed(): Findings {
    const { missed, needed } = this;
    return Object.assign(new Findings(), { missed: new Set(missed), needed: new Set(needed) });
  }

  /** Records that an alias or a merge, at the path that has `view`, would lose `node`. */
  addMissed(node: YamlNode, view: View | undefined): void {
    for (const nodes of view ? [this.missed] : [this.missed, this.needed]) {
      let outer: YamlNode | undefined = node;
      for (; outer && !nodes.has(outer); outer = outer.parent) nodes.add(outer);
    }
  }

  addCost(source: YamlNode, key: string, cost: number): void {
    const costs = this.costs.get(source) ?? new Map<string, number>();
    this.costs.set(source, costs.set(key, (costs.get(key) ?? 0) + cost));
  }
}

/**
 * The anchors that a parser of the edited text would know, at the point that a walk has reached.
 */
class Bindings {
  /** The value of each anchored node after the edit. */
  values = new Map<YamlNode, unknown>();
  /**
   * Maps each of `values` that the edit has not changed to `copyOf(node)`, which equals it. The two
   * then need no comparing, which for nested aliases would take very long.
   */
  unchanged = new Map<unknown, unknown>();
  #names = new Map<string, YamlNode>();
  #order: YamlNode[] = [];

  /** Binds an anchor's name to `node`. Aliases can use the name once `values` has the node. */
  open(node: YamlNode): void {
    this.#names.set(node.anchor!, node);
    this.#order.push(node);
  }

  /** Whether an alias with the name of `node`'s anchor would refer to `node` here. */
  reaches(node: YamlNode): boolean {
    return this.#names.get(node.anchor!) === node && this.values.has(node);
  }

  /** Whether every alias in `node` still has the value that it had before the edit. */
  aliasesAreUnchanged(node: YamlNode): boolean {
    if (node.target) return this.unchanged.has(this.values.get(node.target));
    return !node.linked || (node.entries ?? []).every((entry) => this.aliasesAreUnchanged(entry));
  }

  /** Returns a function that unbinds every name that is bound after this call. */
  checkpoint(): () => void {
    const { length } = this.#order;
    return () => this.#order.splice(length).forEach((node) => this.#names.delete(node.anchor!));
  }
}

/** One walk over the edited text, from top to bottom. */
export class Walk {
  /** The `moved` nodes whose new position the walk has passed. */
  readonly arrived = new Set<YamlNode>();

  constructor(
    /** The nodes that the patch moves. */
    readonly moved: Set<YamlNode>,
    /** What the previous walk found. This walk adds to `found`. */
    readonly known: Findings,
    readonly found = new Findings(),
    readonly bindings = new Bindings(),
  ) {}

  /**
   * The value to write instead of `alias`, or `undefined` if the alias reads as planned and can stay.
   */
  replacementFor(alias: YamlNode, patch?: Patch, view?: View): Replace | undefined {
    const { bindings, found } = this;
    const target = alias.target!;
    const wanted = copyOf(alias, patch);
    if (!bindings.reaches(target)) {
      found.addMissed(target, view);
      return patch ? replace(wanted) : this.inlineAlias(alias);
    }
    const given = bindings.values.get(target);
    if (!view) found.followed.add(target);
    const [has, wants] = [collectionOf(given), collectionOf(wanted)];
    if (has?.kind !== "map" || wants?.kind !== "map") {
      return this.#readsAsPlanned(given, wanted, view) ? undefined : replace(wanted);
    }
    const keys = this.mismatchedKeys(has.entries, wants.entries, view);
    if (!patch) keys.forEach((key) => found.addCost(target, key, 1));
    return keys.length ? replace(wanted) : undefined;
  }

  /**
   * Replaces an alias whose anchor is no longer above it with the anchor's old value. If the anchor
   * is gone from the text and has several aliases, the first gets the anchor, so the others can stay.
   */
  inlineAlias(alias: YamlNode): Replace {
    const { bindings, known, found } = this;
    const target = alias.target!;
    const copy = copyOf(target);
    found.danglingAliases.set(target, (found.danglingAliases.get(target) ?? 0) + 1);
    if (known.written.has(target) || !(known.danglingAliases.get(target)! > 1)) {
      return replace(copy);
    }
    bindings.open(target);
    bindings.values.set(target, copy);
    return replace(new Anchored(target.anchor!, copy));
  }

  /** Whether a key can keep its text. In `*k : 1` it cannot, if the edit changes or removes `&k`. */
  keyStays(key: YamlNode): boolean {
    const { bindings, found } = this;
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
   * Whether an alias may lose the entry `origin`, which the edit removes from its anchor. The first
   * time, the answer is no, and the next walk tries to keep the entry. If that fails, the entry was
   * removed on purpose, and an alias at an undeclared path loses it too.
   */
  #mayLose(origin: YamlNode, view: View | undefined): boolean {
    this.found.addMissed(origin, view);
    return !view && this.known.needed.has(origin);
  }

  /** Whether the value that an anchor has `given` can stand for the `wanted` one. */
  #readsAsPlanned(given: unknown, wanted: unknown, view: View | undefined): boolean {
    while (wanted instanceof Moved) wanted = copyOf(wanted.node, wanted.patch);
    if (wanted instanceof Collection && this.bindings.unchanged.get(given) === wanted) return true;
    const [has, wants] = [collectionOf(given), collectionOf(wanted)];
    if (!wants) return !view || isSameScalar(given, wanted, view);
    if (has?.kind !== wants.kind) return !view;
    if (wants.kind === "map") return !this.mismatchedKeys(has.entries, wants.entries, view).length;
    if (view) {
      return has.entries.length === wants.entries.length &&
        wants.entries.every(({ data }, index) =>
          this.#readsAsPlanned(has.entries[index].data, data, view.at(index))
        );
    }
    const byOrigin = new Map(has.entries.map((entry) => [entry.origin, entry]));
    return wants.entries.every(({ origin, data }) =>
      !byOrigin.has(origin) || this.#readsAsPlanned(byOrigin.get(origin)!.data, data, view)
    );
  }

  /** The keys at which the entries that an anchor has `given` do not read as the `wanted` ones. */
  mismatchedKeys(given: Entry[], wanted: Entry[], view: View | undefined): string[] {
    const unwanted = new Map(given.map((entry) => [entry.key!, entry]));
    const mismatched: string[] = [];
    for (const { key, data, origin } of wanted.filter((entry) => !isMerge(entry))) {
      const entry = unwanted.get(key!);
      unwanted.delete(key!);
      const place = view?.at(key!);
      const isFine = entry
        ? this.#readsAsPlanned(entry.data, data, place)
        : origin && this.#mayLose(origin, place);
      if (!isFine) mismatched.push(key!);
    }
    if (!view || !unwanted.size) return mismatched;
    // An extra undeclared key does no harm if the mapping has one already: its reader ignores them.
    const strict = view.strict && wanted.every(({ key }) => view.at(key!));
    for (const [key, entry] of unwanted) {
      const place = view.at(key);
      if (place ? !this.#isHarmless(entry, place) : strict) mismatched.push(key);
    }
    return mismatched;
  }

  /** Whether an entry that the plan lacks reads as the planned value anyway, as a default does. */
  #isHarmless({ data, origin }: Entry, view: View): boolean {
    if (data instanceof Scalar) return view.reads(nodeOf(data));
    if (equalPlain(view.written(), data)) return true;
    const trial = new Walk(this.moved, this.known, new Findings(), this.bindings);
    return !!origin && view.reads(origin) && trial.#readsAsPlanned(data, copyOf(origin), view);
  }
}

function isSameScalar(given: unknown, wanted: unknown, view: View): boolean {
  if (!(given instanceof Scalar)) return equalPlain(given, wanted);
  const spelledAlike = wanted instanceof Scalar && given.text === wanted.text &&
    !given.quote === !wanted.quote && given.tag === wanted.tag;
  return spelledAlike || view.reads(nodeOf(given));
}
