/**
 * A settings file as a layer for `openSettings`, on Node, Deno and Bun.
 *
 * @example The user's file, under the project's
 * ```ts
 * import { fileLayer } from "@defaulted/defaulted/settings-file";
 *
 * const layers = { user: fileLayer("/home/me/.config/app.yaml"), project: fileLayer("app.toml") };
 * ```
 *
 * @module
 */
export { fileLayer } from "./file_layer.ts";
