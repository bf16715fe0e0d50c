// The options that the readers, writers and updaters of every format share.
import type { Issue } from "../core/error.ts";

/** Options for writing. */
export interface WriteOptions {
  /** Write every field, default or not: the effective configuration. */
  keepDefaults?: boolean;
  /** Spaces for each level of nesting. JSON is one line without it; YAML takes 2. */
  indent?: number;
}

/** Options for reading. */
export interface ReadOptions {
  /**
   * Overrides what every struct does with keys that it does not declare. Under `"ignore"`, a struct
   * that is defined to keep unknown keys still keeps them.
   */
  unknownKeys?: "ignore" | "reject";
  /** The longest input to accept, in characters or bytes as it is given. 64 MiB by default. */
  maxLength?: number;
  /**
   * Called for each issue in place of throwing. The bad entry is then read as if it were missing. A
   * syntax error, an exceeded limit and a bad root value still throw.
   */
  onIssue?: (issue: Issue) => void;
}

/** Options for updating a text. */
export interface UpdateOptions extends ReadOptions {
  /** Also remove keys whose value equals the default. Otherwise keys that the user wrote stay. */
  prune?: boolean;
  /** Also migrate every old key. Otherwise one is migrated only when its value changes. */
  migrate?: boolean;
}
