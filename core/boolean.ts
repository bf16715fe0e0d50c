import { refuseDefault } from "./_definition.ts";
import { scalar } from "./_scalar.ts";
import type { Type } from "./type.ts";

/**
 * A boolean. Its default is `false`.
 *
 * @example Only `false` is default
 * ```ts
 * import assert from "node:assert/strict";
 * import { boolean } from "@defaulted/defaulted";
 *
 * assert(boolean().isDefaulted(false));
 * assert(!boolean().isDefaulted(true));
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function boolean(): Type<boolean> {
  refuseDefault("boolean", arguments);
  return scalar(false) as Type<boolean>;
}
