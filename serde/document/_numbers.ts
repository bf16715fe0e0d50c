import { type Context, fail } from "../../core/_context.ts";
import type { Impl } from "../../core/_impl.ts";

/**
 * Gives `type` the number that a literal stands for. An integer comes as a bigint, and is never
 * rounded unless the type is `number()`.
 */
export function fitNumber(value: number | bigint, type: Impl, context: Context): unknown {
  if (typeof value === "number") return value;
  const near = Number(value);
  if (Number.isSafeInteger(near)) return near;
  // A double that prints as these digits is what a writer meant by them.
  const survives = String(near) === String(value);
  if (type.kind === "bigint" && !(context.exact && survives)) return value;
  if (survives || type.kind === "integer" || type.kind === "number" && !context.exact) return near;
  return fail(context, "this integer is too large to be exact; quote it, or declare a bigint()");
}
