import type { TextLayer } from "./_text_layer.ts";

/** One source of overrides, as `fileLayer`, `storageLayer` and `envLayer` make it. */
export interface Layer {
  /** Tells a layer from a plain object of overrides. */
  readonly [Symbol.toStringTag]: "Layer";
}

export function toLayer(inside: TextLayer): Layer {
  return { ...inside, [Symbol.toStringTag]: "Layer" };
}
