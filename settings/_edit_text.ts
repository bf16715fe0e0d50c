// The edits of a layer's text that its overrides alone do not call for.
import type { Path } from "../core/_context.ts";
import type { Move } from "../core/_impl.ts";
import type { Dict } from "../core/_objects.ts";
import { carried, settingsOf } from "../serde/document/_carry.ts";
import type { Editing, Opened } from "../serde/document/_editing.ts";
import { nodeAt } from "../serde/document/_moves.ts";
import { isNothing } from "../serde/document/_node.ts";
import type { Found } from "./_find.ts";
import { type Place, placesIn, valueAt } from "./_place.ts";

/** The paths under which a text has a place, in any of its spellings. */
function pathsIn({ document: { root } }: Opened, spellings: string[][]): string[][] {
  return spellings.reduce<string[][]>(
    (paths, names) =>
      paths.flatMap((path) => names.map((name) => [...path, name]))
        .filter((path) => nodeAt(root, path)),
    [[]],
  );
}

function isSpelt(path: Path, spellings: string[][]): boolean {
  return path.every((key, depth) => spellings[depth]?.includes(key as string) ?? true);
}

/** Moves the old keys of these places to where they belong, and drops those that cannot be read. */
function withoutOldKeys(editing: Editing, opened: Opened, places: string[][][]): Opened {
  const settings = settingsOf(opened.moves);
  const due = opened.moves.filter(({ unreadable }, index) => {
    const setting = settings[index];
    return setting &&
      places.some((spellings) =>
        isSpelt(setting, spellings) && (!unreadable || setting.length >= spellings.length)
      );
  });
  return carried(editing, opened, due);
}

/** The text with each of these settings under its usual key alone, where it has them. */
export function respelt(editing: Editing, given: Opened, places: Place[]): Opened {
  const opened = withoutOldKeys(editing, given, places.map(({ spellings }) => spellings));
  const moves = places.flatMap(({ spellings, field }): Move[] => {
    if (!field?.alias?.length) return [];
    const [first, ...others] = pathsIn(opened, spellings);
    if (!first) return [];
    const drops = others.map((from) => ({ from }));
    const to = [...first.slice(0, -1), field.name];
    return first.at(-1) === field.name ? drops : [...drops, { from: first, to }];
  });
  return carried(editing, opened, moves);
}

/** How a text spells a place. A flattened field has no key, so it is what `overrides` have in it. */
export function spellingsAt({ place, rest }: Found, overrides: Dict): string[][][] {
  if (rest.length) return [[...place.spellings, ...rest.map((key) => [key])]];
  if (!place.field?.flatten) return [place.spellings];
  return placesIn(place, valueAt(overrides, place.keys) as Dict ?? {})
    .flatMap((place) => spellingsAt({ place, rest }, overrides));
}

/** The text without these places, under any key and whatever they hold. */
export function without(editing: Editing, given: Opened, places: string[][][]): Opened {
  const opened = withoutOldKeys(editing, given, places);
  const paths = places.flatMap((spellings) => pathsIn(opened, spellings));
  return carried(editing, opened, paths.map((from) => ({ from })));
}

/** The text without the sections around these places that are empty, as far as it stays `fine`. */
export function tidied(
  editing: Editing,
  given: Opened,
  places: string[][][],
  isFine: (opened: Opened) => boolean,
): Opened {
  let opened = given;
  for (const spellings of places) {
    for (let depth = spellings.length - 1; depth > 0; depth--) {
      const empty = pathsIn(opened, spellings.slice(0, depth)).filter((path) => {
        const node = nodeAt(opened.document.root, path)!;
        return isNothing(node) || node.entries?.length === 0;
      });
      const shorter = carried(editing, opened, empty.map((from) => ({ from })));
      if (shorter !== opened && isFine(shorter)) opened = shorter;
    }
  }
  return opened;
}
