/**
 * State in a page: one value in `localStorage`, of which only what differs from the default is
 * stored. It is synchronous and small. For layers or files, see `@defaulted/defaulted/settings`.
 *
 * @example Follow a preference
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { persisted } from "@defaulted/defaulted/persisted";
 *
 * const prefs = persisted(defineStruct({ theme: "dark" }), "prefs");
 * const seen: string[] = [];
 * prefs.subscribe(() => seen.push(prefs.value.theme));
 * prefs.update((value) => {
 *   value.theme = "light";
 * });
 *
 * assert.deepEqual(seen, ["light"]);
 * ```
 *
 * @module
 */
export { type Persisted, persisted } from "./persisted.ts";
