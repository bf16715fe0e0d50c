// Edits of a layer's text that comparing old and new overrides cannot produce: removing invalid
// entries, aliases, old keys and empty sections.
//
// A `Place` is a position in the settings type. Its `Spellings` list the keys that a text may use
// at each level: `[["editor"], ["fontSize", "size"]]` if `fontSize` has the alias `size`. A `Move`
// renames or (without `to`) deletes one entry, and `migrateText` applies moves to a text. `Opened`
// is a parsed text, with the moves that the type's migrations ask for.
import type { Path } from "../core/_context.ts";
import type { Move } from "../core/_impl.ts";
import { type Dict, valueAt } from "../core/_objects.ts";
import { barePresent, structIn } from "../core/_wrappers.ts";
import { hasCommentedOut } from "../serde/document/_commented_out.ts";
import type { Editing, Opened } from "../serde/document/_editing.ts";
import { migrateText, settingsOf } from "../serde/document/_migrate_text.ts";
import { isNothing, nodeAt } from "../serde/document/_node.ts";
import { keepingTrailingComments } from "../serde/document/_trailing_comments.ts";
import { type PathMatch, type Place, placesIn, type Spellings } from "./_place.ts";

/** The editing of one layer's text. */
export interface LayerEditing extends Editing {
  /** Whether two versions of the text give the same settings over the lower layers. */
  hasSameValue(a: Opened, b: Opened): boolean;
}

/**
 * The paths in the text that match `spellings`. There are two if it has both a key and its alias.
 */
function pathsIn({ document: { root } }: Opened, spellings: Spellings): string[][] {
  return spellings.reduce<string[][]>(
    (paths, names) =>
      paths.flatMap((path) => names.map((name) => [...path, name]))
        .filter((path) => nodeAt(root, path)),
    [[]],
  );
}

/**
 * Whether `path` is at, above or inside one of `places`: `a`, `a.b` and `a.b.c` all overlap `a.b`.
 */
function overlapsAny(path: Path, places: Spellings[]): boolean {
  return places.some((spellings) =>
    path.every((key, depth) => spellings[depth]?.includes(key as string) ?? true)
  );
}

/** Whether `path` is at or inside one of `places`: `a.b` and `a.b.c` are within `a.b`. */
function isWithinAny(path: Path, places: Spellings[]): boolean {
  return overlapsAny(path, places.filter((spellings) => spellings.length <= path.length));
}

/**
 * The migrations' moves that affect `places`, because the old key or the new one is there. Each
 * comes with the path that its `setting` has once all migrations have run.
 */
function movesAt({ moves }: Opened, places: Spellings[]): { move: Move; setting: Path }[] {
  return settingsOf(moves).flatMap((setting, index) => {
    const move = moves[index];
    if (!setting) return [];
    const isRelevant = move.unreadable
      ? isWithinAny(setting, places)
      : overlapsAny(setting, places) || move.from && isWithinAny(move.from, places);
    return isRelevant ? { move, setting } : [];
  });
}

/**
 * Renames the old keys and aliases of `places` to their current keys, and deletes any extra
 * aliases. So `size: 14` becomes `fontSize: 14` before a write changes that setting.
 */
export function withCurrentKeys(editing: Editing, given: Opened, places: Place[]): Opened {
  const relevant = movesAt(given, places.map(({ spellings }) => spellings));
  const due = relevant.map(({ move }) => move).filter((move) => !move.convertsExpansion);
  const opened = migrateText(editing, given, due);
  const moves = places.flatMap(({ spellings, field }): Move[] => {
    if (!field?.alias?.length) return [];
    const [first, ...others] = pathsIn(opened, spellings);
    if (!first) return [];
    const drops = others.map((from) => ({ from }));
    const to = [...first.slice(0, -1), field.name];
    return first.at(-1) === field.name ? drops : [...drops, { from: first, to }];
  });
  return migrateText(editing, opened, moves);
}

/**
 * The spellings of the keys that `unset` must remove for a path. `rest` is the end of the path that
 * the type does not know. A `flatten` field has no key in the text, so it gives the keys of its
 * fields, and of the entries that `overrides` have in it.
 */
export function spellingsAt({ place, rest }: PathMatch, overrides: Dict): Spellings[] {
  if (rest.length) return [[...place.spellings, ...rest.map((key) => [key])]];
  if (!place.field?.flatten) return [place.spellings];
  return placesIn(place, valueAt(overrides, place.keys) as Dict ?? {})
    .flatMap((place) => spellingsAt({ place, rest }, overrides));
}

/** The moves that remove the old keys which a migration would move to `places`. */
function oldKeyRemovals(opened: Opened, places: Spellings[]): Move[] {
  const relevant = movesAt(opened, places);
  const moves = relevant.map(({ move }) => move);
  // Usually each old key can just be deleted. But an old section may also hold settings that must
  // stay. Then the migrations are applied, and the caller deletes the setting at its new key.
  if (!relevant.every(({ setting }) => isWithinAny(setting, places))) return moves;
  return moves.filter(({ from }) => from).map(({ from, vacates }) => ({ from, vacates }));
}

/**
 * Removes `places` from the text, with their aliases and old keys, even if their values are
 * invalid. A section with commented-out settings, such as `# port = 80` under `[server]`, is
 * emptied and keeps its header, provided that `hasSameValue` says the header does not change the
 * settings. `apply` wraps each edit, and `reset` uses it to keep the comments of removed entries.
 */
export function withoutSettings(
  editing: LayerEditing,
  given: Opened,
  places: Spellings[],
  apply?: typeof keepingTrailingComments,
): Opened {
  const opened = migrateText(editing, given, oldKeyRemovals(given, places), apply);
  const { document } = opened;
  function underHeaders(path: string[]): string[][] {
    const node = nodeAt(document.root, path)!;
    if (!hasCommentedOut(document, node)) return [path];
    return Object.keys(node.children ?? {}).flatMap((key) => underHeaders([...path, key]));
  }
  const dropping = (paths: string[][]): Opened =>
    migrateText(editing, opened, paths.map((from) => ({ from })), apply);
  const paths = places.flatMap((spellings) => pathsIn(opened, spellings));
  const [gone, inner] = [dropping(paths), paths.flatMap(underHeaders)];
  if (inner.length === paths.length && inner.every((path, i) => path === paths[i])) return gone;
  const emptied = dropping(inner);
  return editing.hasSameValue(gone, emptied) ? emptied : gone;
}

/**
 * Whether the section at `path` has a comment line. Its header must then stay: without `[server]`,
 * a `# port = 80` below it would seem to belong to the previous section.
 */
function hasComments({ document }: Opened, path: string[]): boolean {
  const body = document.bodyOf?.(nodeAt(document.root, path)!);
  return !!body && /[\r\n][ \t]*(#|\/[/*])/.test(document.text.slice(...body));
}

/**
 * Removes the empty sections that enclose `places`, innermost first. One stays if it has comments,
 * or if `hasSameValue` says that removing it changes the settings, as for an optional section.
 */
export function withoutEmptySections(
  editing: LayerEditing,
  given: Opened,
  places: Spellings[],
): Opened {
  let opened = given;
  for (const spellings of places) {
    for (let depth = spellings.length - 1; depth > 0; depth--) {
      const empty = pathsIn(opened, spellings.slice(0, depth))
        .filter((path) => isEmptyAt(opened, path) && !hasComments(opened, path));
      const shorter = migrateText(editing, opened, empty.map((from) => ({ from })));
      if (shorter !== opened && editing.hasSameValue(opened, shorter)) opened = shorter;
    }
  }
  return opened;
}

/**
 * Whether the section at `path` has no keys. Deleting a key that appears twice would delete both
 * entries, so `server: {}` does not count if an earlier `server:` has content.
 */
function isEmptyAt({ document: { root } }: Opened, path: string[]): boolean {
  const node = nodeAt(root, path)!;
  const isTwice = nodeAt(root, path.slice(0, -1))!.faults?.some(({ key }) => key === path.at(-1));
  return (isNothing(node) || node.entries?.length === 0) && !isTwice;
}

/**
 * Removes every setting but the `required` and `generate` ones, for `reset`. A section's settings
 * are removed one by one, so that its unknown keys stay.
 */
export function withoutAllSettings(editing: LayerEditing, opened: Opened, root: Place): Opened {
  const settings: Spellings[] = [];
  const sections: Place[] = [];
  const movedTo = settingsOf(opened.moves).filter((path) => !!path);

  /**
   * Whether the text has a mapping for this section, or an old key that migrates into it. `visit`
   * descends only into such sections, or it would never end on a recursive type.
   */
  function hasKeysIn({ spellings }: Place): boolean {
    const nodes = pathsIn(opened, spellings).map((path) => nodeAt(opened.document.root, path)!);
    if (nodes.length) return nodes.every((node) => (node.target ?? node).children);
    return movedTo.some((path) => isWithinAny(path, [spellings]));
  }

  function visit(place: Place): void {
    const { field, parent } = place;
    if (field?.generate || field?.skip) return;
    const struct = structIn(barePresent(place.type));
    if (parent && !field?.flatten && !(struct && hasKeysIn(place))) {
      if (!field?.required) settings.push(place.spellings);
      return;
    }
    // Undeclared keys that a struct keeps (`unknownKeys: "keep"`) must survive a reset, so they are
    // not visited. A record's entries are settings, so they are.
    const overrides = struct?.unknownKeys === "keep" ? {} : valueAt(opened.value, place.keys);
    placesIn(place, Object(overrides)).forEach(visit);
    if (parent && !field?.flatten && !field?.required) sections.push(place);
  }
  visit(root);
  let left = withoutSettings(editing, opened, settings, keepingTrailingComments);
  // Remove the sections that are now empty, innermost first. A leftover `proxy: {}` would keep an
  // optional section present, when its default is to be absent.
  for (const { spellings } of sections) {
    const paths = pathsIn(left, spellings);
    if (!paths.length || !paths.every((path) => isEmptyAt(left, path))) continue;
    left = withoutSettings(editing, left, [spellings], keepingTrailingComments);
  }
  return left;
}
