// Changing overrides without changing the objects that hold them.
import { type Dict, get, isObject, keysOf, put } from "../core/_objects.ts";
import { inheritOrigin } from "../core/_origins.ts";
import { inheritInputs } from "../core/_provenance.ts";
import { fieldsIn, isSection, partAt, type Place, placesIn } from "./_place.ts";

/** What a layer is to hold in one place. Without a `value`, it is to hold nothing there. */
export interface Change {
  place: Place;
  value?: unknown;
  /** The object that had `value`. It may keep the input that a one-way transform made it of. */
  parent?: Dict;
}

/** `overrides` after the changes. Only the sections on the way to one are copied, and once. */
export function withChanges(
  overrides: Dict,
  changes: Iterable<Omit<Change, "place"> & { place: Pick<Place, "keys"> }>,
): Dict {
  const copies = new Set<unknown>();
  function changed(
    section: unknown,
    [key, ...rest]: string[],
    value: unknown,
    parent?: Dict,
  ): unknown {
    if (key === undefined) return value;
    if (!isObject(section) && value === undefined) return section;
    const copy = copies.has(section) ? section as Dict : isObject(section) ? { ...section } : {};
    if (copy !== section) inheritOrigin(section, copy);
    if (!rest.length) inheritInputs(parent, copy);
    copies.add(copy);
    const child = changed(get(copy, key), rest, value, parent);
    if (child === undefined) delete copy[key];
    else put(copy, key, child);
    return copy;
  }
  let result = overrides;
  for (const { place, value, parent } of changes) {
    result = changed(result, place.keys, value, parent) as Dict ?? {};
  }
  return result;
}

/**
 * Each setting in sound `overrides`, and each section without keys. One whose keys are all
 * `undefined`, as flags that were not given are, sets nothing.
 */
export function settingsIn(place: Place, overrides: unknown, parent?: Dict): Change[] {
  if (overrides === undefined) return [];
  if (hasNoKeys(place, overrides)) {
    return place.parent && !place.field?.flatten ? [{ place, value: {} }] : [];
  }
  if (!isSection(place, overrides)) return [{ place, value: overrides, parent }];
  return placesIn(place, overrides).flatMap((child) =>
    settingsIn(child, partAt(overrides, child), overrides)
  );
}

/** A flattened field has no key of its own, so with nothing in it, it is the same as missing. */
function hasNoKeys(place: Place, overrides: unknown): boolean {
  if (!isSection(place, overrides)) {
    return !!place.field?.flatten && !keysOf(overrides as Dict).length;
  }
  return Object.entries(overrides).every(([key, part]) => {
    const child = fieldsIn(place).find(({ field }) => field!.flatten && field!.key === key);
    return child && part && hasNoKeys(child, part);
  });
}
