/**
 * A store that keeps a program's settings in layers, and saves only what was set. Files are in
 * `@defaulted/defaulted/settings-file`; all of this runs in browsers too.
 *
 * @example Where a value comes from
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { envLayer, openSettings } from "@defaulted/defaulted/settings";
 *
 * const settings = await openSettings(defineStruct({ host: "localhost", port: 80 }), {
 *   layers: { env: envLayer({ APP_PORT: "8080" }, { prefix: "APP_" }) },
 * });
 *
 * assert.deepEqual(settings.value, { host: "localhost", port: 8080 });
 * assert.equal(settings.inspect("port").origin, "env");
 * ```
 *
 * @module
 */
export { customLayer } from "./custom_layer.ts";
export { envLayer } from "./env_layer.ts";
export type { Layer } from "./layer.ts";
export { openSettings } from "./open_settings.ts";
export { openSettingsSync } from "./open_settings_sync.ts";
export type { AsyncSettings, Settings, SyncSettings } from "./settings.ts";
export { storageLayer } from "./storage_layer.ts";
