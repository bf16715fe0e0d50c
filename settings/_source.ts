// The kinds of layer, as the store sees them.
import type { Path } from "../core/_context.ts";
import type { Impl } from "../core/_impl.ts";
import type { Dict } from "../core/_objects.ts";
import type { ReadOptions } from "../serde/_options.ts";
import type { TextLayer } from "./_text_layer.ts";

/** It brings its own code, so that a program without one has none of that. */
export interface EnvLayer {
  kind: "env";
  read(overrides: Impl, options: ReadOptions): Dict;
  /** The name of the variable that sets a written path. */
  sourceAt(overrides: Impl, path: Path): string | undefined;
}

export interface ObjectLayer {
  kind: "object";
  overrides: Dict;
}

export type Source = TextLayer | EnvLayer | ObjectLayer;
