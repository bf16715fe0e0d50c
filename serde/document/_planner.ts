import type { Writing } from "../../core/_impl.ts";
import type { Child } from "../../derive/_written.ts";
import type { Identities } from "../matching/_identities.ts";
import type { Unmatched } from "../matching/_moved_entries.ts";
import type { Node } from "./_node.ts";
import type { SourceEntry } from "./_source_entry.ts";
import type { Patch, Remove } from "./_patch.ts";

/** The state of planning one update, and the steps by which mappings and values call each other. */
export interface Planner {
  identities: Identities<SourceEntry>;
  /** For writing values. Its `keepDefaults` is on inside a union. */
  context: Writing;
  prune?: boolean;
  coarse: boolean;
  /** The keys of each mapping whose value comes from an old key, which the text still has. */
  migrated: Map<Node, Set<string | number>>;
  /** Counts of the entries met so far that must stay: hidden ones, and the user's pins. */
  staying: { hidden: number; pinned: number };
  unmatched: Unmatched<SourceEntry>;
  /** The scalars that are written anew in a list or a record. */
  addedScalars: Set<unknown>;
  /** The items that go, although a new item may be what has become of them. */
  maybeEdited: Node[];
  /** The collections in which it cannot be told which entry is meant. */
  doubts: SourceEntry[];
  /** Set inside an enum whose variant changes. */
  isOtherVariant?: boolean;
  /** Inside a schema's transform: the list items that its result does not have. */
  filteredNodes?: Set<Node>;
  /** The hidden keys or items that this update would lose, each with the error for that. */
  losses: { node: Node; message: string }[];
  /** What has to change in `old` for it to read as `after`. */
  plan(old: SourceEntry, after: Child, planner: Planner): Patch | undefined;
  /** The same for the value of a key, which may go. */
  planEntry(old: SourceEntry, after: Child, planner: Planner): Patch | Remove | undefined;
  /** The data for a value that has no entry yet. */
  written(child: Child, planner: Planner): unknown;
}
