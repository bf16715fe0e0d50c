/// <reference lib="dom" />
// The script of each tab: a store over `localStorage`, and what the check has it do.
import { defineStruct, type Infer, string } from "@defaulted/defaulted";
import { openSettings, type Settings, storageLayer } from "@defaulted/defaulted/settings";

const KEY = "app-settings";
const Config = defineStruct({ count: 0, flag: false, note: string() });

type Methods = Pick<Storage, "getItem" | "setItem">;

/** A storage of a program's own that is built on `storage`, and renames its keys. */
function wrap(storage: Storage): Methods {
  return {
    getItem: (key) => storage.getItem("wrapped:" + key),
    setItem: (key, text) => storage.setItem("wrapped:" + key, text),
  };
}

function inMemory(): Methods {
  const saved = new Map<string, string>();
  return { getItem: (key) => saved.get(key) ?? null, setItem: (key, text) => saved.set(key, text) };
}

function openOver(storage: Methods): Promise<Settings<Infer<typeof Config>>> {
  return openSettings(Config, { layers: { user: storageLayer(storage, KEY) }, watch: true });
}

// A sandboxed frame has no origin, and so no `localStorage`.
const settings = await openOver(origin === "null" ? inMemory() : localStorage);

const tab = {
  openOver,
  wrap,
  inMemory,
  settings,
  stored: (): string | null => localStorage.getItem(KEY),

  /** Starts all the updates at once, and gives the count that each of them made. */
  async increment(times: number, store = settings): Promise<number[]> {
    const made: number[] = [];
    const once = () => store.update((draft) => void made.push(++draft.count));
    await Promise.all(Array.from({ length: times }, once));
    return made;
  },

  /** Resolves once the store has told its listeners of such a value, or has it already. */
  sees(wanted: Partial<Infer<typeof Config>>): Promise<void> {
    return new Promise((resolve, reject) => {
      function look(): void {
        const { value } = settings;
        if (JSON.stringify(value) === JSON.stringify({ ...value, ...wanted })) resolve();
      }
      settings.subscribe(look);
      look();
      setTimeout(
        () => reject(new Error(`It stayed at ${JSON.stringify(settings.value)}`)),
        120_000,
      );
    });
  },
};

export type Tab = typeof tab;
Object.assign(globalThis, { tab });
