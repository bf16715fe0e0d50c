// The state of planning one update. It also holds the planning functions, so that `_plan.ts` and
// `_plan_keys.ts` can call each other without a circular import.
import type { Writing } from "../../core/_impl.ts";
import type { Child } from "../../derive/_written.ts";
import type { Identities } from "../matching/_identities.ts";
import type { Unmatched } from "../matching/_moved_entries.ts";
import type { Node } from "./_node.ts";
import type { SourceEntry } from "./_source_entry.ts";
import type { Patch, Remove } from "./_patch.ts";

export interface Planner {
  identities: Identities<SourceEntry>;
  /** The context for writing new values. Its `keepDefaults` is on inside a union. */
  context: Writing;
  /** Also remove the entries that the text sets to their default. */
  prune?: boolean;
  /**
   * Set for the second attempt, after the smallest edit did not read back as the value. Unions, enums
   * and transformed values are then rewritten whole, unless they have hidden keys.
   */
  coarse: boolean;
  /**
   * For each mapping, the keys whose values a migration takes from an old key that is still in the
   * text.
   */
  migrated: Map<Node, Set<string | number>>;
  /**
   * Running counts of the entries that must stay: hidden ones, and pinned ones, which the text sets
   * and the update does not change. A section that has any is not removed.
   */
  staying: { hidden: number; pinned: number };
  unmatched: Unmatched<SourceEntry>;
  /** The scalars that this update adds to a list or a record. */
  addedScalars: Set<unknown>;
  /** The removed list items that may really have been edited into a new item. */
  maybeEdited: Node[];
  /**
   * The collections in which new values cannot be matched with old entries safely. Each one is an
   * error.
   */
  doubts: SourceEntry[];
  /** Set inside an enum whose variant changes. */
  isOtherVariant?: boolean;
  /** Inside a schema's transform: the list items that its result does not have. */
  filteredNodes?: Set<Node>;
  /** The hidden keys or items that this update would lose, each with the error for that. */
  losses: { node: Node; message: string }[];
  /** The patch for the value of a key. The key is removed if its new value is the default. */
  planEntry(old: SourceEntry, after: Child, planner: Planner): Patch | Remove | undefined;
  /** The data to write for a value that has no entry in the text yet. */
  written(child: Child, planner: Planner): unknown;
}
