// The edits of a layer's text that its overrides alone do not call for.
import type { Path } from "../core/_context.ts";
import type { Move } from "../core/_impl.ts";
import type { Dict } from "../core/_objects.ts";
import { barePresent, structIn } from "../core/_wrappers.ts";
import { hasCommentedOut } from "../serde/document/_commented_out.ts";
import type { Editing, Opened } from "../serde/document/_editing.ts";
import { migrateText, settingsOf } from "../serde/document/_migrate_text.ts";
import { isNothing, type Node, nodeAt } from "../serde/document/_node.ts";
import { type PathMatch, type Place, placesIn, type Spellings, valueAt } from "./_place.ts";

/** How an edit treats the comments of what it removes. */
type ApplyEdit = Parameters<typeof migrateText>[3];

/** The paths under which a text has a place, in any of its spellings. */
function pathsIn({ document: { root } }: Opened, spellings: Spellings): string[][] {
  return spellings.reduce<string[][]>(
    (paths, names) =>
      paths.flatMap((path) => names.map((name) => [...path, name]))
        .filter((path) => nodeAt(root, path)),
    [[]],
  );
}

/** Whether `path` leads to one of these places, or is or leads into it. */
function overlapsAny(path: Path, places: Spellings[]): boolean {
  return places.some((spellings) =>
    path.every((key, depth) => spellings[depth]?.includes(key as string) ?? true)
  );
}

function isWithinAny(path: Path, places: Spellings[]): boolean {
  return overlapsAny(path, places.filter((spellings) => spellings.length <= path.length));
}

/** The moves that bring something to these places or take it from them, each with its setting. */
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

/** The text with each of these settings under its usual key alone, where it has them. */
export function withCurrentKeys(editing: Editing, given: Opened, places: Place[]): Opened {
  const relevant = movesAt(given, places.map(({ spellings }) => spellings));
  const opened = migrateText(editing, given, relevant.map(({ move }) => move));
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

/** How a text spells a place. A flattened field has no key, so it is what `overrides` have in it. */
export function spellingsAt({ place, rest }: PathMatch, overrides: Dict): Spellings[] {
  if (rest.length) return [[...place.spellings, ...rest.map((key) => [key])]];
  if (!place.field?.flatten) return [place.spellings];
  return placesIn(place, valueAt(overrides, place.keys) as Dict ?? {})
    .flatMap((place) => spellingsAt({ place, rest }, overrides));
}

function withoutOldKeysOf(
  editing: Editing,
  given: Opened,
  places: Spellings[],
  apply?: ApplyEdit,
): Opened {
  const relevant = movesAt(given, places);
  // An old key is dropped where it stands, unless it has to move first for another setting's sake.
  const dropsAll = relevant.every(({ setting }) => isWithinAny(setting, places));
  const moves = relevant.map(({ move }) =>
    dropsAll ? { from: move.from, vacates: move.vacates } : move
  );
  return migrateText(editing, given, moves.filter(({ from }) => from || !dropsAll), apply);
}

/**
 * The text without these places, under any key and whatever they hold. A section whose settings
 * stand in it as comments keeps its header, where that `hasSameValue`.
 */
export function withoutSettings(
  editing: Editing,
  given: Opened,
  places: Spellings[],
  hasSameValue: (a: Opened, b: Opened) => boolean,
  apply?: ApplyEdit,
): Opened {
  const opened = withoutOldKeysOf(editing, given, places, apply);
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
  return hasSameValue(gone, emptied) ? emptied : gone;
}

/** Without its header, a setting that is commented out would be another section's. */
function hasComments({ document }: Opened, section: Node): boolean {
  const body = document.bodyOf?.(section);
  return !!body && /[\r\n][ \t]*(#|\/[/*])/.test(document.text.slice(...body));
}

/** The text without the sections around these places that are empty, as far as it `hasSameValue`. */
export function withoutEmptySections(
  editing: Editing,
  given: Opened,
  places: Spellings[],
  hasSameValue: (a: Opened, b: Opened) => boolean,
): Opened {
  let opened = given;
  for (const spellings of places) {
    for (let depth = spellings.length - 1; depth > 0; depth--) {
      const empty = pathsIn(opened, spellings.slice(0, depth)).filter((path) => {
        const node = nodeAt(opened.document.root, path)!;
        return (isNothing(node) || node.entries?.length === 0) && !hasComments(opened, node);
      });
      const drops = empty.filter((path) => !hidesDuplicate(opened, path)).map((from) => ({ from }));
      const shorter = migrateText(editing, opened, drops);
      if (shorter !== opened && hasSameValue(opened, shorter)) opened = shorter;
    }
  }
  return opened;
}

/** Dropping a key drops its earlier duplicates too. */
function hidesDuplicate({ document: { root } }: Opened, path: string[]): boolean {
  return !!nodeAt(root, path.slice(0, -1))!.faults?.some(({ key }) => key === path.at(-1));
}

/** Whether the text has that section, with no key in it. */
export function isEmptyIn(opened: Opened, spellings: Spellings): boolean {
  const paths = pathsIn(opened, spellings);
  return paths.length > 0 && paths.every((path) => {
    const node = nodeAt(opened.document.root, path)!;
    return (isNothing(node) || node.entries?.length === 0) && !hidesDuplicate(opened, path);
  });
}

/**
 * What `reset` removes from a text: every setting but the `required` and `generate` ones, and then
 * the `sections` that this leaves empty. A section is entered, so that its unknown keys stay.
 */
export function resettable(
  root: Place,
  opened: Opened,
): { settings: Spellings[]; sections: Place[] } {
  const settings: Spellings[] = [];
  const sections: Place[] = [];
  const movedTo = settingsOf(opened.moves).filter((path) => !!path);

  /** A section with nothing in the text is not entered, since its type may contain itself. */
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
    // Kept keys are unknown keys, but the entries of a record are settings.
    const overrides = struct?.unknownKeys === "keep" ? {} : valueAt(opened.value, place.keys);
    placesIn(place, Object(overrides)).forEach(visit);
    if (parent && !field?.flatten && !field?.required) sections.push(place);
  }
  visit(root);
  return { settings, sections };
}
