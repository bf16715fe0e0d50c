// How every reader and writer starts and ends.
import { begin, finish } from "../core/_context.ts";
import { checkChoice } from "../core/_definition.ts";
import type { Reading, Writing } from "../core/_impl.ts";
import { refuseMisspelt } from "../core/_suggest.ts";
import type { ReadOptions, WriteOptions } from "./_options.ts";

/** Which values a format can hold natively, such as `NaN` and dates. */
export type Abilities = Pick<Writing, "nonFinite" | "dates" | "bigints" | "lacksNull">;

export function beginWriting(action: string, options?: WriteOptions, format?: Abilities): Writing {
  refuseMisspelt(action, options, ["keepDefaults", "indent"]);
  const context: Writing = begin(action, format);
  context.keepDefaults = options?.keepDefaults;
  context.isOutput = true;
  return context;
}

/** Checks the user's `options` and makes a context. Members of `format` override those options. */
export function beginReading(
  action: string,
  options?: ReadOptions,
  format?: Partial<Reading>,
): Reading & ReadOptions {
  if (!options) return begin(action, format);
  refuseMisspelt(action, options, ["unknownKeys", "maxLength", "onIssue"]);
  // Only the known options are copied: an unrelated one named `path` would replace the context's.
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

/**
 * Throws if the read has failed. Otherwise calls `onIssue` for each skipped entry, and returns
 * `value`.
 */
export function finishReading<T>(context: Reading & ReadOptions, value: T): T {
  finish(context, value);
  context.recovered?.forEach(({ issues }) => issues.forEach((issue) => context.onIssue!(issue)));
  return value;
}
