import type { Type } from "../core/type.ts";
import { membersOf } from "./_members.ts";
import { type SettingsOptions, Store } from "./_store.ts";
import { runAsync } from "./_task.ts";
import type { AsyncSettings } from "./settings.ts";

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
): Promise<AsyncSettings<T, Name>> {
  const store = new Store(type, options, false);
  await store.enqueue(store.open(options.watch));
  return membersOf(store, {
    // It is `async` so that a mistake in the arguments rejects too.
    run: (task) => async (...args) => await store.enqueue(task(...args)),
    async reload() {
      const requests = store.requestCustomLayers();
      // Without a custom layer, a reload takes its turn among the writes at once.
      if (requests.length) await Promise.all(requests.map(runAsync));
      await store.enqueue(store.reload());
    },
    close() {
      store.stopWatching();
      return store.queue;
    },
  }) as AsyncSettings<T, Name>;
}
