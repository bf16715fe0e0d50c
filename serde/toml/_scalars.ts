import { type Context, fail } from "../../core/_context.ts";
import type { Node } from "../document/_node.ts";

// A pattern that repeats a group would use stack in proportion to the digits.
const INTEGER = /^([+-]?(0|[1-9][\d_]*)|0x[\da-fA-F][\da-fA-F_]*|0o[0-7][0-7_]*|0b[01][01_]*)$/;
const FLOAT = /^[+-]?((0|[1-9][\d_]*)(\.\d[\d_]*)?([eE][+-]?\d[\d_]*)?|inf|nan)$/;
const STRAY_UNDERSCORE = /^0x.*_(_|$)|^(?!0x).*_(\D|$)/;
const DAY = /^(\d{4})-(\d\d)-(\d\d)$/;
const TIME = /^([01]\d|2[0-3]):[0-5]\d(:([0-5]\d|60)(\.\d+)?)?$/;
const ZONE = /([Zz]|[+-]([01]\d|2[0-3]):[0-5]\d)$/;

function isDay(text: string): boolean {
  const [, year, month, day] = DAY.exec(text)?.map(Number) ?? [];
  // The calendar repeats every 400 years, and `Date.UTC` takes a year below 100 for another.
  return new Date(Date.UTC(2000 + year % 400, month - 1, day)).getUTCMonth() === month - 1;
}

function isDateOrTime(text: string): boolean {
  if (text[4] !== "-") return TIME.test(text);
  return isDay(text.slice(0, 10)) &&
    (text.length === 10 || "Tt ".includes(text[10]) && TIME.test(text.slice(11).replace(ZONE, "")));
}

/** What a value without quotes is, if it is anything. `"date"` stands for times too. */
export function kindOfBare(text: string): "boolean" | "integer" | "float" | "date" | undefined {
  if (text === "true" || text === "false") return "boolean";
  if (text.includes("_") && STRAY_UNDERSCORE.test(text)) return;
  if (INTEGER.test(text)) return "integer";
  if (FLOAT.test(text)) return "float";
  if (isDateOrTime(text)) return "date";
}

/** Why a word is no value, and what its writer may have meant. */
export function problemOfBare(text: string): string {
  if (!text) return "expected a value";
  if (/^(true|false|yes|no|on|off)$/i.test(text)) {
    return "a boolean is true or false, in lower case; text needs quotes";
  }
  if (/^[+-]?(nan|inf|infinity)$/i.test(text)) {
    return "these numbers are nan and inf, in lower case; text needs quotes";
  }
  if (/^(null|nil|none)$/i.test(text)) return "there is no null; leave the key out";
  if (/^(\d{4}-\d\d?-|\d\d?:\d)/.test(text)) {
    return "a malformed date or time, or one that does not exist; text needs quotes";
  }
  if (/^[+-]?0\d+$/.test(text)) {
    return "a leading zero; octal starts with 0o, and text needs quotes";
  }
  return /^[\d+.-]/.test(text) ? "a malformed number; text needs quotes" : "text needs quotes";
}

/** The data of a scalar, which says its own type. A date or a time is its text. */
export function resolveScalar({ text, quote }: Node, _type: unknown, context: Context): unknown {
  if (quote) return text;
  const kind = kindOfBare(text);
  if (kind === "date") return text;
  if (kind === "boolean") return text === "true";
  const digits = text.includes("_") ? text.replaceAll("_", "") : text;
  if (kind === "integer") {
    // An integer has no negative zero.
    return digits.length < 16 ? Number(digits) + 0 : BigInt(digits);
  }
  if (digits.endsWith("inf")) return digits[0] === "-" ? -Infinity : Infinity;
  const value = Number(digits);
  return Math.abs(value) === Infinity ? fail(context, "this number is too large") : value;
}
