// The kinds of layer, as the store sees them.
import type { Path } from "../core/_context.ts";
import type { Impl } from "../core/_impl.ts";
import type { Dict } from "../core/_objects.ts";
import type { Issue } from "../core/error.ts";
import type { Child } from "../derive/_written.ts";
import type { ReadOptions } from "../serde/_options.ts";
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
  /** The written paths of the lower layers' enums and unions in which a variable sets a key. */
  holders: Path[];
  /**
   * An issue for each such variable that a higher layer would save by going from `before` to
   * `after`, as `update` sets an enum whole, with all that it had from below.
   */
  savedBy(before: Dict, after: Dict): Issue[];
  /**
   * Reads the same variables over lower layers, given their `merged` overrides and the `whole` value
   * that those come to. It is missing where lower layers cannot matter.
   */
  over?(merged: Dict, whole: Child): EnvRead;
}

export interface ObjectLayer {
  kind: "object";
  overrides: Dict;
}

export type Source = TextLayer | EnvLayer | ObjectLayer;
