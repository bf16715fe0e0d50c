// Merges the layers' overrides and fills in the defaults, which gives the store's value.
import { begin } from "../core/_context.ts";
import { equalItems } from "../core/_equal.ts";
import { copyIssue } from "../core/_issue.ts";
import { type Dict, isObject, keysOf, put, same, valueAt } from "../core/_objects.ts";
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
} from "./_place.ts";
import { beforeTransforms } from "./_values.ts";

export interface Resolved {
  value: unknown;
  /** The overrides of all layers merged into one object, before defaults were filled in. */
  merged: Dict;
  /** Issues that only show after merging, such as a required setting that no layer has. */
  issues: Issue[];
  /**
   * The parts of `value` that came from a field's `generate` function, since no layer sets them.
   */
  generated: SettingChange[];
}

export function mergeAll({ overrides }: Model, layers: readonly Dict[]): Dict {
  return layers.reduce((lower, higher) => merge(overrides, lower, higher) as Dict, {});
}

function fillDefaults(model: Model, merged: Dict): Resolved {
  const { type } = model.root;
  const context = begin("read the settings", { nonFinite: true, isDryRun: true });
  // If no layer sets anything, use the type's default. Filling in `{}` could differ: under
  // `cascade: false` it gives each field's own default, and not the default of the whole struct.
  const isBlank = !keysOf(merged).length && !requiresKeys(type);
  let value = isBlank ? type.default() : fill(type, merged, context);
  const generated = [...keepGenerated(model, model.root, value, merged)];
  // `keepGenerated` may have replaced a value, such as an id, inside a section that a schema's
  // transform has already processed. Fill in again, so that the transform runs on the kept value.
  const around = generated.flatMap(({ place }) => placesTo(place.parent!));
  if (around.some((place) => !isUntransformedSection(place, {}))) {
    value = fill(type, withChanges(merged, generated), { ...context, issues: [] });
  }
  return { value, merged, issues: context.issues, generated };
}

/**
 * Each fill calls `generate` again, which would give a new random id on every reload. This
 * overwrites such values in `result` with the first one that the store generated, and yields each.
 */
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

/**
 * Merges `layers` and fills in defaults. Unlike `resolve`, it only reports issues and fixes none.
 */
export function resolveAsIs(model: Model, layers: readonly Dict[]): Resolved {
  return fillDefaults(model, mergeAll(model, layers));
}

/** A change that gives a missing `required` setting its type's default, such as "" for a string. */
function placeholderFor(place: Place): SettingChange {
  const value = place.type.default();
  return { place, value: isSection(place, value) ? {} : value ?? null };
}

/**
 * Adds a placeholder to `merged`, unless its section is not there. `resolve` may have removed the
 * section for failing its `check`, and the placeholder must not create it again.
 */
function withPlaceholder(merged: Dict, change: SettingChange): Dict {
  const section = placesTo(change.place.parent!).findLast(({ field }) => !field?.flatten)!;
  return isObject(valueAt(merged, section.keys)) ? withChanges(merged, [change]) : merged;
}

/** Tells how to supply a missing setting that has `env`: "… (variable DATABASE_URL)". */
function withVariableName(issue: Issue, { field }: Place): Issue {
  const [name] = [field?.env ?? []].flat();
  return name ? copyIssue(issue, { message: `${issue.message} (variable ${name})` }) : issue;
}

/**
 * Merges the layers into a usable value, and reports what it had to work around. A required setting
 * that no layer has gets its type's default. A section that fails its `check` after merging is
 * removed from the highest layer that sets it, unless `refused` is "keep". `applied` in the result
 * is each layer's overrides after those removals.
 */
export function resolve(
  model: Model,
  loaded: readonly LoadedLayer[],
  refused: "leave out" | "keep" = "leave out",
): Resolved & { applied: Dict[] } {
  const layers = loaded.map(({ overrides }) => overrides);
  const placeholders = new Map<string, SettingChange>();
  const issues: Issue[] = [];

  /** Adds a placeholder or removes a setting to get rid of `issue`. Returns false if it cannot. */
  function workAround(issue: Issue, own: Dict): boolean {
    const { place, rest } = findWritten(model.root, issue.path);
    if (!rest.length && place.field?.required && valueAt(own, place.keys) === undefined) {
      const id = JSON.stringify(place.keys);
      if (placeholders.has(id)) return false;
      placeholders.set(id, placeholderFor(place));
      issues.push(loaded.some(({ env }) => env) ? withVariableName(issue, place) : issue);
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
 * Reads each environment layer again if it depends on lower layers and those have changed. For
 * example, `APP_STORAGE_KEY` without `APP_STORAGE_TYPE` sets one key of whichever enum variant the
 * lower layers have chosen.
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
