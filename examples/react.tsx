// Preferences in React: kept in localStorage, in step across tabs, and safe to render on a server.
/// <reference lib="dom" />
import { type ReactNode, useSyncExternalStore } from "react";
import { defineStruct, type Issue } from "@defaulted/defaulted";
import { persisted } from "@defaulted/defaulted/persisted";

const Preferences = defineStruct({ name: "", editor: { fontSize: 14, wrap: true } });

export const prefs = persisted(Preferences, "prefs");

/**
 * A section keeps its identity until it changes, so a component renders only for what it picks. A
 * server renders the defaults, and so does hydration. React then shows what is stored.
 */
function usePreference<T>(pick: (value: typeof prefs.value) => T): T {
  return useSyncExternalStore(prefs.subscribe, () => pick(prefs.value), () => pick(prefs.default));
}

const NO_ISSUES: readonly Issue[] = [];

export function PreferencesForm(): ReactNode {
  const name = usePreference((value) => value.name);
  const editor = usePreference((value) => value.editor);
  // Where the storage is blocked or full, the form still works, and these say why nothing is saved.
  const issues = useSyncExternalStore(prefs.subscribe, () => prefs.issues, () => NO_ISSUES);

  return (
    <fieldset>
      <label>
        Name
        <input
          value={name}
          onChange={({ target }) => prefs.update((value) => value.name = target.value)}
        />
      </label>
      <label>
        Font size
        <input
          type="range"
          min={8}
          max={32}
          value={editor.fontSize}
          onChange={({ target }) => prefs.update((value) => value.editor.fontSize = +target.value)}
        />
      </label>
      <label>
        <input
          type="checkbox"
          checked={editor.wrap}
          onChange={({ target }) => prefs.update((value) => value.editor.wrap = target.checked)}
        />
        Wrap lines
      </label>
      <button type="button" onClick={prefs.reset}>Reset</button>
      <output style={{ display: "block", fontSize: editor.fontSize }}>Hello, {name}</output>
      <p role="alert">
        {issues.map(({ path, message }) => [...path, message].join(": ")).join("\n")}
      </p>
    </fieldset>
  );
}
