// An update must know which entry of the old text or query each part of the new value continues,
// so that what the type does not show, such as an undeclared key, stays with that entry. The files
// in this folder decide that for every format. This one says what they need from a format.
import type { Impl } from "../../core/_impl.ts";
import type { Child } from "../../derive/_written.ts";

/** A node of a format's own tree. It has a `key` if it is in a mapping. */
export interface SourceNode {
  readonly key: string | undefined;
}

/** A node, with the type that has read it and the value that it was read as. */
export interface SourceEntry extends Child {
  node: SourceNode;
}

/** The node that an object was read from, and the root of that node's tree. */
export interface Origin<Node> {
  node: Node;
  root: Node;
}

/** The text or query that is being updated. */
export interface Source<Entry extends SourceEntry, Node = Entry["node"]> {
  root: Entry;
  /** The entries directly inside `entry` that its value shows. */
  shownIn(entry: Entry): readonly Entry[];
  /**
   * What `entry` holds at any depth and its value does not show, as a string to compare. It is
   * empty if that is nothing. Entries inside it for which `skip` is true do not count.
   */
  hiddenIn(entry: Entry, skip?: (entry: Entry) => boolean): string;

  kindOf(node: Node): "scalar" | "list" | "map";
  /** The nodes that are written directly inside `node`, in order. */
  childrenOf(node: Node): readonly Node[];
  childOf(node: Node, key: string | number): Node | undefined;
  /** A string that is the same for nodes with the same data, whatever their layout. */
  dataIn(node: Node): string;

  /** Where `value` was read from. For an update of YAML, an object from a URL has no origin. */
  originOf(value: unknown): Origin<Node> | undefined;
  /** Whether the text that `origin` is in equals the one that is being updated. */
  isSameText(origin: Origin<Node>): boolean;
  /** Reads the node of `origin` again, or gives `undefined` if `type` cannot read it. */
  reread(origin: Origin<Node>, type: Impl): Entry | undefined;
}
