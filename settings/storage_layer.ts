import { ioError } from "./_issues.ts";
import { STORAGE_JSON } from "./_storage_json.ts";
import { announce, exclusively, listen } from "./_tabs.ts";
import { type Layer, toLayer } from "./layer.ts";

/** What `storageLayer` needs of `localStorage` and the like. Either method may return a promise. */
export interface KeyValueStorage {
  getItem(key: string): string | null | undefined | PromiseLike<string | null | undefined>;
  setItem(key: string, value: string): unknown;
}

/**
 * A writable layer that is JSON under `key` in `localStorage`, or in anything else with `getItem`
 * and `setItem`, synchronous or not. Tabs take turns to write where there are Web Locks.
 *
 * @example Only what was set is stored
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { openSettings, storageLayer } from "@defaulted/defaulted/settings";
 *
 * const saved = new Map<string, string>();
 * const storage = { getItem: saved.get.bind(saved), setItem: saved.set.bind(saved) };
 * const settings = await openSettings(defineStruct({ theme: "dark", size: 14 }), {
 *   layers: { user: storageLayer(storage, "app") },
 * });
 * await settings.set({ size: 16 });
 *
 * assert.equal(saved.get("app"), '{"size":16}');
 * ```
 */
export function storageLayer(storage: KeyValueStorage, key: string): Layer {
  const hasMethods = [storage?.getItem, storage?.setItem].every((x) => typeof x === "function");
  if (!hasMethods || typeof key !== "string") {
    throw new TypeError('Cannot make a layer: write storageLayer(localStorage, "key")');
  }

  function fail(verb: string, message: string, cause?: unknown): never {
    throw ioError(verb, key, message, cause);
  }

  async function attempt<T>(verb: string, work: () => T): Promise<Awaited<T>> {
    try {
      return await work();
    } catch (error) {
      // Only its name is shown, since its message may quote the data.
      const { name = "an error" } = Object(error);
      const isFull = name === "QuotaExceededError";
      fail(verb, isFull ? "the storage is over its quota" : `the storage threw ${name}`, error);
    }
  }

  async function read(): Promise<string | undefined> {
    const text = await attempt("read", () => storage.getItem(key)) ?? undefined;
    if (text === undefined || typeof text === "string") return text;
    fail("read", "the storage gave something other than a string");
  }

  return toLayer({
    kind: "text",
    source: key,
    readOnly: false,
    format: () => Promise.resolve(STORAGE_JSON),
    read,
    async rewrite(edit) {
      await exclusively(storage, key, read, async (before) => {
        const text = edit(before) as string | undefined;
        if (text === undefined) return;
        await attempt("write", () => storage.setItem(key, text));
        announce(key);
        return text;
      });
    },
    watch: (onChange) => listen(key, onChange),
  });
}
