// How every reader and writer starts and ends.
import { begin, finish } from "../core/_context.ts";
import { checkChoice } from "../core/_definition.ts";
import type { Reading, Writing } from "../core/_impl.ts";
import { refuseMisspelt } from "../core/_suggest.ts";
import type { ReadOptions, WriteOptions } from "./_options.ts";

/** What a format has of its own, or lacks. */
export type Abilities = Pick<Writing, "nonFinite" | "dates" | "bigints" | "lacksNull">;

export function beginWriting(action: string, options?: WriteOptions, format?: Abilities): Writing {
  refuseMisspelt(action, options, ["keepDefaults", "indent"]);
  const context: Writing = begin(action, format);
  context.keepDefaults = options?.keepDefaults;
  return context;
}

/** `format` is what the format adds to the user's `options`, and it goes before them. */
export function beginReading(
  action: string,
  options?: ReadOptions,
  format?: Partial<Reading>,
): Reading & ReadOptions {
  if (!options) return begin(action, format);
  refuseMisspelt(action, options, ["unknownKeys", "maxLength", "onIssue"]);
  // The others may be meant for another function, and one named `path` must not replace ours.
  const { unknownKeys, maxLength, onIssue } = options;
  checkChoice(action, "unknownKeys", unknownKeys, ["ignore", "reject"]);
  return begin(action, {
    unknownKeys,
    maxLength,
    onIssue,
    recovered: onIssue ? [] : undefined,
    ...format,
  });
}

/** Returns `value`, having told `onIssue` what was left out of it, unless there were worse problems. */
export function finishReading<T>(context: Reading & ReadOptions, value: T): T {
  finish(context, value);
  context.recovered?.forEach(({ issues }) => issues.forEach((issue) => context.onIssue!(issue)));
  return value;
}
