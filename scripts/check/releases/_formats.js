// The ways in which a release stores a value. Each has:
//   needs   the export without which a release does not have it
//   write   (library, type, value, other) => text. An update first writes the `other` value.
//   read    (library, type, text) => value
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { copy } from "../../../tests/support/random_values.js";

const PREFIX = { prefix: "APP_" };

function written(to, from, options) {
  return {
    needs: to,
    write: (library, type, value) => String(library[to](type, value, options)),
    read: (library, type, text) => library[from](type, text),
  };
}

function updated(update, to, from) {
  return {
    ...written(to, from),
    needs: update,
    write: (library, type, value, other) =>
      String(library[update](type, library[to](type, other), value)),
  };
}

/** `place` has `layer(library)`, and gets and sets the text of that layer. */
function throughStore(place) {
  async function withStore(library, type, text, work) {
    place.set(text);
    const settings = await library.openSettings(type, { layers: { user: place.layer(library) } });
    try {
      return await work(settings);
    } finally {
      await settings.close();
    }
  }
  return {
    needs: "openSettings",
    write(library, type, value, other) {
      // A store does not open on an empty text if a key is required.
      return withStore(library, type, library[place.writer](type, other), async (settings) => {
        await settings.update((draft) => {
          for (const key of Object.keys(draft)) delete draft[key];
          Object.defineProperties(draft, Object.getOwnPropertyDescriptors(copy(value)));
        });
        return place.get();
      });
    },
    read: (library, type, text) => withStore(library, type, text, (settings) => settings.value),
  };
}

function file(path, writer) {
  return {
    writer,
    layer: (library) => library.fileLayer(path),
    get: () => readFileSync(path, "utf8"),
    set: (text) => writeFileSync(path, text),
  };
}

function storage() {
  let stored;
  const get = () => stored;
  const set = (text) => void (stored = text);
  const layer = (library) =>
    library.storageLayer({ getItem: get, setItem: (_, text) => set(text) }, "settings");
  return { writer: "toJson", layer, get, set };
}

/** The store's files are in `folder`. */
export function formatsIn(folder) {
  return {
    toJson: written("toJson", "fromJson"),
    "toJson, keepDefaults": written("toJson", "fromJson", { keepDefaults: true }),
    toYaml: written("toYaml", "fromYaml"),
    toToml: written("toToml", "fromToml"),
    toSearchParams: written("toSearchParams", "fromSearchParams"),
    toEnv: {
      needs: "toEnv",
      write: (library, type, value) => JSON.stringify(library.toEnv(type, value, PREFIX)),
      read: (library, type, text) => library.fromEnv(type, JSON.parse(text), PREFIX),
    },
    updateJsonc: updated("updateJsonc", "toJson", "fromJsonc"),
    updateYaml: updated("updateYaml", "toYaml", "fromYaml"),
    updateToml: updated("updateToml", "toToml", "fromToml"),
    updateSearchParams: updated("updateSearchParams", "toSearchParams", "fromSearchParams"),
    "store, JSON file": throughStore(file(join(folder, "settings.json"), "toJson")),
    "store, YAML file": throughStore(file(join(folder, "settings.yaml"), "toYaml")),
    "store, TOML file": throughStore(file(join(folder, "settings.toml"), "toToml")),
    "store, storage": throughStore(storage()),
  };
}
