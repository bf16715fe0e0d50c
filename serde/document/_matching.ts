import { matchItems } from "../../collections/_unordered.ts";
import { equal } from "../../core/_equal.ts";
import { groupBy } from "../../core/_group_by.ts";
import { barePresent } from "../../core/_wrappers.ts";
import type { Child } from "../../derive/_written.ts";
import type { Identities } from "./_identity.ts";
import { type Marks, marksOf, printOf } from "./_likeness.ts";
import type { Node } from "./_node.ts";
import { hiddenIn, type Old } from "./_old.ts";

export function isReference({ value }: Child): boolean {
  return typeof value === "object" && value !== null;
}

/** Which old entry each new value continues, in the making. The passes go from sure to less sure. */
export class Matching {
  /** By the index of the new value. An entry may be from anywhere in the text. */
  readonly sources: (Old | undefined)[];
  /** The index among `olds` of each source, or -1. */
  readonly froms: number[];
  /** The indexes of the new values that were matched as copies, which proves less. */
  readonly copies: number[] = [];
  /** Those of the `copies` in a list that are objects, and not equal to their entries. */
  guesses: number[] = [];
  /** A guess was made on which the fate of hidden content hangs. */
  inDoubt = false;
  readonly #taken = new Set<number>();

  constructor(
    readonly olds: readonly Old[],
    readonly news: readonly Child[],
    readonly identities: Identities,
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

  /** Whether no value stands for that old entry yet, here or anywhere. */
  isVacant(from: number): boolean {
    return from >= 0 && from < this.olds.length && !this.#taken.has(from) &&
      !this.identities.isClaimed(this.olds[from]);
  }

  isTaken(from: number): boolean {
    return this.#taken.has(from);
  }

  isFree(to: number, from: number): boolean {
    return to >= 0 && to < this.news.length && !this.sources[to] && this.isVacant(from);
  }

  isEqual(to: number, from: number): boolean {
    return equal(this.news[to].type, this.olds[from].value, this.news[to].value);
  }

  vacancies(): number[] {
    return [...this.olds.keys()].filter((from) => this.isVacant(from));
  }

  unmatched(): number[] {
    return [...this.news.keys()].filter((to) => !this.sources[to]);
  }

  /** Notes a doubt between these entries and, with `orNone`, no entry, unless they hide the same. */
  doubt(froms: number[], orNone: boolean): void {
    const hidden = new Set(froms.map((from) => this.identities.atStakeIn(this.olds[from])));
    this.inDoubt ||= (orNone ? hidden.add("") : hidden).size > 1;
  }

  marks(side: readonly Child[], indexes: number[]): Map<number, Marks> {
    return new Map(indexes.map((index) => [index, marksOf(side[index])]));
  }

  /** An object that a read of this text handed out is its entry, wherever that is. */
  byIdentity(): void {
    let indexes: Map<Node, number> | undefined;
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
   * An object from another text is the entry that still hides what it hid there, or else the only
   * one that still holds what it held.
   */
  byLeads(): void {
    const leads = this.unmatched().flatMap((to) => {
      const lead = this.identities.leadOn(this.news[to]);
      return lead ? [{ to, lead, hidden: hiddenIn(lead) }] : [];
    });
    if (!leads.length) return;
    const vacancies = this.vacancies()
      .map((from) => ({
        from,
        hidden: hiddenIn(this.olds[from]),
        shown: printOf(this.olds[from]),
      }));
    type Lead = typeof leads[number];

    const pass = (
      ofOld: (old: typeof vacancies[number]) => string,
      ofNew: (lead: Lead) => string,
      most = Infinity,
    ): void => {
      const waiting = groupBy(vacancies.filter(({ from }) => this.isVacant(from)).reverse(), ofOld);
      for (const lead of leads) {
        const key = !this.sources[lead.to] && ofNew(lead);
        const queue = key ? waiting.get(key) : undefined;
        const fits = queue?.length && queue.length <= most &&
          barePresent(this.olds[queue.at(-1)!.from].type) === barePresent(lead.lead.type);
        if (fits) this.link(lead.to, queue.pop()!.from);
      }
    };
    pass((old) => old.shown + old.hidden, ({ lead, hidden }) => printOf(lead) + hidden);
    pass((old) => old.shown + old.hidden, ({ to, hidden }) => printOf(this.news[to]) + hidden);
    pass((old) => old.hidden, ({ hidden }) => hidden);
    pass((old) => old.shown, ({ lead }) => printOf(lead), 1);
  }

  /** A copy is the entry that it equals. All must be of one type. */
  byContent(tos: number[] = this.unmatched()): void {
    const froms = tos.length ? this.vacancies() : [];
    if (!froms.length) return;
    const olds = froms.map((from) => this.olds[from].value);
    const news = tos.map((to) => this.news[to].value);
    matchItems(this.news[tos[0]].type, olds, news).forEach((match, index) => {
      if (match >= 0) this.linkCopy(tos[index], froms[match]);
    });
  }

  /**
   * Equal values cannot be told apart. That does no harm if their entries hide the same, or if
   * they are as many as before and `inOrder`.
   */
  doubtEquals(tos: number[], froms: number[], inOrder: boolean): void {
    if (!froms.some((from) => this.identities.atStakeIn(this.olds[from]))) return;
    const groups = new Map<string, { tos: number[]; froms: number[] }>();
    const groupOf = (child: Child): { tos: number[]; froms: number[] } => {
      const print = printOf(child);
      return groups.get(print) ?? groups.set(print, { tos: [], froms: [] }).get(print)!;
    };
    for (const from of froms) groupOf(this.olds[from]).froms.push(from);
    for (const to of tos) groupOf(this.news[to]).tos.push(to);
    for (const { tos, froms } of groups.values()) {
      if (!tos.length || !froms.length || inOrder && tos.length === froms.length) continue;
      this.doubt(froms, tos.length > froms.length);
    }
  }
}
