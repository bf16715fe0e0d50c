import type { Dict } from "../../../core/_objects.ts";
import type { Schema } from "../_refs.ts";

export type Side = "input" | "output";

/** What Standard JSON Schema leaves unsaid, and each library tells in a way of its own. */
export interface Vendor {
  /** Makes the conversion refuse an input that no file can hold, and pass over all else. */
  options?(side: Side): Dict;
  /** Whether a result may be other than its input with the defaults. Asked after the conversion. */
  transforms?(): boolean;
  /** Whether it drops the keys that `input` does not declare, though its output does not show so. */
  strips?(input: Schema): boolean;
  /** Whether a `refusal` comes with the value that it would give but for its refinements. */
  hasValue?(refusal: Dict): boolean;
  /** What it would make of `input` but for its refinements, where that can be had. */
  unrefined?(input: unknown): { value: unknown } | undefined;
  /** Whether its parser would give `value` as it is, but for its refinements. */
  leavesAlone?(value: unknown): boolean;
  /** Its JSON Schema lacks the defaults that it fills in. */
  hidesDefaults?: boolean;
  /** Its transforms have a way back, though the standard gives no access to that. */
  isTwoWay?: boolean;
}

/** A keyword of our own, for a place where the library takes anything. */
export const FALLS_BACK = "x-falls-back";
