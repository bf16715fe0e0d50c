// Renames the parameters that a migration reads under an old key, as `nm=a` to `name=a`.
import type { Path } from "../../core/_context.ts";
import { equal } from "../../core/_equal.ts";
import type { Writing } from "../../core/_impl.ts";
import { rerouted, startsWith } from "../../derive/_paths.ts";
import { type Child, finderIn } from "../../derive/_written.ts";
import { settingsOf } from "../document/_migrate_text.ts";
import { Identities, type Source } from "../matching/_identities.ts";
import type { Parameter } from "./_input.ts";
import type { Param } from "./_params.ts";
import type { ReadQuery, Round } from "./_read.ts";
import type { QueryEntry } from "./_source.ts";
import { type Draft, draftOf, inOrder, inPlaceOf, textsFor } from "./_write.ts";

/** What a migration did to an old key. `from` and `to` are the paths of parameters. */
export interface OldKey {
  from: string[];
  to?: string[];
  isConverted: boolean;
  isBad: boolean;
  /** The setting's path after all migrations, in the value and the query. Unset if dropped. */
  setting?: { inValue: Path; inQuery: string[] };
}

/** Converts a path in the value to one in the query: if `rows.0` was bad, item 0 is `rows.1`. */
function pathInQuery(root: Param, path: Path): string[] {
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
      from: pathInQuery(root, from),
      to: to && !isBad ? pathInQuery(root, to) : undefined,
      isConverted: data !== undefined && !isBad,
      isBad,
      setting: inValue && { inValue, inQuery: pathInQuery(root, inValue) },
    };
  });
}

/** The old keys in a query. Bad ones are found in the earlier rounds, as the last drops them. */
export function oldKeysIn({ rounds }: ReadQuery): OldKey[] {
  const last = rounds.at(-1)!;
  const bad = rounds.slice(0, -1).flatMap((round) => oldKeysOf(round, true))
    .filter(({ from }) => last.root.find(from)?.isGiven === false);
  return [...bad, ...oldKeysOf(last, false)];
}

/** Whether the setting that an old key fills differs between the values `before` and `after`. */
export function hasChanged({ setting }: OldKey, before: Child, after: Child): boolean {
  if (!setting) return false;
  const [old, now] = [before, after].map((root) => finderIn(root)(setting.inValue));
  if (!old || !now) return old?.value !== now?.value;
  return old.type !== now.type || !equal(now.type, old.value, now.value);
}

/** The parameters of `query`, which reads as the value `before`, with the old `keys` migrated. */
export function migrateKeys(
  query: ReadQuery,
  keys: OldKey[],
  before: Child,
  context: Writing,
): Parameter[] {
  let drafts = query.pairs.map((pair) => draftOf(pair, "kept"));
  for (const { from, to, isConverted, setting } of keys) {
    const moving = drafts.filter(({ path }) => startsWith(path, from));
    if (!moving.length) continue;
    let moved: Draft[] = [];
    if (isConverted) {
      const child = finderIn(before)(setting!.inValue);
      const texts = child ? textsFor(child, setting!.inQuery, context) : [];
      moved = inPlaceOf(moving.map((draft) => draft.from!), texts);
    } else if (to) {
      moved = moving.map((draft) => ({
        ...draft,
        path: rerouted(draft.path, from, to) as string[],
      }));
    }
    // Drop anything under the new key: it was blank or bad, or the migration would not have run.
    const isGone = ({ path }: Draft): boolean =>
      startsWith(path, from) || !!to && startsWith(path, to);
    drafts = [...drafts.filter((draft) => !isGone(draft)), ...moved];
  }
  return inOrder(drafts);
}

/**
 * `source` is `original` with the old `keys` migrated. This lets it find the entries of objects in
 * `value` that were read from `original`, although `rows.0.nm` is now `rows.0.name`.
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
