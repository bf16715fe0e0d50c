// Runs each test of the store against both stores. The synchronous one is given promises here, so
// that one test serves both.
import { test as nodeTest } from "node:test";
import * as settings from "@defaulted/defaulted/settings";

/** Which store `openSettings` opens, and whether the running test has asked. */
const current = { isSync: false, wasAsked: false };

export function isSync() {
  current.wasAsked = true;
  return current.isSync;
}

/** Runs `work` with the synchronous store or the other, and tells whether it has opened any. */
export async function withStore(isSync, work) {
  Object.assign(current, { isSync, wasAsked: false });
  try {
    await work();
    return current.wasAsked;
  } catch (error) {
    if (isSync && error instanceof Error) error.message += " (in the synchronous store)";
    throw error;
  } finally {
    current.isSync = false;
  }
}

/** As `test` of `node:test`. A body that opens a store runs a second time, with the other one. */
export function test(name, ...rest) {
  const [body, { asyncOnly, ...options } = {}] = rest.reverse();
  nodeTest(name, options, async () => {
    if (await withStore(false, body) && !asyncOnly) await withStore(true, body);
  });
}

/** Test options for one run alone, as where only the asynchronous store can wait for a storage. */
export const asyncOnly = { asyncOnly: true };

export function openSettings(...args) {
  if (!isSync()) return settings.openSettings(...args);
  return promised(() => {
    const store = settings.openSettingsSync(...args);
    for (const name of ["set", "unset", "update", "reset", "migrate", "reload", "close"]) {
      const method = store[name];
      store[name] = (...args) => promised(() => method(...args));
    }
    return store;
  });
}

function promised(call) {
  return new Promise((resolve) => resolve(call()));
}
