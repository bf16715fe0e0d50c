// How every reader and writer starts, and how it ends: with a value, or with its issues.
import { begin, finish, MAX_ISSUES } from "../core/_context.ts";
import { checkChoice } from "../core/_definition.ts";
import type { Reading, Writing } from "../core/_impl.ts";
import { copyIssue, type Hidden } from "../core/_issue.ts";
import { refuseMisspelt } from "../core/_suggest.ts";
import { DefaultedError, type Issue } from "../core/error.ts";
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

/**
 * An error whose message also has each issue's line and column, and its source unless `action`
 * already names that. `DefaultedError` does not do this itself, to keep a JSON-only bundle small.
 */
export function locatedError(action: string, all: readonly Issue[]): DefaultedError {
  const issues = all.slice(0, MAX_ISSUES);
  const shown = issues.map((issue: Issue & Hidden) => {
    const { message, source = "", line, column } = issue;
    const isNamed = issue.namesSource || action.endsWith(source);
    const where = [!isNamed && source, line && `line ${line}, column ${column}`].filter(Boolean);
    return where.length ? copyIssue(issue, { message: `${message} (${where.join(", ")})` }) : issue;
  });
  return Object.assign(new DefaultedError(action, shown), { issues });
}

/**
 * Keeps the first issue at each path. A number that is too large, say, is reported by the format
 * and then again by its type as missing, and only the first issue gives the cause.
 */
export function firstAtEachPath(issues: readonly Issue[]): Issue[] {
  if (issues.length < 2) return [...issues];
  const seen = new Set<string>();
  return issues.filter(({ path }) => {
    const place = JSON.stringify(path);
    return !seen.has(place) && seen.add(place);
  });
}
