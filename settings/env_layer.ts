import type { Dict } from "../core/_objects.ts";
import { variableAt, type Variables } from "../serde/env/_variables.ts";
import { fromEnv } from "../serde/env/from_env.ts";
import { type Layer, toLayer } from "./layer.ts";

/**
 * A read-only layer of environment variables, which are named and read as by `fromEnv`.
 *
 * @example A variable sets a nested key
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { envLayer, openSettings } from "@defaulted/defaulted/settings";
 *
 * const Config = defineStruct({ editor: defineStruct({ fontSize: 14 }) });
 * const env = envLayer({ APP_EDITOR_FONT_SIZE: "18" }, { prefix: "APP_" });
 * const settings = await openSettings(Config, { layers: { env } });
 *
 * assert.equal(settings.value.editor.fontSize, 18);
 * assert.equal(settings.inspect("editor.fontSize").source, "APP_EDITOR_FONT_SIZE");
 * ```
 */
export function envLayer(variables: Variables, options?: { prefix?: string }): Layer {
  const prefix = options?.prefix ?? "";
  return toLayer({
    kind: "env",
    read: (overrides, options) => fromEnv(overrides, variables, { ...options, prefix }) as Dict,
    sourceAt: (overrides, path) => variableAt(overrides, variables, prefix, path),
  });
}
