import { wrongChoice } from "../core/_definition.ts";
import { classOf, type Dict, isObject, isPlain } from "../core/_objects.ts";
import { DefaultedError, type Issue } from "../core/error.ts";
import type { Given, Type } from "../core/type.ts";
import { layered, type Overrides } from "../derive/overrides_of.ts";
import { findGiven, noSuchSetting } from "./_find.ts";
import { inspect } from "./_inspect.ts";
import { type Loaded, soundPartOf } from "./_load.ts";
import type { Model } from "./_model.ts";
import { rootOf } from "./_place.ts";
import type { Source } from "./_source.ts";
import { isWritable, Store } from "./_store.ts";
import type { Layer } from "./layer.ts";
import type { Settings } from "./settings.ts";

/** Options for {@linkcode openSettings}. */
export interface SettingsOptions<T, Name extends string> {
  /** By name, the lowest first. A plain object is a read-only layer of overrides, for flags. */
  layers: { [Key in Name]: Layer | Given<Overrides<T>> };
  /**
   * Is told of each new problem, which then costs its own entry alone. Without it, a problem makes
   * opening fail.
   */
  onIssue?: (issue: Issue) => void;
  /** Overrides what every struct does with keys that it does not declare. */
  unknownKeys?: "ignore" | "reject";
  /** Follow what others write, until `close()`. */
  watch?: boolean;
}

/**
 * Reads settings from layers of overrides, and keeps them there. Opening writes nothing.
 *
 * @example Flags over what the user has saved
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { openSettings, storageLayer } from "@defaulted/defaulted/settings";
 *
 * const saved = new Map<string, string>();
 * const storage = { getItem: saved.get.bind(saved), setItem: saved.set.bind(saved) };
 * const settings = await openSettings(defineStruct({ theme: "dark", size: 14 }), {
 *   layers: { user: storageLayer(storage, "app"), flags: { size: 20 } },
 * });
 * await settings.set({ theme: "light" });
 *
 * assert.deepEqual(settings.value, { theme: "light", size: 20 });
 * assert.equal(saved.get("app"), '{"theme":"light"}');
 * ```
 *
 * @throws {DefaultedError} If there is a problem with a layer, and no `onIssue`.
 */
export async function openSettings<T, Name extends string>(
  type: Type<T>,
  options: SettingsOptions<T, Name>,
): Promise<Settings<T, Name>> {
  const { type: root, overrides } = layered(type, "open settings");
  const layers = layersIn(options);
  const { onIssue, unknownKeys, watch } = options;
  const model: Model = { root: rootOf(root), overrides, unknownKeys, generated: new Map() };
  const store = new Store(model, layers, onIssue);
  // Watching starts first, so that no change falls between it and the read.
  if (watch) store.watch();
  try {
    await store.reload();
  } catch (error) {
    await store.close();
    throw error;
  }
  return membersOf(model, store) as Settings<T, Name>;
}

function misuse(action: string, problem: string): never {
  throw new TypeError(`Cannot ${action}: ${problem}`);
}

function layersIn(options: unknown): Loaded[] {
  const refuse = (problem: string): never => misuse("open settings", problem);
  const { layers, onIssue, unknownKeys, watch: _, ...others } = Object(options) as Dict;
  if (!isPlain(layers)) refuse("give the layers by name, as { layers: { user: layer } }");
  for (const name of Object.keys(others)) refuse(`there is no option "${name}"`);
  if (onIssue !== undefined && typeof onIssue !== "function") {
    refuse('"onIssue" must be a function');
  }
  const problem = wrongChoice("unknownKeys", unknownKeys, ["ignore", "reject"]);
  if (problem) refuse(problem);

  return Object.entries(layers as Dict).map(([name, layer]) => {
    if (name === "default") refuse('the name "default" is reserved; rename that layer');
    if (/^\d+$/.test(name)) refuse(`an object puts the name "${name}" first; rename that layer`);
    const source: Source = classOf(layer) === "Layer"
      ? layer as Source
      : isObject(layer)
      ? { kind: "object", overrides: layer }
      : refuse(
        `the layer "${name}" must be a plain object, or come from a function like fileLayer()`,
      );
    return { name, source, overrides: {}, issues: [] };
  });
}

/** The index of the layer that a write is for. */
function indexOfWritable(layers: Loaded[], name: string | undefined, action: string): number {
  const writable = layers.filter(isWritable);
  const named = writable.filter((layer) => name === undefined || layer.name === name);
  if (named.length === 1) return layers.indexOf(named[0]);
  if (!writable.length) misuse(action, "no layer is writable");
  const choices = writable.map(({ name }) => `"${name}"`).join(" or ");
  const problem = name === undefined
    ? "several layers are writable"
    : layers.some((layer) => layer.name === name)
    ? `the layer "${name}" is read-only`
    : `there is no layer "${name}"`;
  misuse(action, `${problem}; name ${choices}`);
}

function membersOf(model: Model, store: Store): Settings<unknown> {
  const indexOf = (layer: string | undefined, action: string): number =>
    indexOfWritable(store.layers, layer, action);
  return {
    get value() {
      return store.value;
    },
    get issues() {
      return store.issues;
    },
    async set(given, layer) {
      const action = "set the settings";
      if (!isObject(given)) misuse(action, "give overrides, as set({ editor: { fontSize: 18 } })");
      const index = indexOf(layer, action);
      const issues: Issue[] = [];
      // A struct that ignores an unknown key would not save it.
      const strictly = { ...model, unknownKeys: "reject" as const };
      const overrides = soundPartOf(strictly, given, (issue) => issues.push(issue));
      if (issues.length) throw new DefaultedError(action, issues);
      await store.write(index, (write) => write.set(overrides));
    },
    async unset(path, layer) {
      const action = "unset a setting";
      const found = findGiven(model.root, path, action);
      if (!found.place.parent && !found.rest.length) misuse(action, "the path is empty");
      await store.write(indexOf(layer, action), (write) => write.unset(found));
    },
    async update(edit, layer) {
      const action = "update the settings";
      if (typeof edit !== "function") misuse(action, "give a function that changes the value");
      await store.write(indexOf(layer, action), (write) => write.update(edit));
    },
    async migrate(layer) {
      await store.write(indexOf(layer, "migrate the settings"), (write) => write.migrate());
    },
    inspect(path) {
      const action = "inspect a setting";
      const found = findGiven(model.root, path, action);
      if (found.rest.length) throw new DefaultedError(action, [noSuchSetting(found)]);
      return inspect(model, store, found.place) as never;
    },
    subscribe(listener) {
      if (typeof listener !== "function") misuse("subscribe", "give a function");
      // Each subscription is its own, even of the same function.
      const call = (): void => listener();
      store.listeners.add(call);
      return () => void store.listeners.delete(call);
    },
    reload: () => store.reload(),
    close: () => store.close(),
  };
}
