import { type Dict, keysOf, put } from "../core/_objects.ts";
import { type Loaded, sourceAt } from "./_load.ts";
import type { Model } from "./_model.ts";
import { isSection, type Place, placesTo, valueAt, writtenPathOf } from "./_place.ts";
import { resolveAsIs } from "./_resolve.ts";
import type { Inspection } from "./settings.ts";

/** Whether `overrides` set a place, by itself or as a part of something that is set whole. */
function sets(overrides: Dict, place: Place): boolean {
  if (!place.parent) return keysOf(overrides).length > 0;
  const decisive = placesTo(place).find((at) => !isSection(at, valueAt(overrides, at.keys)));
  return valueAt(overrides, (decisive ?? place).keys) !== undefined;
}

export function inspect(
  model: Model,
  layers: readonly Loaded[],
  value: unknown,
  place: Place,
): Inspection<unknown, string> {
  const { keys, parent, field } = place;
  const defaults = resolveAsIs(model, []).value;
  // A section that is absent by default has defaults all the same, for when it is there.
  const hasOwnDefault = field && (field.required || valueAt(defaults, parent!.keys) == null);
  const highest = layers.findLast(({ overrides }) => sets(overrides, place));
  const source = highest && sourceAt(model, highest, writtenPathOf(place));
  const held = {};
  for (const { name, overrides } of layers) put(held, name, valueAt(overrides, keys));
  return {
    value: valueAt(value, keys),
    default: hasOwnDefault ? place.type.default() : valueAt(defaults, keys),
    origin: highest?.name ?? "default",
    ...source !== undefined && { source },
    layers: held,
  };
}
