/**
 * One problem in the data.
 *
 * @example Show a problem in a form
 * ```ts
 * import assert from "node:assert/strict";
 * import type { Issue } from "@defaulted/defaulted";
 *
 * const label = ({ path, message }: Issue): string => `${path.join(".")}: ${message}`;
 *
 * assert.equal(label({ path: ["tls", "port"], message: "unknown key" }), "tls.port: unknown key");
 * ```
 */
export interface Issue {
  /** The keys and indexes that lead to it, with keys spelt as the written form has them. */
  readonly path: (string | number)[];
  /** What was expected and what kind of thing was found. It never quotes a value. */
  readonly message: string;
  /**
   * What sort of problem it is, for code that must not depend on the wording. Every issue that this
   * library reports has it. Like an error's `message` it is not enumerable, so a spread drops it.
   */
  readonly kind?: "unknown-key" | "missing" | "invalid" | "duplicate" | "syntax" | "limit" | "io";
  /** Its line, counted from 1, in YAML, JSONC and TOML. */
  readonly line?: number;
  /** Its column, counted from 1, in YAML, JSONC and TOML. */
  readonly column?: number;
  /** Where it is from, if that is known: a file's path, a storage key or a variable's name. */
  readonly source?: string;
}

/** Shows a path as `$.server.hosts[0]`. */
export function showPath(path: Issue["path"]): string {
  return "$" + path
    .map((key) => /^(?!\d)[\w$]+$/.test(key as string) ? "." + key : `[${JSON.stringify(key)}]`)
    .join("");
}

/**
 * Thrown for data that cannot be read or written.
 *
 * @example List the problems
 * ```ts
 * import assert from "node:assert/strict";
 * import { DefaultedError, defineStruct, fromJson } from "@defaulted/defaulted";
 *
 * assert.throws(
 *   () => fromJson(defineStruct({ port: 80 }), '{"port":"eighty"}'),
 *   (error) => error instanceof DefaultedError && error.issues[0].path[0] === "port",
 * );
 * ```
 */
export class DefaultedError extends Error {
  /** Every problem that was found, up to 100. */
  declare readonly issues: readonly Issue[];

  /** Makes the error for a failed `action`, such as `"read JSON"`. */
  constructor(action: string, issues: readonly Issue[]) {
    super(
      `Cannot ${action}: ${issues.length} problem${issues[1] ? "s" : ""}` +
        issues.map(({ path, message }) => `\n  ${showPath(path)}: ${message}`).join(""),
      // An issue made from a thrown error has a `cause`, so it can serve as this error's options.
      issues.find((issue) => "cause" in issue) as ErrorOptions | undefined,
    );
    this.name = "DefaultedError";
    this.issues = issues;
  }
}
