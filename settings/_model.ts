import type { Impl } from "../core/_impl.ts";
import type { ReadOptions } from "../serde/_options.ts";
import type { Place } from "./_place.ts";

/** What stays the same for as long as a store is open. */
export interface Model {
  /** The settings type. */
  root: Place;
  /** The type of one layer. */
  overrides: Impl;
  unknownKeys: ReadOptions["unknownKeys"];
  /** The values that `generate` has made, by their keys, so that each is made once. */
  generated: Map<string, unknown>;
}
