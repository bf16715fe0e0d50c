import { type Context, expected, fail } from "../core/_context.ts";
import { refuseDefault } from "../core/_definition.ts";
import type { Impl } from "../core/_impl.ts";
import { classOf } from "../core/_objects.ts";
import type { Type } from "../core/type.ts";

const ISO =
  /^((?:\d{4}|[+-]\d{6})-\d\d-(\d\d))(?:[Tt ](\d\d:\d\d)(?:(:\d\d)(?:[.,](\d+))?)? ?([Zz]|[+-]\d\d(?::?\d\d)?)?)?$/;

function timeOf(value: unknown): number {
  return classOf(value) === "Date" ? (value as Date).getTime() : NaN;
}

/**
 * Parses ISO 8601 strictly. `Date.parse` accepts other formats too, and turns 30 February into
 * March.
 */
function parse(text: string, context: Context): Date | undefined {
  const [, day, dayOfMonth, minutes, seconds = ":00", fraction = "", zone] = ISO.exec(text) ?? [];
  if (!day) return fail(context, "expected an ISO 8601 date, found another string");
  if (minutes && !zone) return fail(context, 'a time needs a zone, such as "Z" or "+01:00"');
  const digits = (zone ?? "Z").toUpperCase().replace(":", "");
  const offset = digits === "Z" ? digits : `${digits.slice(0, 3)}:${digits.slice(3) || "00"}`;
  const milliseconds = fraction.padEnd(3, "0").slice(0, 3);
  const value = new Date(`${day}T${minutes ?? "00:00"}${seconds}.${milliseconds}${offset}`);
  return isNaN(+value) || new Date(`${day}T00:00Z`).getUTCDate() !== +dayOfMonth
    ? fail(context, "expected an ISO 8601 date, found a day or time that does not exist")
    : value;
}

/**
 * A `Date`, written in ISO 8601. Its default is the epoch. A date alone is read as UTC, and a time
 * without a zone is an error.
 *
 * @example A date alone is UTC
 * ```ts
 * import assert from "node:assert/strict";
 * import { date, fromJson } from "@defaulted/defaulted";
 *
 * assert.deepEqual(fromJson(date(), '"2026-01-31"'), new Date(Date.UTC(2026, 0, 31)));
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function date(): Type<Date> {
  refuseDefault("date", arguments);
  const type: Impl = {
    kind: "date",
    default: () => new Date(0),
    isDefaulted: (value) => timeOf(value) === 0,
    equals: (a, b) => timeOf(a) === timeOf(b),
    encode(value, context) {
      if (classOf(value) !== "Date") return expected(context, "a date", value);
      if (isNaN(timeOf(value))) return fail(context, "expected a valid date, found an invalid one");
      const copy = new Date(timeOf(value));
      return context.dates ? copy : copy.toISOString();
    },
    decode(data, context) {
      // Some parsers return `Date` objects. For a TOML date-time without a zone, the parser's
      // `toISOString` leaves the zone out, so `parse` refuses it.
      if (!isNaN(timeOf(data))) data = (data as Date).toISOString();
      return typeof data === "string"
        ? parse(data, context)
        : expected(context, "an ISO 8601 date", data);
    },
  };
  return type as Type<Date>;
}
