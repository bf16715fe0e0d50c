// Renames the parameters that a migration reads under an old key, as `nm=a` to `name=a`.
import type { Path } from "../../core/_context.ts";
import { equal } from "../../core/_equal.ts";
import type { Writing } from "../../core/_impl.ts";
import { rerouted, startsWith } from "../../derive/_paths.ts";
import { type Child, finderIn } from "../../derive/_written.ts";
import { settingsOf } from "../document/_carry.ts";
import { Identities } from "../matching/_identities.ts";
import type { Source } from "../matching/_source.ts";
import type { Parameter } from "./_input.ts";
import { inOrder, inPlaceOf, type Line, lineOf } from "./_lines.ts";
import type { Param } from "./_params.ts";
import type { ReadQuery, Round } from "./_read.ts";
import type { QueryEntry } from "./_source.ts";
import { textsFor } from "./_write.ts";

/** What a migration did to an old key, with the paths that the names of parameters spell. */
export interface OldKey {
  from: string[];
  to?: string[];
  isConverted: boolean;
  isBad: boolean;
  /** Where its setting is in the value once all migrations are done, and in the query. */
  setting?: { inValue: Path; inQuery: string[] };
}

/** A read counts the items of a list without those that are left out. */
function spelt(root: Param, path: Path): string[] {
  return path.map((key, depth) =>
    typeof key === "number" ? root.find(path.slice(0, depth + 1))?.key ?? String(key) : key
  );
}

function oldKeysOf({ root, moves }: Round, isBad: boolean): OldKey[] {
  const settings = settingsOf(moves);
  return moves.flatMap(({ from, to, data }, index) => {
    if (!from) return [];
    const inValue = settings[index];
    return {
      from: spelt(root, from),
      to: to && !isBad ? spelt(root, to) : undefined,
      isConverted: data !== undefined && !isBad,
      isBad,
      setting: inValue && { inValue, inQuery: spelt(root, inValue) },
    };
  });
}

/** The old keys of `query`. A bad one shows only in the round of reading that left it out. */
export function oldKeysIn({ rounds }: ReadQuery): OldKey[] {
  const last = rounds.at(-1)!;
  const bad = rounds.slice(0, -1).flatMap((round) => oldKeysOf(round, true))
    .filter(({ from }) => last.root.find(from)?.isGiven === false);
  return [...bad, ...oldKeysOf(last, false)];
}

export function hasChanged({ setting }: OldKey, before: Child, after: Child): boolean {
  if (!setting) return false;
  const [old, now] = [before, after].map((root) => finderIn(root)(setting.inValue));
  if (!old || !now) return old?.value !== now?.value;
  return old.type !== now.type || !equal(now.type, old.value, now.value);
}

/** The parameters of `query`, which reads as `before`, with these old keys in their new form. */
export function carried(
  query: ReadQuery,
  keys: OldKey[],
  before: Child,
  context: Writing,
): Parameter[] {
  let lines = query.pairs.map((pair) => lineOf(pair, "kept"));
  for (const { from, to, isConverted, setting } of keys) {
    const moving = lines.filter(({ path }) => startsWith(path, from));
    if (!moving.length) continue;
    let moved: Line[] = [];
    if (isConverted) {
      const child = finderIn(before)(setting!.inValue);
      const texts = child ? textsFor(child, setting!.inQuery, context) : [];
      moved = inPlaceOf(moving.map((line) => line.from!), texts);
    } else if (to) {
      moved = moving.map((line) => ({ ...line, path: rerouted(line.path, from, to) as string[] }));
    }
    // What was under the new key did not count, or the old one would not have moved.
    const isGone = ({ path }: Line): boolean =>
      startsWith(path, from) || !!to && startsWith(path, to);
    lines = [...lines.filter((line) => !isGone(line)), ...moved];
  }
  return inOrder(lines);
}

/**
 * `source` is the query that `carried` has made of `original` by moving `keys`. The result knows the
 * objects of `value` that were read from `original`, though `rows.0.nm` is now `rows.0.name`.
 */
export function withEarlierOrigins(
  source: Source<QueryEntry>,
  original: Source<QueryEntry>,
  keys: OldKey[],
  value: unknown,
): Source<QueryEntry> {
  const identities = new Identities(original, value);
  const root = source.root.node;
  function follow(path: Path | undefined, { from, to, isConverted }: OldKey): Path | undefined {
    if (!path || !startsWith(path, from)) return path;
    return to && !isConverted ? rerouted(path, from, to) : undefined;
  }
  return {
    ...source,
    originOf(object) {
      const path = keys.reduce(follow, identities.nodeOf(object)?.path);
      const node = path && root.find(path);
      return node ? { node, root } : source.originOf(object);
    },
  };
}
