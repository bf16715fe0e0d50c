// Keeps what was typed across a reload, in the browser tab's own storage.
import { fromJson, toJson, type Type } from "@defaulted/defaulted";

const unsaved = new Set<string>();

export function restore<T>(type: Type<T>, key: string): T {
  try {
    return fromJson(type, sessionStorage.getItem(key) ?? "{}", { onIssue: console.warn });
  } catch (error) {
    console.warn(error);
    return type.default();
  }
}

/** Where the storage is full or forbidden, the browser asks before the page is left. */
export function save<T>(type: Type<T>, key: string, value: T): void {
  try {
    sessionStorage.setItem(key, toJson(type, value));
    unsaved.delete(key);
  } catch {
    unsaved.add(key);
  }
  globalThis.onbeforeunload = unsaved.size ? (event) => event.preventDefault() : null;
}
