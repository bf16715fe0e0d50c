import type { Dict } from "../../../core/_objects.ts";
import type { Issue } from "../../../core/error.ts";
import type { Schema } from "../_refs.ts";

export type Side = "input" | "output";

/** An input that has the right shape, and that the library has refused. */
export interface Refused {
  input: unknown;
  /** The input with the defaults of the JSON Schema. */
  filled: unknown;
  issues: Issue[];
  /** Somewhere in the schema, a transform gives another type than it takes. */
  changesType: boolean;
}

/** What Standard JSON Schema leaves unsaid, and each library tells in a way of its own. */
export interface Vendor {
  /** Makes the conversion refuse an input that no file can hold, and pass over all else. */
  options?(side: Side): Dict;
  /** A better JSON Schema of its input than the `standard` one, if it has one. */
  betterInput?(standard: Dict): Dict | undefined;
  /** Whether a result may be other than its input with the defaults. Asked after the conversion. */
  transforms?(): boolean;
  /** Whether it drops the keys that `input` does not declare, though its output does not show so. */
  strips?(input: Schema): boolean;
  /** Whether a `refusal` comes with the value that it would give but for its refinements. */
  hasValue?(refusal: Dict): boolean;
  /** What it would make of the `input` but for its refinements, where that can be had. */
  unrefined?(refused: Refused): { value: unknown } | undefined;
  /** How to give a section the default `{}`, for the error where one is missing. */
  emptyDefault?: string;
  /** Whether its parser would give `value` as it is, but for its refinements. */
  leavesAlone?(value: unknown): boolean;
  /** Its JSON Schema lacks the defaults that it fills in. */
  hidesDefaults?: boolean;
  /** Its transforms have a way back, though the standard gives no access to that. */
  isTwoWay?: boolean;
}

/** A keyword of our own, for a place where the library takes anything. */
export const FALLS_BACK = "x-falls-back";
