// Which entry of a query each part of a new value continues, so that what it hides goes with it.
import { abort, type Path } from "../../core/_context.ts";
import { groupBy } from "../../core/_group_by.ts";
import type { Writing } from "../../core/_impl.ts";
import type { Child } from "../../derive/_written.ts";
import { isEmptyMark } from "./_escapes.ts";
import { contentOf, type Identities, isAtStake } from "./_identities.ts";
import type { Old } from "./_old.ts";
import { paramOf } from "./_origins.ts";
import { textsFor } from "./_write.ts";

/** A list or a mapping whose children are to be matched, each by its key or index. */
export interface Collection {
  path: Path;
  value: unknown;
  olds: ReadonlyMap<string, Old>;
  news: ReadonlyMap<string, Child>;
  /** Its items may shift, so that a place says less than a key does. */
  isList: boolean;
}

/** Matches the collections of one update. */
export class Matcher {
  readonly #identities: Identities;
  readonly #context: Writing;
  /** By their text: the copies that hid something and have gone, and the entries that are new. */
  readonly #removed = new Map<string, Path>();
  readonly #added: Child[] = [];

  constructor(identities: Identities, context: Writing) {
    this.#identities = identities;
    this.#context = context;
  }

  /**
   * The old entry for each key that has one. An object that was read is its entry. Copies go by
   * key, save that in a list whose items hide something they go by content first.
   */
  match({ path, value, olds, news, isList }: Collection): Map<string, Old> {
    const { entries, claimed } = this.#identities;
    const sources = new Map<string, Old>();
    for (const [key, { value }] of news) {
      if (entries.has(value)) sources.set(key, entries.get(value)!);
    }
    const isCopy = !sources.size && !paramOf(value);
    const vacant = new Set([...olds.values()].filter((old) => !claimed.has(old)));
    const unmatched = (): string[] => [...news.keys()].filter((key) => !sources.has(key));
    const atStake = (): Old[] => [...vacant].filter((old) => this.#isAtStake(old));

    function pair(key: string, old: Old | undefined): void {
      if (old && vacant.delete(old)) sources.set(key, old);
    }

    const byContent = (): void => {
      const alike = groupBy([...vacant], (old) => this.#textOf(old));
      for (const [text, keys] of groupBy(unmatched(), (key) => this.#textOf(news.get(key)!))) {
        const equals = alike.get(text) ?? [];
        if (equals.length === keys.length || this.#areInterchangeable(equals)) {
          keys.forEach((key, index) => pair(key, equals[index]));
        } else if (isCopy) this.#refuse(path);
      }
    };

    if (isList && atStake().length) byContent();
    // Beside an item that came or went, a place says nothing of which item has changed.
    const trustsPlaces = !isList || !atStake().length || unmatched().length === vacant.size;
    for (const key of trustsPlaces ? unmatched() : []) pair(key, olds.get(key));
    if (!isList && atStake().length) byContent();

    const added = unmatched().map((key) => news.get(key)!).filter(({ field }) => !field);
    const removed = atStake();
    if (added.length && removed.length && (isCopy || this.#resemble(removed, added))) {
      this.#refuse(path);
    }
    for (const old of isCopy ? removed : []) this.#removed.set(this.#textOf(old), path);
    for (const child of added) this.#added.push(child);
    return sources;
  }

  /** Throws where a copy may have gone from one collection to another, without what it hid. */
  refuseStrays(): void {
    for (const child of this.#removed.size ? this.#added : []) {
      const path = this.#removed.get(this.#textOf(child));
      if (path) this.#refuse(path);
    }
  }

  /** A field is the same one whatever it holds. */
  #isAtStake(old: Old): boolean {
    return !old.field && isAtStake(old, this.#identities.claimed);
  }

  #areInterchangeable(olds: Old[]): boolean {
    return !olds.some((old) => this.#isAtStake(old)) ||
      new Set(olds.map(({ param }) => contentOf(param))).size === 1;
  }

  #marksOf(child: Child): string[] {
    return textsFor(child, [0], this.#context).filter(({ text }) => !isEmptyMark(text))
      .map(({ path, text }) => JSON.stringify([path, text]));
  }

  #textOf(child: Child): string {
    return JSON.stringify(textsFor(child, [0], this.#context));
  }

  /** Whether one of `news` may be a changed copy of one of `olds`. */
  #resemble(olds: Child[], news: Child[]): boolean {
    const marks = new Set(olds.flatMap((old) => this.#marksOf(old)));
    return news.some((child) => this.#marksOf(child).some((mark) => marks.has(mark)));
  }

  #refuse(path: Path): never {
    abort(
      { ...this.#context, path },
      "cannot tell which entry its undeclared parameters belong to; " +
        "change the objects that were read, not copies, or make one change at a time",
    );
  }
}
