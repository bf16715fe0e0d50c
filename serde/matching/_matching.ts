// The state of matching the children of one collection, and the passes that all collections use.
import { matchItems } from "../../collections/_unordered.ts";
import { equal } from "../../core/_equal.ts";
import { getOrAdd, groupBy } from "../../core/_objects.ts";
import { barePresent } from "../../core/_wrappers.ts";
import type { Child } from "../../derive/_written.ts";
import type { Identities, ReadEntry, SourceNode } from "./_identities.ts";
import { fingerprintOf, type Likeness, likenessOf, type Scalars, scalarsOf } from "./_likeness.ts";

export function isReference({ value }: Child): boolean {
  return typeof value === "object" && value !== null;
}

/** The index of a new value, that of an old one, and how many rare scalars the two share. */
export interface Candidate {
  to: number;
  from: number;
  score: number;
}

/**
 * Matches each new value of a collection with the old entry whose text and hidden keys it keeps.
 * `to` is always an index into `news`, and `from` one into `olds`. Callers run the passes from the
 * most certain to the least.
 */
export class Matching<Entry extends ReadEntry = ReadEntry> {
  /** The entry for each new value. It may be from another collection, if the object has moved. */
  readonly sources: (Entry | undefined)[];
  /** The index among `olds` of each source, or -1. */
  readonly froms: number[];
  /**
   * The new values that were matched by key, content or place, and not as objects that were read.
   */
  readonly copies: number[] = [];
  /** Those of the `copies` in a list that are objects, and not equal to their entries. */
  guesses: number[] = [];
  /** Set when another match is as likely, and would put hidden keys elsewhere. */
  inDoubt = false;
  readonly #taken = new Set<number>();
  #scalars: Map<Child, Scalars> | undefined;

  constructor(
    readonly olds: readonly Entry[],
    readonly news: readonly Child[],
    readonly identities: Identities<Entry>,
  ) {
    this.sources = news.map(() => undefined);
    this.froms = news.map(() => -1);
  }

  link(to: number, from: number): void {
    this.sources[to] = this.olds[from];
    this.froms[to] = from;
    this.#taken.add(from);
  }

  linkCopy(to: number, from: number): void {
    this.link(to, from);
    this.copies.push(to);
  }

  /** Whether the old entry at `from` is still unmatched, in this collection and in all others. */
  isAvailable(from: number): boolean {
    return from >= 0 && from < this.olds.length && !this.#taken.has(from) &&
      !this.identities.isClaimed(this.olds[from]);
  }

  isTaken(from: number): boolean {
    return this.#taken.has(from);
  }

  canLink(to: number, from: number): boolean {
    return to >= 0 && to < this.news.length && !this.sources[to] && this.isAvailable(from);
  }

  isEqual(to: number, from: number): boolean {
    return equal(this.news[to].type, this.olds[from].value, this.news[to].value);
  }

  hasHiddenKeys(from: number): boolean {
    return this.identities.hasHiddenKeys(this.olds[from]);
  }

  /** Whether a read returned `collection`, which holds the `news`, or any of them. */
  isAmongRead(collection: unknown): boolean {
    const { identities, news } = this;
    return identities.wasRead(collection) || news.some(({ value }) => identities.wasRead(value));
  }

  likeness(to: number, from: number): Likeness {
    return likenessOf(this.#scalarsOf(this.olds[from]), this.#scalarsOf(this.news[to]));
  }

  /**
   * The new and old values that share a rare scalar, which at most `maxOwners` on either side have.
   * A `name: "build"` that one item has identifies it, and an `enabled: true` that all have does not.
   */
  candidates(tos: number[], froms: number[], maxOwners: number): Candidate[] {
    if (!tos.length || !froms.length) return [];
    const candidates = new Map<string, Candidate>();
    const oldOwners = this.#ownersOf(this.olds, froms);
    for (const [id, newsWithIt] of this.#ownersOf(this.news, tos)) {
      const oldsWithIt = oldOwners.get(id) ?? [];
      if (newsWithIt.length > maxOwners || oldsWithIt.length > maxOwners) continue;
      for (const to of newsWithIt) {
        for (const from of oldsWithIt) {
          getOrAdd(candidates, `${to} ${from}`, () => ({ to, from, score: 0 })).score++;
        }
      }
    }
    return [...candidates.values()];
  }

  /** For each scalar at each path, those of `indexes` whose child has it. */
  #ownersOf(children: readonly Child[], indexes: number[]): Map<string, number[]> {
    const owners = new Map<string, number[]>();
    for (const index of indexes) {
      for (const [path, scalar] of this.#scalarsOf(children[index])) {
        getOrAdd(owners, `${path}\0${scalar}`, () => []).push(index);
      }
    }
    return owners;
  }

  #scalarsOf(child: Child): Scalars {
    return getOrAdd(this.#scalars ??= new Map(), child, () => scalarsOf(child));
  }

  available(): number[] {
    return [...this.olds.keys()].filter((from) => this.isAvailable(from));
  }

  unmatched(): number[] {
    return [...this.news.keys()].filter((to) => !this.sources[to]);
  }

  /**
   * Records that a value could match any of the entries `froms` or, with `orNone`, be new. This
   * sets `inDoubt` only if the choice affects which hidden keys the value gets.
   */
  doubt(froms: number[], orNone: boolean): void {
    const hidden = new Set(froms.map((from) => this.identities.hiddenKeysOf(this.olds[from])));
    this.inDoubt ||= (orNone ? hidden.add("") : hidden).size > 1;
  }

  /** Links each object that was read from this text to its entry, wherever that is. */
  byIdentity(): void {
    let indexes: Map<SourceNode, number> | undefined;
    this.news.forEach(({ value }, to) => {
      const node = this.identities.nodeOf(value);
      if (!node) return;
      const from = node === this.olds[to]?.node
        ? to
        : (indexes ??= new Map(this.olds.map(({ node }, from) => [node, from]))).get(node);
      if (from === undefined) this.sources[to] = this.identities.entryOf(value);
      else this.link(to, from);
    });
  }

  /**
   * For a text that has changed since the read: links an object to the entry that has the hidden
   * keys which its own entry had, or else to the only one that shows the same value.
   */
  byEarlierEntry(): void {
    const { olds, news, identities } = this;
    const { source } = identities;
    const objects = this.unmatched().flatMap((to) => {
      const earlier = identities.earlierEntryOf(news[to]);
      return earlier ? [{ to, earlier, hidden: earlier.hidden }] : [];
    });
    if (!objects.length) return;
    const entries = this.available().map((from) => ({
      from,
      hidden: source.hiddenIn(olds[from]),
      shown: fingerprintOf(olds[from]),
    }));

    /** Links objects and entries that have the same id, unless more than `limit` entries have it. */
    const pass = (
      idOfEntry: (entry: typeof entries[number]) => string,
      idOfObject: (object: typeof objects[number]) => string,
      limit = Infinity,
    ): void => {
      const byId = groupBy(
        entries.filter(({ from }) => this.isAvailable(from)).reverse(),
        idOfEntry,
      );
      for (const object of objects) {
        const id = !this.sources[object.to] && idOfObject(object);
        const queue = id ? byId.get(id) : undefined;
        const fits = queue?.length && queue.length <= limit &&
          barePresent(olds[queue.at(-1)!.from].type) === barePresent(object.earlier.type);
        if (fits) this.link(object.to, queue.pop()!.from);
      }
    };
    pass((old) => old.shown + old.hidden, ({ earlier, hidden }) => earlier.shown + hidden);
    pass((old) => old.shown + old.hidden, ({ to, hidden }) => fingerprintOf(news[to]) + hidden);
    pass((old) => old.hidden, ({ hidden }) => hidden);
    pass((old) => old.shown, ({ earlier }) => earlier.shown, 1);
    // Of several entries that show the same value, the object's own is the one under its old key.
    pass(
      (old) => old.shown + olds[old.from].node.key,
      ({ earlier }) => earlier.key === undefined ? "" : earlier.shown + earlier.key,
      1,
    );
  }

  /** Links each copy to an entry that it equals. All must be of one type. */
  byContent(tos: number[] = this.unmatched()): void {
    const froms = tos.length ? this.available() : [];
    if (!froms.length) return;
    const olds = froms.map((from) => this.olds[from].value);
    const news = tos.map((to) => this.news[to].value);
    matchItems(this.news[tos[0]].type, olds, news).forEach((match, index) => {
      if (match >= 0) this.linkCopy(tos[index], froms[match]);
    });
  }

  /**
   * Sets `inDoubt` if equal values have different hidden keys: when `[{ x: 1 }, { x: 2 }]` with `x`
   * hidden becomes `[{}]`, either may be left. There is no doubt if their number is unchanged and
   * the list is `inOrder`.
   */
  doubtEquals(tos: number[], froms: number[], inOrder: boolean): void {
    if (!froms.some((from) => this.hasHiddenKeys(from))) return;
    const oldsByContent = groupBy(froms, (from) => fingerprintOf(this.olds[from]));
    for (const [content, equalNews] of groupBy(tos, (to) => fingerprintOf(this.news[to]))) {
      const equalOlds = oldsByContent.get(content);
      if (!equalOlds || inOrder && equalNews.length === equalOlds.length) continue;
      this.doubt(equalOlds, equalNews.length > equalOlds.length);
    }
  }
}
