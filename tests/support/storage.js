import { storageLayer } from "@defaulted/defaulted/settings";
import { openSettings } from "./stores.js";

let keys = 0;

/** A storage with one text in it, under a key of its own. `writes` counts the calls of `setItem`. */
export function stored(text) {
  const place = { text, writes: 0, key: `app-${keys++}` };
  place.storage = {
    getItem: () => place.text ?? null,
    setItem(_, text) {
      place.text = text;
      place.writes++;
    },
  };
  place.layer = storageLayer(place.storage, place.key);
  return place;
}

/** A store over one stored text, as the layer `user`, with other layers `below` and `above` it. */
export async function opened(type, text, { below, above, ...options } = {}) {
  const user = stored(text);
  const layers = { ...below, user: user.layer, ...above };
  return { user, settings: await openSettings(type, { layers, ...options }) };
}

/** Resolves at the next change that a store tells of. */
export function nextChange(settings) {
  return new Promise((resolve) => {
    const stop = settings.subscribe(() => {
      stop();
      resolve();
    });
  });
}

/** What `work` logs as errors. */
export async function loggedErrors(work) {
  const { error } = console;
  const logged = [];
  console.error = (entry) => logged.push(entry);
  try {
    await work();
  } finally {
    console.error = error;
  }
  return logged;
}

/**
 * A synchronous storage with `text` under the key "app". `refuses` lists the methods that throw an
 * error named `errorName`, and `writes` counts the calls that changed something.
 */
export function memoryStorage(text) {
  const entries = new Map(text === undefined ? [] : [["app", text]]);
  const guarded = (name, call) => (...args) => {
    if (storage.refuses.includes(name)) throw new DOMException("a secret", storage.errorName);
    if (name !== "getItem") storage.writes++;
    return call(...args);
  };
  const storage = {
    entries,
    refuses: [],
    errorName: "SecurityError",
    writes: 0,
    getItem: guarded("getItem", (key) => entries.get(key) ?? null),
    setItem: guarded("setItem", (key, text) => void entries.set(key, text)),
    removeItem: guarded("removeItem", (key) => void entries.delete(key)),
    get text() {
      return entries.get("app");
    },
    set text(text) {
      entries.set("app", text);
    },
  };
  return storage;
}
