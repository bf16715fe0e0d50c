import type { EnvLayer, TextLayer } from "./_layers.ts";

/**
 * One source of overrides, as `fileLayer`, `storageLayer` and `envLayer` make it. It does nothing
 * until it is given to `openSettings`.
 *
 * @example Choose a layer at run time
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { envLayer, type Layer, openSettings } from "@defaulted/defaulted/settings";
 *
 * const site: Layer = envLayer({ APP_PORT: "8080" }, { prefix: "APP_" });
 * const settings = await openSettings(defineStruct({ port: 80 }), { layers: { site } });
 *
 * assert.equal(settings.value.port, 8080);
 * ```
 */
export interface Layer {
  /** Tells a layer from a plain object of overrides. */
  readonly [Symbol.toStringTag]: "Layer";
}

export function toLayer(inside: TextLayer | EnvLayer): Layer {
  return { ...inside, [Symbol.toStringTag]: "Layer" };
}
