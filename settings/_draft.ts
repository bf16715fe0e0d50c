// Finding the overrides that make the settings a given value.
import { type Dict, isObject } from "../core/_objects.ts";
import { inheritOrigin } from "../core/_origins.ts";
import { bare, isWhole } from "../core/_wrappers.ts";
import { startsWith } from "../derive/_paths.ts";
import { type Change, withChanges } from "./_overrides.ts";
import { isSection, partAt, type Place, placesIn, placesTo, valueAt } from "./_place.ts";
import { isSame } from "./_values.ts";

/** The smallest places that differ, each with what `after` has there. */
export function differences(
  place: Place,
  before: unknown,
  after: unknown,
  parent?: Dict,
): Change[] {
  if (!isSection(place, before) || !isSection(place, after)) {
    return isSame(place, before, after) ? [] : [{ place, value: after, parent }];
  }
  return placesIn(place, before, after)
    .flatMap((child) => differences(child, partAt(before, child), partAt(after, child), after));
}

/** A value that a place is to have. If it `isDeleted`, it had best have it by not being set. */
export interface Wanted extends Change {
  isDeleted?: boolean;
}

/** The overrides of one layer, while a write changes them. */
export class Draft {
  /** The places that the write has set or unset. */
  readonly touched: Change[] = [];

  constructor(public overrides: Dict, readonly lacksNull: boolean) {}

  /** Takes these overrides. A section without keys is made, and not emptied. */
  set(changes: Change[]): void {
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
  reach(wanted: Wanted[], valueOf: (overrides: Dict) => unknown): Change[] {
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
  #nextStep({ place, value, parent, isDeleted }: Wanted, tried: Set<string>): Change | undefined {
    const isFirst = (step: string): boolean =>
      tried.size < tried.add(step + JSON.stringify(place.keys)).size;
    const isAbsence = isDeleted || value === undefined || value === null && this.lacksNull;
    if (isAbsence && !place.field?.required && isFirst("unset")) return { place };
    if (!isFirst("set") || value === undefined && bare(place.type).kind === "absent") return;
    if (!isSection(place, value)) return { place, value: value ?? null, parent };
    const section = {};
    inheritOrigin(value, section);
    return { place, value: section };
  }

  /**
   * Under `cascade: false`, a section has other defaults once a layer has it. This sets the keys
   * that would change for that reason alone to what they were under the overrides `before`.
   */
  keepSiblings(
    root: Place,
    before: Dict,
    valueOf: (overrides: Dict) => unknown,
    isKept: (place: Place) => boolean = () => true,
  ): void {
    const isInWhole = ({ place }: Change): boolean =>
      placesTo(place).some((outer) => isWhole(outer.type) && isSection(outer, {}));
    const touched = this.touched.filter(isInWhole);
    if (!touched.length) return;
    const siblings = differences(root, valueOf(this.overrides), valueOf(before)).filter((change) =>
      isInWhole(change) && isKept(change.place) && !isUnsaved(change.place) &&
      !touched.some(({ place }) => startsWith(place.keys, change.place.keys))
    );
    this.reach(siblings, valueOf);
  }
}

/** Whether no text ever gets what is in that place. */
export function isUnsaved(place: Place): boolean {
  return placesTo(place).some(({ field }) => field?.ignore || field?.skip);
}
