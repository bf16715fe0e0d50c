// The members of an open store. Each checks its arguments at once, and gives the store a task.
import { refuseCall } from "../core/_definition.ts";
import { type Dict, get, getOrAdd, isObject, keysOf, put, valueAt } from "../core/_objects.ts";
import { inheritDeeply } from "../core/_origins.ts";
import { snapshot } from "../core/_snapshot.ts";
import { fits } from "../core/_trial.ts";
import { barePresent, presentConversionIn } from "../core/_wrappers.ts";
import { DefaultedError, type Issue } from "../core/error.ts";
import { sourceAt, validOverrides } from "./_load.ts";
import { settingsIn, withChanges } from "./_overrides.ts";
import {
  findGiven,
  isSection,
  type Model,
  noSuchSetting,
  type Place,
  placesTo,
  writtenPathOf,
} from "./_place.ts";
import { resolveAsIs } from "./_resolve.ts";
import { isWritable, type LayerChange, type Store } from "./_store.ts";
import type { Task } from "./_task.ts";
import type { Inspection } from "./settings.ts";

const NO_VALUE = "give a value after the path, or overrides alone; to remove a key, call unset()";

/** What differs between the synchronous store and the asynchronous one. */
interface Runner {
  /** Turns a function that returns a `Task` (a generator of I/O steps) into a method. */
  run<Args extends unknown[]>(task: (...args: Args) => Task<void>): (...args: Args) => unknown;
  reload(): unknown;
  close(): unknown;
}

/** Builds the object that `openSettings` or `openSettingsSync` returns. */
export function membersOf(store: Store, { run, reload, close }: Runner): unknown {
  const { model } = store;
  return {
    get value() {
      return store.value;
    },
    get issues() {
      return store.issues;
    },
    set: run((first: unknown, second?: unknown, third?: unknown) => {
      const action = "set the settings";
      if (typeof first === "string" || Array.isArray(first)) {
        if (second === undefined) refuseCall(action, NO_VALUE);
        const place = placeAt(model, first, action);
        const change = setAt(model, place, second, action);
        return store.write(indexOf(store, third, action), change, { given: [place.keys] });
      }
      if (!isObject(first)) {
        refuseCall(action, "give overrides, as set({ editor: { fontSize: 18 } })");
      }
      const index = indexOf(store, second, action);
      const overrides = checkedOverrides(model, first, action);
      const given = settingsIn(model.root, overrides)
        .flatMap(({ place, value }) => isSection(place, value) ? [] : [place.keys]);
      return store.write(index, (write) => write.set(overrides), { given });
    }),
    unset: run((path: unknown, layer?: unknown) => {
      const action = "unset a setting";
      const found = findGiven(model.root, path, action);
      if (!found.place.parent && !found.rest.length) refuseCall(action, "the path is empty");
      const unset = found.rest.length ? undefined : found.place.keys;
      return store.write(indexOf(store, layer, action), (write) => write.unset(found), { unset });
    }),
    update: run((edit: (value: unknown) => unknown, layer?: unknown) => {
      const action = "update the settings";
      if (typeof edit !== "function") refuseCall(action, "give a function that changes the value");
      return store.write(indexOf(store, layer, action), (write) => write.update(edit));
    }),
    reset: run((layer?: unknown) =>
      store.write(indexOf(store, layer, "reset the settings"), (write) => write.reset(), {
        emptiesBroken: true,
      })
    ),
    migrate: run((layer?: unknown) =>
      store.write(indexOf(store, layer, "migrate the settings"), (write) => write.migrate())
    ),
    inspect: (path: unknown) => inspect(store, placeAt(model, path, "inspect a setting")),
    subscribe(listener: unknown) {
      if (typeof listener !== "function") refuseCall("subscribe", "give a function");
      // Wrap the listener, so that subscribing one function twice gives two subscriptions.
      const call = (): void => listener();
      store.listeners.add(call);
      return () => void store.listeners.delete(call);
    },
    reload,
    close,
  };
}

/** The index of the layer that a write is for. */
function indexOf({ layers }: Store, name: unknown, action: string): number {
  const writable = layers.filter(isWritable);
  const named = writable.filter((layer) => name === undefined || layer.name === name);
  if (named.length === 1) return layers.indexOf(named[0]);
  if (!writable.length) refuseCall(action, "no layer is writable");
  const choices = writable.map(({ name }) => `"${name}"`).join(" or ");
  const problem = name === undefined
    ? "several layers are writable"
    : layers.some((layer) => layer.name === name)
    ? `the layer "${name}" is read-only`
    : `there is no layer "${name}"`;
  refuseCall(action, `${problem}; name ${choices}`);
}

function placeAt({ root }: Model, path: unknown, action: string): Place {
  const found = findGiven(root, path, action);
  if (found.rest.length) throw new DefaultedError(action, [noSuchSetting(found)]);
  return found.place;
}

/** A copy of the overrides that a program has `given`. Throws unless all of them can be saved. */
function checkedOverrides(model: Model, given: Dict, action: string): Dict {
  const issues: Issue[] = [];
  // Reject unknown keys even where reading ignores them, or `set` would silently drop a typo.
  const strictly = { ...model, unknownKeys: "reject" as const };
  const overrides = validOverrides(strictly, given, (issue) => issues.push(issue));
  if (issues.length) throw new DefaultedError(action, issues);
  return overrides;
}

/** The change for `set(path, value)`. */
function setAt(model: Model, place: Place, value: unknown, action: string): LayerChange {
  if (!place.parent) refuseCall(action, "the path is empty");
  // The write may come later, and the caller may change its object by then.
  const kept = fits(place.type, value) ? inheritDeeply(value, snapshot(value)) : value;
  const asUpdate: LayerChange = (write) => write.update((whole) => putAt(whole, place, kept));
  const around = placesTo(place.parent);
  // A plain record is set whole, so its other entries come from the value.
  if (around.some((outer) => !isSection(outer, {}))) return asUpdate;
  try {
    const overrides = checkedOverrides(model, withChanges({}, [{ place, value: kept }]), action);
    return (write) => write.set(overrides, { place, value: kept });
  } catch (error) {
    // With Valibot a layer holds "80" where the value is 80, and `update` finds that input.
    if (placesTo(place).some(({ type }) => presentConversionIn(type))) return asUpdate;
    throw error;
  }
}

/** Puts `value` at `place` in the whole value. What is missing on the way starts as its default. */
function putAt(whole: unknown, place: Place, value: unknown): void {
  let parent = whole as Dict;
  for (const { type, keys } of placesTo(place).slice(1, -1)) {
    if (!isObject(get(parent, keys.at(-1)!))) {
      const initial = barePresent(type).default();
      put(parent, keys.at(-1)!, isObject(initial) ? initial : {});
    }
    parent = get(parent, keys.at(-1)!) as Dict;
  }
  put(parent, place.keys.at(-1)!, value);
}

/** Caches each store's default value, so that `inspect` does not rebuild it on every call. */
const defaultValues = /* @__PURE__ */ new WeakMap<Model, unknown>();

/** Whether `overrides` set a place, by itself or as a part of something that is set whole. */
function setsPlace(overrides: Dict, place: Place): boolean {
  if (!place.parent) return keysOf(overrides).length > 0;
  const decisive = placesTo(place).find((at) => !isSection(at, valueAt(overrides, at.keys)));
  return valueAt(overrides, (decisive ?? place).keys) !== undefined;
}

function inspect(store: Store, place: Place): Inspection<unknown, string> {
  const { model, layers, applied, value } = store;
  const { keys, parent, field } = place;
  const defaults = getOrAdd(defaultValues, model, () => resolveAsIs(model, []).value);
  // An optional section that is absent by default has no `proxy.port` in `defaults`, so use the
  // field's own default.
  const hasOwnDefault = field && (field.required || valueAt(defaults, parent!.keys) == null);
  const highest = layers.findLast((_, index) => setsPlace(applied[index], place));
  const source = highest && sourceAt(highest, writtenPathOf(place));
  const byLayer = {};
  for (const { name, overrides } of layers) put(byLayer, name, valueAt(overrides, keys));
  const now = valueAt(value, keys);
  const fallback = hasOwnDefault ? place.type.default() : snapshot(valueAt(defaults, keys));
  return {
    value: now,
    // Under `cascade: false`, a key has another default once a layer has its section.
    default: highest || now === undefined ? fallback : now,
    origin: highest?.name ?? "default",
    ...source !== undefined && { source },
    layers: byLayer,
  };
}
