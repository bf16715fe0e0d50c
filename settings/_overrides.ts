// Changing overrides without changing the objects that hold them.
import { type Dict, get, isObject, keysOf, put } from "../core/_objects.ts";
import { inheritOrigin } from "../core/_origins.ts";
import { inheritInputs } from "../core/_provenance.ts";
import { bare, isWhole } from "../core/_wrappers.ts";
import { startsWith } from "../derive/_paths.ts";
import { fieldsIn, isSection, partAt, type Place, placesIn, placesTo, valueAt } from "./_place.ts";
import { isSame } from "./_values.ts";

/** What a layer is to hold in one place. Without a `value`, it is to hold nothing there. */
export interface SettingChange {
  place: Place;
  value?: unknown;
  /** The object that had `value`. It may keep the input that a one-way transform made it of. */
  parent?: Dict;
}

/** `overrides` after the changes. Only the sections on the way to one are copied, and once. */
export function withChanges(
  overrides: Dict,
  changes: Iterable<Omit<SettingChange, "place"> & { place: Pick<Place, "keys"> }>,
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
export function settingsIn(place: Place, overrides: unknown, parent?: Dict): SettingChange[] {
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

/** The smallest places that differ, each with what `after` has there. */
export function differences(
  place: Place,
  before: unknown,
  after: unknown,
  parent?: Dict,
): SettingChange[] {
  if (!isSection(place, before) || !isSection(place, after)) {
    return isSame(place, before, after) ? [] : [{ place, value: after, parent }];
  }
  return placesIn(place, before, after)
    .flatMap((child) => differences(child, partAt(before, child), partAt(after, child), after));
}

/** A value that a place is to have. If it `isDeleted`, it had best have it by not being set. */
export interface WantedChange extends SettingChange {
  isDeleted?: boolean;
}

/** The overrides of one layer, while a write changes them. */
export class OverridesDraft {
  /** The places that the write has set or unset. */
  readonly touched: SettingChange[] = [];

  constructor(public overrides: Dict, readonly lacksNull: boolean) {}

  /** Takes these overrides. A section without keys is made, and not emptied. */
  set(changes: SettingChange[]): void {
    const needed = changes.filter(({ place, value }) =>
      !isSection(place, value) || !isObject(valueAt(this.overrides, place.keys))
    );
    this.overrides = withChanges(this.overrides, needed);
    for (const change of needed) this.touched.push(change);
  }

  /**
   * Sets what it takes for `valueOf` the overrides to have the `wanted` values, and returns those
   * that it still lacks. A new section is made first, and then gets what its defaults do not give.
   */
  setValues(wanted: WantedChange[], valueOf: (overrides: Dict) => unknown): SettingChange[] {
    const tried = new Set<string>();
    for (let missing = wanted; missing.length;) {
      const steps = missing.flatMap((change) => this.#nextStep(change, tried) ?? []);
      if (!steps.length) return missing;
      this.set(steps);
      const now = valueOf(this.overrides);
      missing = wanted.flatMap(({ place, value, parent }) =>
        differences(place, valueAt(now, place.keys), value, parent)
      );
    }
    return [];
  }

  /** For a value to be absent, it may be enough to unset it. Only then is it set to `null`. */
  #nextStep(
    { place, value, parent, isDeleted }: WantedChange,
    tried: Set<string>,
  ): SettingChange | undefined {
    const isFirstTry = (step: string): boolean =>
      tried.size < tried.add(step + JSON.stringify(place.keys)).size;
    const wantsNoValue = isDeleted || value === undefined || value === null && this.lacksNull;
    if (wantsNoValue && !place.field?.required && isFirstTry("unset")) return { place };
    if (!isFirstTry("set") || value === undefined && bare(place.type).kind === "absent") return;
    if (!isSection(place, value)) return { place, value: value ?? null, parent };
    const section = {};
    inheritOrigin(value, section);
    return { place, value: section };
  }

  /**
   * Under `cascade: false`, a section has other defaults once a layer has it. This sets the keys
   * that would change for that reason alone to what they were under the overrides `before`.
   * Returns the ones that no override can keep.
   */
  keepSiblings(
    root: Place,
    before: Dict,
    valueOf: (overrides: Dict) => unknown,
    isKept: (place: Place) => boolean = () => true,
  ): SettingChange[] {
    const isInWhole = ({ place }: SettingChange): boolean =>
      placesTo(place).some((outer) => isWhole(outer.type) && isSection(outer, {}));
    const touched = this.touched.filter(isInWhole);
    if (!touched.length) return [];
    const siblings = differences(root, valueOf(this.overrides), valueOf(before)).filter((change) =>
      isInWhole(change) && isKept(change.place) && !isUnsaved(change.place) &&
      !touched.some(({ place }) => startsWith(place.keys, change.place.keys))
    );
    return this.setValues(siblings, valueOf);
  }
}

/** Whether no text ever gets what is in that place. */
export function isUnsaved(place: Place): boolean {
  return placesTo(place).some(({ field }) => field?.ignore || field?.skip);
}
