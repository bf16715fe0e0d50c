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
