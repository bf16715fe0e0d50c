import { type Dict, getOrAdd, keysOf, put } from "../core/_objects.ts";
import { snapshot } from "../core/_snapshot.ts";
import { sourceAt } from "./_load.ts";
import { isSection, type Model, type Place, placesTo, valueAt, writtenPathOf } from "./_place.ts";
import { resolveAsIs } from "./_resolve.ts";
import type { Store } from "./_store.ts";
import type { Inspection } from "./settings.ts";

/** Each store's value under no layers, so that a look at one setting does not make all of them. */
const defaultValues = /* @__PURE__ */ new WeakMap<Model, unknown>();

/** Whether `overrides` set a place, by itself or as a part of something that is set whole. */
function sets(overrides: Dict, place: Place): boolean {
  if (!place.parent) return keysOf(overrides).length > 0;
  const decisive = placesTo(place).find((at) => !isSection(at, valueAt(overrides, at.keys)));
  return valueAt(overrides, (decisive ?? place).keys) !== undefined;
}

export function inspect(
  model: Model,
  { layers, counted, value }: Pick<Store, "layers" | "counted" | "value">,
  place: Place,
): Inspection<unknown, string> {
  const { keys, parent, field } = place;
  const defaults = getOrAdd(defaultValues, model, () => resolveAsIs(model, []).value);
  // A section that is absent by default has defaults all the same, for when it is there.
  const hasOwnDefault = field && (field.required || valueAt(defaults, parent!.keys) == null);
  const highest = layers.findLast((_, index) => sets(counted[index], place));
  const source = highest && sourceAt(highest, writtenPathOf(place));
  const held = {};
  for (const { name, overrides } of layers) put(held, name, valueAt(overrides, keys));
  const now = valueAt(value, keys);
  const fallback = hasOwnDefault ? place.type.default() : snapshot(valueAt(defaults, keys));
  return {
    value: now,
    // Under `cascade: false`, a key has another default once a layer has its section.
    default: highest || now === undefined ? fallback : now,
    origin: highest?.name ?? "default",
    ...source !== undefined && { source },
    layers: held,
  };
}
