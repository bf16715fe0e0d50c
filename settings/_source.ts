// The kinds of layer, as the store sees them.
import type { Path } from "../core/_context.ts";
import type { Impl } from "../core/_impl.ts";
import type { Dict } from "../core/_objects.ts";
import type { Issue } from "../core/error.ts";
import type { ReadOptions } from "../serde/_options.ts";
import type { Lower } from "../serde/env/_lower_layers.ts";
import type { TextLayer } from "./_text_layer.ts";

/** It brings its own code, so that a program without one has none of that. */
export interface EnvLayer {
  kind: "env";
  read(overrides: Impl, unknownKeys: ReadOptions["unknownKeys"]): EnvRead;
}

/** What the variables held when they were read. */
export interface EnvRead {
  overrides: Dict;
  issues: Issue[];
  /** Of variables that set nothing, and look like a mistake. They never make anything fail. */
  nearMisses: Issue[];
  /** The name of the variable that sets a written path. */
  sourceAt(path: Path): string | undefined;
  /** The variables that set a key of a lower layer's enum or union, with the written paths of both. */
  keysInside: { source: string; path: Path; holder: Path }[];
  /** Reads the same variables over these lower layers. It is missing where those cannot matter. */
  over?(lower: Lower): EnvRead;
}

export interface ObjectLayer {
  kind: "object";
  overrides: Dict;
}

export type Source = TextLayer | EnvLayer | ObjectLayer;
