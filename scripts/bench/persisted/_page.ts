/// <reference lib="dom" />
// The script of the page: the same 40 settings in `persisted` and in zustand, over `localStorage`.
import { persist } from "zustand/middleware";
import { createStore } from "zustand/vanilla";
import { array, defineStruct, string, type Type } from "@defaulted/defaulted";
import { persisted } from "@defaulted/defaulted/persisted";
import { type Defaults, isSection, MAIN, mapValues } from "../_shapes.ts";

function structOf(defaults: Defaults): unknown {
  return defineStruct(
    mapValues(
      defaults,
      (x) => isSection(x) ? structOf(x) : Array.isArray(x) ? array(string()) : x,
    ) as never,
  );
}
const Main = structOf(MAIN) as Type<typeof MAIN>;

const prefs = persisted(Main, "persisted");
const store = createStore(persist(() => MAIN, { name: "zustand" }));

// With the font size, four settings differ from their defaults.
prefs.update((value) => {
  value.server.port = 80;
  value.log.level = "warn";
  value.locale = "fr";
});
store.setState(({ server, log }) => ({
  server: { ...server, port: 80 },
  log: { ...log, level: "warn" },
  locale: "fr",
}));

const heard = { persisted: 0, zustand: 0 };
prefs.subscribe(() => heard.persisted++);
store.subscribe(() => heard.zustand++);

const CHANGES = {
  persisted: () => prefs.update((value) => void value.editor.fontSize++),
  zustand: () =>
    store.setState(({ editor }) => ({ editor: { ...editor, fontSize: editor.fontSize + 1 } })),
};

const bench = {
  /** The nanoseconds of one change, in each round. The two take turns, so a drift meets both alike. */
  async race(
    rounds: number,
    calls: number,
    pauses: boolean,
  ): Promise<Record<keyof typeof CHANGES, number[]>> {
    const times = { zustand: [] as number[], persisted: [] as number[] };
    while (rounds--) {
      for (const name of ["zustand", "persisted"] as const) {
        // The browser catches up with the last round's writes, as it would between two clicks.
        if (pauses) await new Promise((resolve) => setTimeout(resolve));
        const start = performance.now();
        for (let count = 0; count < calls; count++) CHANGES[name]();
        times[name].push((performance.now() - start) / calls * 1e6);
      }
    }
    return times;
  },

  /** What each has stored, and how often it has called its listener. */
  outcome: () => ({
    persisted: [persisted(Main, "persisted").value, heard.persisted],
    zustand: [JSON.parse(localStorage.getItem("zustand")!).state, heard.zustand],
  }),
};

export type Bench = typeof bench;
Object.assign(globalThis, { bench });
