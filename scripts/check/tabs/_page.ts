/// <reference lib="dom" />
// The script of each tab: a store over `localStorage`, and what the check has it do.
import { defineStruct, type Infer, string } from "@defaulted/defaulted";
import { openSettings, type Settings, storageLayer } from "@defaulted/defaulted/settings";

const KEY = "app-settings";
const Config = defineStruct({ count: 0, flag: false, note: string() });

function openOver(storage: Storage): Promise<Settings<Infer<typeof Config>>> {
  return openSettings(Config, { layers: { user: storageLayer(storage, KEY) }, watch: true });
}

const settings = await openOver(localStorage);

const tab = {
  openOver,
  settings,
  stored: (): string | null => localStorage.getItem(KEY),

  /** Starts all the updates at once, and gives the count that each of them made. */
  async increment(times: number): Promise<number[]> {
    const made: number[] = [];
    const once = () => settings.update((draft) => void made.push(++draft.count));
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
