// Which entry of a query each part of a new value continues, so that what it hides goes with it.
import { abort } from "../../core/_context.ts";
import type { Writing } from "../../core/_impl.ts";
import { barePresent } from "../../core/_wrappers.ts";
import type { Child } from "../../derive/_written.ts";
import { levelInQuery, type Old } from "./_old.ts";
import { paramOf } from "./_origins.ts";
import type { Param } from "./_params.ts";
import { textsFor } from "./_write.ts";

/** The objects of a new value that a read handed out, with the entries that they are. */
export interface Identities {
  entries: Map<unknown, Old>;
  claimed: Set<Old>;
}

/** The same text for the same parameters, wherever they are. */
function contentOf(param: Param): string {
  return JSON.stringify(
    param.pairs().map(({ path, text }) => [path.slice(param.path.length), text]),
  );
}

function allInside({ parts }: Old): Old[] {
  return [...parts?.shown.values() ?? []].flatMap((old) => [old, ...allInside(old)]);
}

function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** The query may have changed since it was read, so an object is an entry only if that has not. */
export function identify(root: Old | undefined, now: Child): Identities {
  const identities: Identities = { entries: new Map(), claimed: new Set() };
  if (!root?.hides) return identities;
  const olds = allInside(root);
  const byPath = new Map(olds.map((old) => [JSON.stringify(old.param.path), old]));
  const byContent = groupBy(olds, ({ param }) => contentOf(param));

  function visit(parent: Child): void {
    const level = levelInQuery(parent);
    if (level.kind === "leaf") return;
    for (const child of level.kind === "items" ? level.items : level.entries.values()) {
      if (child.field?.ignore) continue;
      visit(child);
      const origin = paramOf(child.value);
      if (!origin) continue;
      const fits = (old: Old): boolean => barePresent(old.type) === barePresent(child.type);
      const content = contentOf(origin);
      const there = byPath.get(JSON.stringify(origin.path));
      const old = there && fits(there) && contentOf(there.param) === content
        ? there
        : byContent.get(content)?.find((old) => fits(old) && !identities.claimed.has(old));
      if (!old) continue;
      identities.entries.set(child.value, old);
      identities.claimed.add(old);
    }
  }
  visit(now);
  return identities;
}

/** Whether `old` hides something that does not go elsewhere with an object inside it. */
function isAtStake(old: Old, claimed: Set<Old>): boolean {
  if (!old.hides || claimed.has(old)) return false;
  const { shown, others } = old.parts ?? {};
  return !shown || others!.length > 0 || [...shown.values()].some((old) => isAtStake(old, claimed));
}

/**
 * The old entry for each key of `news` that has one. An object that was read is its entry. Copies
 * go by key, save that in a list whose items hide something they go by content first.
 */
export function match(
  olds: ReadonlyMap<string, Old>,
  news: ReadonlyMap<string, Child>,
  isList: boolean,
  { entries, claimed }: Identities,
  context: Writing,
): Map<string, Old> {
  const sources = new Map<string, Old>();
  const vacant = new Set([...olds.values()].filter((old) => !claimed.has(old)));
  const unmatched = (): string[] => [...news.keys()].filter((key) => !sources.has(key));
  const atStake = (old: Old): boolean => !old.field && isAtStake(old, claimed);
  const isInDoubt = (): boolean =>
    [...vacant].some(atStake) && unmatched().some((key) => !news.get(key)!.field);

  function pair(key: string, old: Old | undefined): void {
    if (old && vacant.delete(old)) sources.set(key, old);
  }

  function refuse(): never {
    const mend = "change the objects that were read, not copies, or make one change at a time";
    abort(context, `cannot tell which entry its undeclared parameters belong to; ${mend}`);
  }

  function byContent(): void {
    const textOf = (child: Child): string => JSON.stringify(textsFor(child, [0], context));
    const alike = groupBy([...vacant], textOf);
    for (const [text, keys] of groupBy(unmatched(), (key) => textOf(news.get(key)!))) {
      const equals = alike.get(text) ?? [];
      const areInterchangeable = !equals.some(atStake) ||
        new Set(equals.map(({ param }) => contentOf(param))).size === 1;
      if (equals.length !== keys.length && !areInterchangeable) refuse();
      keys.forEach((key, index) => pair(key, equals[index]));
    }
  }

  for (const [key, { value }] of news) {
    if (entries.has(value)) sources.set(key, entries.get(value)!);
  }
  if (isList && isInDoubt()) byContent();
  // Beside an item that came or went, a place says nothing of which item has changed.
  if (isList && isInDoubt() && unmatched().length !== vacant.size) refuse();
  for (const key of unmatched()) pair(key, olds.get(key));
  if (!isList && isInDoubt()) byContent();
  if (isInDoubt()) refuse();
  return sources;
}
