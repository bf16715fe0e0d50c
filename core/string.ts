import { refuseDefault } from "./_definition.ts";
import { scalar } from "./_scalar.ts";
import type { Type } from "./type.ts";

/**
 * A string. Its default is `""`.
 *
 * @example Only the empty string is default
 * ```ts
 * import assert from "node:assert/strict";
 * import { string } from "@defaulted/defaulted";
 *
 * assert(string().isDefaulted(""));
 * assert(!string().isDefaulted(" "));
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function string(): Type<string> {
  refuseDefault("string", arguments);
  return scalar("") as Type<string>;
}
