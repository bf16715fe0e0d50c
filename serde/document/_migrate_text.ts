// Applies migrations to a text: moves each old key to its new place with its comments, or removes
// it.
import type { Path } from "../../core/_context.ts";
import { equal } from "../../core/_equal.ts";
import type { Impl, Move } from "../../core/_impl.ts";
import { get, getOrAdd, isPlain, put } from "../../core/_objects.ts";
import { bare, isWhole, requiresKeys } from "../../core/_wrappers.ts";
import { overlap, rerouted, startsWith } from "../../derive/_paths.ts";
import { finderIn } from "../../derive/_written.ts";
import { type Editing, open, type Opened, parse } from "./_editing.ts";
import { badOldKeys, wasGeneratedFor } from "./_generated.ts";
import { childOf, isCollection, type Node, nodeAt } from "./_node.ts";
import { type ListPatch, type MapPatch, Moved, type Patch, REMOVE, replace } from "./_patch.ts";
import type { keepingTrailingComments } from "./_trailing_comments.ts";
import { viewOf, withoutValue } from "./_view.ts";

/**
 * The final path of each move's setting, following later moves: after `a` to `b` and `b` to `c`,
 * both give `c`. A key that is dropped has none.
 */
export function settingsOf(moves: readonly Move[]): (Path | undefined)[] {
  const leaving = new Map<string, number[]>();
  moves.forEach(({ from, to }, index) => {
    if (from && to) getOrAdd(leaving, idOf(from), () => []).push(index);
  });
  function follow(path: Path, after: number): Path {
    const indexes = prefixesOf(path).flatMap((id) => leaving.get(id) ?? []);
    const next = Math.min(...indexes.filter((index) => index > after));
    return moves[next] ? follow(rerouted(path, moves[next].from!, moves[next].to!), next) : path;
  }
  return moves.map(({ setting }, index) => setting && follow(setting, index));
}

function idOf(path: Path): string {
  return JSON.stringify(path);
}

/** The ids of `path`, which comes first, and of all its prefixes. */
function prefixesOf(path: Path): string[] {
  return [idOf(path), ...path.map((_, length) => idOf(path.slice(0, length)))];
}

/**
 * The moves that an update to `value` must apply to the text: those whose setting changes. With
 * `all`, also the others, except where the old entry is unreadable, or has hidden keys or an
 * expanded string, which moving could lose.
 */
export function dueMoves(type: Impl, opened: Opened, value: unknown, all: boolean): Move[] {
  const [before, after] = [finderIn({ type, value: opened.value }), finderIn({ type, value })];
  function changes(setting: Path): boolean {
    const [a, b] = [before(setting), after(setting)];
    return a && b ? a.type !== b.type || !equal(a.type, a.value, b.value) : a !== b;
  }
  const { moves } = opened;
  const settings = settingsOf(moves);
  const unmovable = new Set(
    settings.flatMap((setting, index) => {
      const { unreadable, hides, convertsExpansion } = moves[index];
      return setting && (unreadable || hides || convertsExpansion) ? idOf(setting) : [];
    }),
  );
  const isUnmovable = (setting: Path): boolean =>
    prefixesOf(setting).some((id) => unmovable.has(id));
  const { root } = opened.document;
  const badKeys = root && badOldKeys(root, { ...opened.reading, moves });
  function isAsGenerated(move: Move): boolean {
    const key = badKeys?.get(move);
    const child = key && after(key.path);
    return !!child && wasGeneratedFor(key.bad, child);
  }
  return moves.filter((move, index) => {
    const setting = settings[index];
    if (isAsGenerated(move)) return false;
    return setting ? all && !isUnmovable(setting) || changes(setting) : all;
  });
}

/**
 * Turns a move into a removal if `value` does not have its setting. Moving the key first may be
 * impossible: a new section under `cascade: false` can need a `null`, which TOML lacks.
 */
export function droppingAbsent(type: Impl, moves: Move[], value: unknown): Move[] {
  const find = finderIn({ type, value });
  return settingsOf(moves).flatMap((setting, index) => {
    const { from, vacates } = moves[index];
    if (!setting || find(setting)?.value !== undefined) return [moves[index]];
    return from ? [{ from, vacates }] : [];
  });
}

/**
 * If an old entry has hidden keys that its conversion would lose, the new key is added and the old
 * entry stays, unless their paths overlap.
 */
function keepingHiddenKeys(move: Move): Move[] {
  const { from, to, data, hides, setting = to } = move;
  if (!hides || setting && overlap(from!, to ?? setting)) return [move];
  return to ? [{ to, data }] : [];
}

/** The path of the innermost collection that contains everything a move reads or changes. */
function scopeOf({ from, to, vacates = Infinity }: Move): Path {
  const [a, b] = [from ?? to!, to ?? from!].map((path) => path.slice(0, -1).slice(0, vacates));
  const firstDifference = a.findIndex((key, index) => key !== b[index]);
  return firstDifference < 0 ? a : a.slice(0, firstDifference);
}

/**
 * Groups moves into rounds, each of which is one edit and one parse. Moves in separate collections
 * share a round, so that a long list is not parsed again for each item.
 */
function inRounds(moves: Move[]): Move[][] {
  const rounds: Move[][] = [];
  /**
   * The rounds used so far, by path: by moves whose scope is that path (`own`), and by moves at or
   * below it (`within`).
   */
  const [own, within] = [new Map<string, number>(), new Map<string, number>()];
  for (const move of moves) {
    const ids = prefixesOf(scopeOf(move));
    const round = Math.max(within.get(ids[0]) ?? 0, ...ids.map((id) => own.get(id) ?? 0));
    (rounds[round] ??= []).push(move);
    own.set(ids[0], round + 1);
    for (const id of ids) within.set(id, Math.max(within.get(id) ?? 0, round + 1));
  }
  return rounds;
}

/**
 * Applies `moves` to the text of `opened`, and reads the result. Each entry takes its comments
 * along. `apply` runs each edit, and may prepare the text for it.
 */
export function migrateText(
  editing: Editing,
  opened: Opened,
  moves: Move[],
  apply: typeof keepingTrailingComments = (_, document, edit) => edit(document),
): Opened {
  const { type, format, context } = editing;
  const mayBeBlank = !isWhole(type) && !requiresKeys(type) && !("inner" in bare(type));
  let { document } = opened;
  const view = withoutValue(viewOf({ type, value: opened.value }, editing, document));
  for (const round of inRounds(moves.flatMap(keepingHiddenKeys))) {
    if (!document.root) break;
    const text = apply(editing, document, (document) => {
      const patch = emptyPatch(document.root!);
      for (const move of round) addMove(document.root!, patch, move);
      return format.edit(document, patch, mayBeBlank, context, view);
    });
    document = parse(editing, text);
  }
  return document === opened.document ? opened : open(editing, document);
}

function emptyPatch(place: Node): MapPatch | ListPatch {
  const { children, entries } = place.target ?? place;
  if (children) return { kind: "map", edits: {} };
  return { kind: "list", items: entries!.map((_, from) => ({ from })) };
}

/**
 * The patch for the mapping at a path below `node`. It is created inside `patch`, the patch of
 * `node`, if it is missing.
 */
function patchAt(node: Node, patch: MapPatch | ListPatch, [key, ...rest]: Path): MapPatch {
  if (key === undefined) return patch as MapPatch;
  const child = childOf(node, key)!;
  if (patch.kind === "list") {
    const item = patch.items[key as number];
    return patchAt(child, (item.patch ??= emptyPatch(child)) as MapPatch, rest);
  }
  if (!get(patch.edits, key as string)) put(patch.edits, key as string, emptyPatch(child));
  return patchAt(child, get(patch.edits, key as string) as MapPatch, rest);
}

/** Adds one move to the `patch` of `root`, if there is anything to move. */
function addMove(root: Node, patch: MapPatch | ListPatch, move: Move): void {
  const { from, to, data, vacates = Infinity } = move;
  const source = from && nodeAt(root, from);
  if (from && !source) return;
  const parentOf = (path: Path): MapPatch => patchAt(root, patch, path.slice(0, -1));
  const keyOf = (path: Path): string => path.at(-1) as string;
  const change = data === undefined ? undefined : patchTo(source, data);

  if (from && to && from.length === to.length && startsWith(to, from.slice(0, -1))) {
    if (keyOf(from) !== keyOf(to)) parentOf(to).renames = { [keyOf(from)]: keyOf(to) };
    put(parentOf(to).edits, keyOf(to), change);
    return;
  }
  if (from) {
    let gone = from;
    while (gone.length - 1 > vacates) {
      const outer = gone.slice(0, -1);
      const parent = nodeAt(root, outer)!;
      if (Object.keys((parent.target ?? parent).children!).length !== 1) break;
      if (to && startsWith(to, outer)) break;
      gone = outer;
    }
    put(parentOf(gone).edits, keyOf(gone), { kind: "remove" });
  }
  if (to) {
    // The value goes into the deepest existing mapping on its new path. Mappings for the rest of
    // the path are created.
    const most = from && startsWith(to, from) ? from.length : to.length;
    let depth = 1;
    while (depth < most && isCollection(nodeAt(root, to.slice(0, depth)))) depth++;
    const nested = to.slice(depth)
      .reduceRight<unknown>(
        (inner, key) => ({ [key]: inner }),
        source ? new Moved(source, change) : data,
      );
    put(parentOf(to.slice(0, depth)).edits, to[depth - 1] as string, replace(nested));
  }
}

/**
 * A patch that changes `place` to `data`. Keys and items that both have are edited in place, so
 * they keep their comments.
 */
function patchTo(place: Node | undefined, data: unknown): Patch {
  const { children, entries } = place?.target ?? place ?? {};
  if (entries && !children && Array.isArray(data) && data.length === entries.length) {
    const items = data.map((item, from) => ({ from, patch: patchTo(entries[from], item) }));
    return { kind: "list", items };
  }
  if (!children || !isPlain(data) || !Object.keys(data).some((key) => childOf(place!, key))) {
    return replace(data);
  }
  const edits: MapPatch["edits"] = {};
  for (const key of Object.keys(children)) put(edits, key, REMOVE);
  for (const [key, child] of Object.entries(data)) {
    put(edits, key, patchTo(childOf(place!, key), child));
  }
  return { kind: "map", edits };
}
