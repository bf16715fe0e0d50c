// No library says whether a default is a constant or a function, so that shows only in its values.
import { classOf, isPlain } from "../../../core/_objects.ts";
import { looksSame } from "./_content.ts";

/** How often a default is asked for, to see whether it changes. */
export const SAMPLES = 16;

/**
 * A clock may not tick between samples, and `default(Date.now())` changes from run to run only. So
 * the time is told by its value.
 */
export function looksLikeNow(value: unknown): boolean {
  const now = new Date();
  const isNear = (time: number): boolean => Math.abs(time - +now) < 32 * 864e5;
  if (typeof value === "number" || typeof value === "bigint" || classOf(value) === "Date") {
    const number = Number(value);
    return isNear(number) || isNear(number * 1000) || number === now.getFullYear();
  }
  if (isPlain(value) || Array.isArray(value)) return Object.values(value).some(looksLikeNow);
  if (typeof value !== "string") return false;
  return value.includes(String(now.getFullYear())) || isNear(Date.parse(value)) ||
    looksLikeNow(+value) || isNear(parseInt(value, 36));
}

/** Whether a later read may get another default from `make`. Such a one is never left out. */
export function isChanging(make: () => unknown): boolean {
  const first = make();
  return looksLikeNow(first) ||
    Array.from({ length: SAMPLES }, make).some((sample) => !looksSame(sample, first));
}
