// Preferences in React, kept in localStorage and in step across tabs.
import { type ReactNode, useState, useSyncExternalStore } from "react";
import { defineStruct, type Infer } from "@defaulted/defaulted";
import { openSettings, storageLayer } from "@defaulted/defaulted/settings";

const Preferences = defineStruct({ dark: false, editor: defineStruct({ fontSize: 14 }) });

export const settings = await openSettings(Preferences, {
  layers: { user: storageLayer(localStorage, "preferences") },
  onIssue: console.warn,
  watch: true,
});

/** A section keeps its identity until it changes, so a component renders only for what it picks. */
function useSetting<T>(pick: (value: Infer<typeof Preferences>) => T): T {
  return useSyncExternalStore(settings.subscribe, () => pick(settings.value));
}

export function PreferencesForm(): ReactNode {
  const dark = useSetting((value) => value.dark);
  const editor = useSetting((value) => value.editor);
  const [problem, setProblem] = useState("");

  /** A write can fail, as when the storage is full. The settings then stay as they were. */
  function report(write: Promise<void>): void {
    write.then(() => setProblem(""), (error) => setProblem(error.message));
  }

  return (
    <form style={{ fontSize: editor.fontSize }}>
      <label>
        <input
          type="checkbox"
          checked={dark}
          onChange={() => report(settings.set({ dark: !dark }))}
        />
        Dark
      </label>
      <button
        type="button"
        onClick={() => report(settings.update((value) => value.editor.fontSize++))}
      >
        Larger
      </button>
      <button type="button" onClick={() => report(settings.unset("editor.fontSize"))}>
        Reset size
      </button>
      <p role="alert">{problem}</p>
    </form>
  );
}
