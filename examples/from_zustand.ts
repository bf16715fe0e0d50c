// Moves from zustand's persist to `persisted`: keeps what the user chose, and lets go of the defaults
// that zustand saved beside it.
/// <reference lib="dom" />
import { defineEnum, defineStruct, restoreDefaults } from "@defaulted/defaulted";
import { persisted } from "@defaulted/defaulted/persisted";

const Preferences = defineStruct({
  theme: defineEnum(["light", "dark"], { default: "dark" }),
  editor: { fontSize: 14, wrap: true },
});

export const prefs = persisted(Preferences, "prefs");

try {
  // zustand's entry stays as it is, with any key that cannot be moved. So a mark says that it has
  // been moved, or it would come back after a `reset()`.
  const old = globalThis.document && localStorage.getItem("preferences");
  if (old && !localStorage.getItem("preferences.moved")) {
    const state = restoreDefaults(Preferences, JSON.parse(old).state, { onIssue: console.warn });
    if (!localStorage.getItem("prefs")) prefs.update((value) => Object.assign(value, state));
    // With a full storage the change is only in memory, and the next visit tries again.
    const isSaved = prefs.issues.every(({ kind }) => kind !== "io");
    if (isSaved) localStorage.setItem("preferences.moved", "yes");
  }
} catch (error) {
  console.warn(error); // The storage is blocked, or zustand's entry is not JSON.
}
