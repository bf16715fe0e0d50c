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
}

/** Options for updating a text. */
export interface UpdateOptions extends ReadOptions {
  /** Also remove the keys that repeat their default, which otherwise stay as the user pinned them. */
  prune?: boolean;
}
