// Changes a layer's overrides without mutating them, and finds which overrides give a wanted value.
//
// A `Place` is a position in the settings type, such as `editor.fontSize`. A section is an object
// that layers merge key by key, such as a nested struct. A list or a number is one setting.
import type { Impl } from "../core/_impl.ts";
import { type Dict, get, isObject, keysOf, put, valueAt } from "../core/_objects.ts";
import { inheritOrigin } from "../core/_origins.ts";
import { inheritInputs } from "../core/_provenance.ts";
import { bare, isWhole } from "../core/_wrappers.ts";
import { startsWith } from "../derive/_paths.ts";
import { fieldsIn, isSection, partAt, type Place, placesIn, placesTo } from "./_place.ts";
import { isSame } from "./_values.ts";

/** Sets the setting or section at `place` to `value`, or removes it if `value` is `undefined`. */
export interface SettingChange {
  place: Place;
  value?: unknown;
  /**
   * The object that `value` was taken from. If a schema's transform made `value`, as "host" from
   * "pg://me@host", this object remembers the original text, which is needed to write the value.
   */
  parent?: Dict;
}

/** A copy of `overrides` with the changes. Only changed sections are copied, each of them once. */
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
 * Flattens valid `overrides` into one change for each setting: `{ a: { b: 1 }, c: {} }` gives
 * `a.b = 1` and `c = {}`. `{ a: { b: undefined } }`, as from a flag that was not passed, gives
 * none.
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

/**
 * Whether `overrides` would be written as `{}`. A `flatten` field has no key of its own in a text,
 * so `{ common: {} }` counts as empty if `common` is flattened.
 */
function hasNoKeys(place: Place, overrides: unknown): boolean {
  if (!isSection(place, overrides)) {
    return !!place.field?.flatten && !keysOf(overrides as Dict).length;
  }
  return Object.entries(overrides).every(([key, part]) => {
    const child = fieldsIn(place).find(({ field }) => field!.flatten && field!.key === key);
    return child && part && hasNoKeys(child, part);
  });
}

/**
 * Compares two values, and returns a change for each innermost setting that differs. From
 * `{ a: { b: 1, c: 2 } }` to `{ a: { b: 1, c: 3 } }`, that is `a.c = 3`.
 */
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

/** The value that a setting should have once the layers are merged and the defaults filled in. */
export interface WantedChange extends SettingChange {
  /** The user deleted the key, so try removing it from the layer before writing `value`. */
  isDeleted?: boolean;
}

/** The overrides of one layer, while a write changes them. */
export class OverridesDraft {
  /** The changes that `set` has applied so far. */
  readonly touched: SettingChange[] = [];

  /** `lacksNull` is true for a format that cannot write `null`, which is TOML. */
  constructor(public overrides: Dict, readonly lacksNull: boolean) {}

  /** Applies `changes`. Setting a section to `{}` creates it if missing, and never empties it. */
  set(changes: SettingChange[]): void {
    const needed = changes.filter(({ place, value }) =>
      !isSection(place, value) || !isObject(valueAt(this.overrides, place.keys))
    );
    this.overrides = withChanges(this.overrides, needed);
    for (const change of needed) this.touched.push(change);
  }

  /**
   * Changes the overrides until the settings have the `wanted` values, and returns the values that
   * it could not achieve. `valueOf` computes the settings from overrides. It takes several rounds:
   * a new section is first added as `{}`, and then gets only the keys that differ from its
   * defaults.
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

  /**
   * The next change to try for one wanted value, or `undefined` if all have been `tried`. To make a
   * value absent, it first removes the key. If a lower layer or the default still gives a value,
   * the next call writes `null`.
   */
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
   * Keeps a write from changing other settings under `cascade: false`. Say `tls` defaults to
   * `{ port: 443 }`, but its `port` field defaults to 80. Once a layer sets `tls.host`, the field's
   * default applies, so this also sets `tls.port` to 443. `before` is the overrides before the
   * write, and `isKept` limits which settings are preserved.
   */
  keepSiblings(
    root: Place,
    before: Dict,
    valueOf: (overrides: Dict) => unknown,
    isKept: (place: Place) => boolean = () => true,
  ): SettingChange[] {
    const isInWhole = ({ place }: SettingChange): boolean =>
      placesTo(place).some((outer) => isWholeIfPresent(outer.type) && isSection(outer, {}));
    const touched = this.touched.filter(isInWhole);
    if (!touched.length) return [];
    const siblings = differences(root, valueOf(this.overrides), valueOf(before)).filter((change) =>
      isInWhole(change) && isKept(change.place) && !isUnsaved(change.place) &&
      !touched.some(({ place }) => startsWith(place.keys, change.place.keys))
    );
    return this.setValues(siblings, valueOf);
  }
}

/** As `isWhole`, also inside an `optional`, or a merging record's entry, which is nullable. */
function isWholeIfPresent(type: Impl): boolean {
  const shape = bare(type);
  return isWhole(type) || "inner" in shape && isWholeIfPresent(shape.inner);
}

/** Whether `place` is, or is inside, an `ignore` or `skip` field, which is never written. */
export function isUnsaved(place: Place): boolean {
  return placesTo(place).some(({ field }) => field?.ignore || field?.skip);
}
