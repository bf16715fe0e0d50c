import type { Type } from "../core/type.ts";
import { membersOf } from "./_members.ts";
import { type SettingsOptions, Store } from "./_store.ts";
import { runSync } from "./_task.ts";
import type { SyncSettings } from "./settings.ts";

/**
 * As `openSettings`, without promises: a write returns when it is stored, or throws. A file layer
 * needs a format object, such as `{ format: jsoncFormat }`.
 *
 * @example Read a value on the line after it is set
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { openSettingsSync, storageLayer } from "@defaulted/defaulted/settings";
 *
 * const saved = new Map<string, string>();
 * const storage = { getItem: saved.get.bind(saved), setItem: saved.set.bind(saved) };
 * const settings = openSettingsSync(defineStruct({ theme: "dark", size: 14 }), {
 *   layers: { user: storageLayer(storage, "app") },
 * });
 * settings.set("size", 18);
 *
 * assert.equal(settings.value.size, 18);
 * assert.equal(saved.get("app"), '{"size":18}');
 * ```
 *
 * @throws {DefaultedError} If there is a problem with a layer, and no `onIssue`.
 * @throws {TypeError} If a layer answers with a promise.
 */
export function openSettingsSync<T, Name extends string>(
  type: Type<T>,
  options: SettingsOptions<T, Name>,
): SyncSettings<T, Name> {
  const store = new Store(type, options, true);
  runSync(store.open(options.watch));
  return membersOf(store, {
    run: (task) => (...args) => runSync(task(...args)),
    reload() {
      store.requestCustomLayers().forEach(runSync);
      runSync(store.reload());
    },
    close: () => store.stopWatching(),
  }) as SyncSettings<T, Name>;
}
