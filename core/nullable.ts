import { asImpl, refuseDefault } from "./_definition.ts";
import { maybe } from "./_maybe.ts";
import type { Type } from "./type.ts";

/**
 * A value that may be `null`, which is its default.
 *
 * @example A present zero is not default
 * ```ts
 * import assert from "node:assert/strict";
 * import { nullable, number } from "@defaulted/defaulted";
 *
 * assert(nullable(number()).isDefaulted(null));
 * assert(!nullable(number()).isDefaulted(0));
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function nullable<T>(inner: Type<T>): Type<T | null> {
  refuseDefault("nullable", arguments, "type");
  return maybe(asImpl(inner), null) as Type<T | null>;
}
