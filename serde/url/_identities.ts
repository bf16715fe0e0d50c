// Knowing the objects that a read handed out again, in the query that is being updated.
import { groupBy } from "../../core/_group_by.ts";
import { barePresent } from "../../core/_wrappers.ts";
import type { Child } from "../../derive/_written.ts";
import { levelInQuery, type Old } from "./_old.ts";
import { paramOf } from "./_origins.ts";
import type { Param } from "./_params.ts";

/** The objects of a new value that a read handed out, with the entries that they are. */
export interface Identities {
  entries: Map<unknown, Old>;
  claimed: Set<Old>;
}

/** The same text for the same parameters, wherever they are. */
export function contentOf(param: Param): string {
  return JSON.stringify(
    param.pairs().map(({ path, text }) => [path.slice(param.depth), text]),
  );
}

function allInside({ parts }: Old): Old[] {
  return [...parts?.shown.values() ?? []].flatMap((old) => [old, ...allInside(old)]);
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

/** Whether `old` has undeclared parameters that do not go elsewhere with an object inside it. */
export function isAtStake(old: Old, claimed: Set<Old>): boolean {
  if (!old.hides || claimed.has(old)) return false;
  const { shown = new Map<string, Old>(), others = [] } = old.parts ?? {};
  return others.some(({ isGiven }) => isGiven) ||
    [...shown.values()].some((old) => isAtStake(old, claimed));
}
