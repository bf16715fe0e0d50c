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
   * Overrides what every struct does with keys that it does not declare. A struct that keeps them
   * still does under `"ignore"`.
   */
  unknownKeys?: "ignore" | "reject";
  /** The longest input that is read, in its own characters or bytes. 64 MiB unless given. */
  maxLength?: number;
  /**
   * Is told of each bad entry, which then counts as missing and fails nothing else. A syntax error,
   * a limit and a bad root still throw.
   */
  onIssue?: (issue: Issue) => void;
}

/** Options for updating a text. */
export interface UpdateOptions extends ReadOptions {
  /** Also remove the keys that repeat their default, which otherwise stay as the user pinned them. */
  prune?: boolean;
  /** Also move every old key that a migration names, which otherwise stays until its setting changes. */
  migrate?: boolean;
}
