import { type Context, expected } from "./_context.ts";
import type { Impl } from "./_impl.ts";
import { same } from "./_objects.ts";

/**
 * The type of the primitives that are `typeof preset`, with `preset` as its default. It is also
 * what a bare value in a struct stands for.
 */
export function scalar(preset: string | number | boolean | bigint): Impl {
  const kind = typeof preset;
  const check = (value: unknown, context: Context): unknown =>
    // deno-lint-ignore valid-typeof
    typeof value === kind ? value : expected(context, "a " + kind, value);
  return {
    kind,
    preset,
    default: () => preset,
    isDefaulted: (value) => same(value, preset),
    // JSON has no bigint, NaN or infinity, so those travel as strings.
    encode: (value, context) =>
      kind === "bigint" || kind === "number" && !(context.nonFinite || Number.isFinite(value))
        ? check(value, context)?.toString()
        : check(value, context),
    decode(data, context) {
      if (kind === "bigint") {
        // A larger number may have been rounded on its way here.
        const exact = typeof data === "bigint" || Number.isSafeInteger(data) ||
          typeof data === "string" && /^-?\d+$/.test(data);
        return exact
          ? BigInt(data as string)
          : expected(context, "a decimal string or a safe integer", data);
      }
      return kind === "number" && typeof data === "string" && /^(NaN|-?Infinity)$/.test(data)
        ? +data
        : check(data, context);
    },
  };
}
