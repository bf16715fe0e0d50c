// Marks a type as secret, and finds the secrets in written data.
import type { Impl } from "../core/_impl.ts";
import { unwrap } from "../core/_wrappers.ts";
import { fieldType } from "./_attributes.ts";

/** `type`, as `field(type, { secret: true })` would give it. */
export function secret(type: Impl): Impl {
  return type.kind === "field"
    ? fieldType(type.inner, type.base, { ...type.options, secret: true })
    : fieldType(type, type, { secret: true });
}

/** Whether `type` is secret as a whole: it has the option, or a type that it wraps has. */
export function isSecret(type: Impl): boolean {
  if (type.kind === "field" && type.options.secret) return true;
  const inner = "inner" in type ? type.inner : unwrap(type);
  return !!inner && isSecret(inner);
}
