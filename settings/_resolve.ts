// From the layers to the whole value.
import { begin } from "../core/_context.ts";
import { equalItems } from "../core/_equal.ts";
import { type Dict, isObject, keysOf, put, same } from "../core/_objects.ts";
import { requiresKeys } from "../core/_wrappers.ts";
import type { Issue } from "../core/error.ts";
import { fill, merge } from "../derive/apply_overrides.ts";
import {
  inLayerScope,
  issueIn,
  type LoadedLayer,
  loadEnv,
  settingAt,
  unreadableLayer,
} from "./_load.ts";
import { type SettingChange, withChanges } from "./_overrides.ts";
import {
  findWritten,
  isSection,
  isUntransformedSection,
  type Model,
  partAt,
  type Place,
  placesIn,
  placesTo,
  valueAt,
} from "./_place.ts";
import { beforeTransforms } from "./_values.ts";

export interface Resolved {
  value: unknown;
  /** The overrides that it was filled in from. */
  merged: Dict;
  /** What is wrong with the layers together, though not with any one alone. */
  issues: Issue[];
  /** The values in it that `generate` has made. */
  generated: SettingChange[];
}

function mergeAll({ overrides }: Model, layers: readonly Dict[]): Dict {
  return layers.reduce((lower, higher) => merge(overrides, lower, higher) as Dict, {});
}

function fillDefaults(model: Model, merged: Dict): Resolved {
  const { type } = model.root;
  const context = begin("read the settings", { nonFinite: true, isDryRun: true });
  // Layers that set nothing are no layers: under `cascade: false`, `{}` is not the default.
  const isBlank = !keysOf(merged).length && !requiresKeys(type);
  let value = isBlank ? type.default() : fill(type, merged, context);
  const generated = [...keepGenerated(model, model.root, value, merged)];
  // What a transform has made of a generated value has to be made again.
  if (
    generated.some(({ place }) =>
      placesTo(place.parent!).some((at) => !isUntransformedSection(at, {}))
    )
  ) {
    value = fill(type, withChanges(merged, generated), { ...context, issues: [] });
  }
  return { value, merged, issues: context.issues, generated };
}

/** Puts what was generated before in the place of what has been generated again. */
function* keepGenerated(
  model: Model,
  place: Place,
  result: unknown,
  merged: Dict,
): Iterable<SettingChange> {
  const value = isUntransformedSection(place, result) ? result : beforeTransforms(place, result);
  if (!isSection(place, value)) return;
  for (const child of placesIn(place, value)) {
    if (!child.field?.generate || valueAt(merged, child.keys) !== undefined) {
      yield* keepGenerated(model, child, partAt(value, child), merged);
      continue;
    }
    const id = JSON.stringify(child.keys);
    if (!model.generated.has(id)) model.generated.set(id, partAt(value, child));
    put(value, child.field.key, model.generated.get(id));
    yield { place: child, value: model.generated.get(id) };
  }
}

/** The value of `layers` as they are, with whatever is wrong with it. */
export function resolveAsIs(model: Model, layers: readonly Dict[]): Resolved {
  return fillDefaults(model, mergeAll(model, layers));
}

/** What a required setting that no layer has reads as. */
function placeholderFor(place: Place): SettingChange {
  const value = place.type.default();
  return { place, value: isSection(place, value) ? {} : value ?? null };
}

/** A stand-in does not bring back a section that has been left out since. */
function withPlaceholder(merged: Dict, change: SettingChange): Dict {
  const section = placesTo(change.place.parent!).findLast(({ field }) => !field?.flatten)!;
  return isObject(valueAt(merged, section.keys)) ? withChanges(merged, [change]) : merged;
}

/**
 * The value of the layers. A required setting that none has is its default. One that is refused
 * together with the rest is left out of the highest layer that has it, or else kept.
 * `applied` is what then remains of each layer.
 */
export function resolve(
  model: Model,
  loaded: readonly LoadedLayer[],
  refused: "leave out" | "keep" = "leave out",
): Resolved & { applied: Dict[] } {
  const layers = loaded.map(({ overrides }) => overrides);
  const placeholders = new Map<string, SettingChange>();
  const issues: Issue[] = [];

  /** Tells whether it has mended anything. */
  function workAround(issue: Issue, own: Dict): boolean {
    const { place, rest } = findWritten(model.root, issue.path);
    if (!rest.length && place.field?.required && valueAt(own, place.keys) === undefined) {
      const id = JSON.stringify(place.keys);
      if (placeholders.has(id)) return false;
      placeholders.set(id, placeholderFor(place));
      issues.push(issue);
      return true;
    }
    if (refused === "keep") return false;
    const keys = settingAt(model, own, issue.path);
    const index = layers.findLastIndex((layer) =>
      keys.length ? valueAt(layer, keys) !== undefined : keysOf(layer).length
    );
    if (index < 0) return false;
    layers[index] = withChanges(layers[index], [{ place: { keys } }]);
    issues.push(issueIn(loaded[index], issue));
    return true;
  }

  while (true) {
    const own = mergeAll(model, layers);
    const result = fillDefaults(model, [...placeholders.values()].reduce(withPlaceholder, own));
    if (result.issues.some((issue) => workAround(issue, own))) continue;
    return { ...result, value: result.value ?? model.root.type.default(), issues, applied: layers };
  }
}

/**
 * A variable such as `APP_STORAGE_KEY` sets one key of the enum or union that the layers below it
 * have. This gives `layers` with such variables read over what is below them now.
 */
export function withEnvOverLower(model: Model, layers: readonly LoadedLayer[]): LoadedLayer[] {
  const below: LoadedLayer[] = [];
  function readOverLower(layer: LoadedLayer): LoadedLayer {
    const lower = below.map(({ overrides }) => overrides);
    if (!layer.env?.readOver || layer.error || equalItems(layer.lower, lower, same)) return layer;
    try {
      const env = inLayerScope(model, layer.name, () => {
        const { applied, value } = resolve(model, below, "keep");
        return layer.env!.readOver!(mergeAll(model, applied), { type: model.root.type, value });
      });
      return { ...loadEnv(layer, env), lower };
    } catch (error) {
      return unreadableLayer(layer, error);
    }
  }
  for (const layer of layers) below.push(readOverLower(layer));
  return below;
}
