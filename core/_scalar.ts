// The types of strings, numbers, booleans and bigints.
import { type Context, expected } from "./_context.ts";
import type { Behaviour, Impl, Writing } from "./_impl.ts";
import { same } from "./_objects.ts";

/** A primitive used as a field, as in `{ port: 80 }`: it gives both the type and the default. */
export type BareValue = string | number | boolean | bigint;

export const TOO_LARGE = "one too large to be exact; declare it as bigint()";

function checkString(value: unknown, context: Context): unknown {
  return typeof value === "string" ? value : expected(context, "a string", value);
}

function checkBoolean(value: unknown, context: Context): unknown {
  return typeof value === "boolean" ? value : expected(context, "a boolean", value);
}

/** If the format has no `NaN` or infinities, they are written as strings such as `"NaN"`. */
function encodeNumber(value: unknown, context: Writing): unknown {
  if (typeof value !== "number") return expected(context, "a number", value);
  return Number.isFinite(value) || context.nonFinite ? value : String(value);
}

function decodeNumber(data: unknown, context: Context): unknown {
  if (typeof data === "number") return data;
  const isSpeltOut = data === "NaN" || data === "Infinity" || data === "-Infinity";
  return isSpeltOut ? Number(data) : expected(context, "a number", data);
}

function encodeBigint(value: unknown, context: Writing): unknown {
  if (typeof value !== "bigint") return expected(context, "a bigint", value);
  return context.bigints ? value : String(value);
}

function decodeBigint(data: unknown, context: Context): unknown {
  // A number past the safe range is refused, since the parser may have rounded it.
  const isExact = typeof data === "bigint" || Number.isSafeInteger(data) ||
    typeof data === "string" && /^-?\d+$/.test(data);
  return isExact
    ? BigInt(data as string)
    : expected(context, "a decimal string or a safe integer", data);
}

const SCALARS = {
  string: { encode: checkString, decode: checkString },
  boolean: { encode: checkBoolean, decode: checkBoolean },
  number: { encode: encodeNumber, decode: decodeNumber },
  bigint: { encode: encodeBigint, decode: decodeBigint },
};

export function isBareValue(value: unknown): value is BareValue {
  return (typeof value) in SCALARS;
}

/** The members that make the primitive `preset` the default of a type. */
export function presetTo(preset: unknown): Pick<Behaviour, "preset" | "default" | "isDefaulted"> {
  return { preset, default: () => preset, isDefaulted: (value) => same(value, preset) };
}

/**
 * The type of `preset`, with `preset` as its default: `scalar(80)` is a number that defaults to 80.
 */
export function scalar(preset: BareValue): Impl {
  const kind = typeof preset as keyof typeof SCALARS;
  return { kind, ...presetTo(preset), ...SCALARS[kind] };
}
