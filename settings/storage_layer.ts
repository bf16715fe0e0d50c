import { announce, listen } from "./_browser.ts";
import { ioError, storageProblem } from "./_issues.ts";
import { STORAGE_JSON } from "./_storage_json.ts";
import { answerOf, awaited, runAsync, runSync, type Task, wait } from "./_task.ts";
import { exclusively } from "./_web_locks.ts";
import { brokenName, type EditText, type Layer, toLayer } from "./layer.ts";

const ATTEMPTS = 10;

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

  function call<T>(verb: string, method: () => T | PromiseLike<T>): Task<T> {
    return answerOf(method, (error) => ioError(verb, key, storageProblem(error), error));
  }

  function* read(name = key): Task<string | undefined> {
    const text = (yield* call("read", () => storage.getItem(name))) ?? undefined;
    if (text === undefined || typeof text === "string") return text;
    throw ioError("read", key, "the storage gave something other than a string");
  }

  function* saveBroken(text: string): Task<void> {
    let count = 1;
    while ((yield* read(brokenName(key, count))) !== undefined) count++;
    yield* call("write", () => storage.setItem(brokenName(key, count), text));
  }

  /** Gives the text that it has stored, if any. Without a lock, it reads again before it writes. */
  function* store(edit: EditText, isLocked: boolean): Task<string | undefined> {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const before = yield* read();
      const edited = edit(before);
      if (!edited) return;
      if (!isLocked && (yield* read()) !== before) continue;
      if (edited.savesBroken) yield* saveBroken(before!);
      yield* call("write", () => storage.setItem(key, edited.text as string));
      announce(key);
      return edited.text as string;
    }
    throw ioError("write", key, "another program keeps changing it");
  }

  return toLayer({
    kind: "text",
    source: key,
    readOnly: false,
    format: () => awaited(STORAGE_JSON),
    read,
    *rewrite(edit) {
      const write = () => runAsync(store(edit, true));
      yield* wait<unknown>({
        now: () => runSync(store(edit, false)),
        later: () => exclusively({ storage, key, read: () => runAsync(read()), write }),
      });
    },
    watch: (onChange) => listen(key, onChange),
  });
}
