// An update must know which entry of the old text or query each part of the new value came from, so
// that hidden keys (those the type does not show) stay with that entry. This file finds the entry
// for objects that a read returned, and defines what the matcher needs from a format.
import type { Impl } from "../../core/_impl.ts";
import { getOrAdd, isObject, itemsOf } from "../../core/_objects.ts";
import { inScope } from "../../core/_provenance.ts";
import type { Child } from "../../derive/_written.ts";
import { fingerprintOf } from "./_likeness.ts";

/** A node of a format's own tree. It has a `key` if it is in a mapping. */
export interface SourceNode {
  readonly key: string | undefined;
}

/** A node, with the type that has read it and the value that it was read as. */
export interface ReadEntry extends Child {
  node: SourceNode;
}

/** The node that an object was read from, and the root of that node's tree. */
export interface Origin<Node> {
  node: Node;
  root: Node;
}

/** The text or query that is being updated. */
export interface Source<Entry extends ReadEntry, Node = Entry["node"]> {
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

/** What an entry of another text had, as strings to compare with the entries of this one. */
export interface EarlierEntry {
  type: Impl;
  key: string | undefined;
  /** What its value showed. */
  shown: string;
  /** Its hidden keys. */
  hidden: string;
}

/** The node of the source for each node of a text that was read earlier. */
type NodePairs = Map<SourceNode, SourceNode>;

/**
 * Finds the entry that each object of a new value was read from. That is certain for an object read
 * from the text being updated, and for one read from another text if its entry's data is found
 * again. For other objects that were read, only `earlierEntryOf` gives an answer.
 */
export class Identities<Entry extends ReadEntry = ReadEntry> {
  readonly #value: unknown;
  /** The pairs for each text that objects of the value were read from, by that text's root. */
  readonly #pairs = new Map<SourceNode, NodePairs>();
  readonly #assigned = new Map<unknown, Entry>();
  readonly #assignedNodes = new Set<SourceNode>();
  #entries: Map<SourceNode, Entry[]> | undefined;
  #claims: Map<SourceNode, number> | undefined;

  /** `value` is the whole new value. */
  constructor(readonly source: Source<Entry>, value: unknown) {
    this.#value = value;
  }

  /** Whether a read returned `value`, of this text or another. If not, it is new or a copy. */
  wasRead(value: unknown): boolean {
    return !!this.source.originOf(value);
  }

  /** The node of the source that `value` stands for, if that is certain. */
  nodeOf(value: unknown): Entry["node"] | undefined {
    const origin = this.source.originOf(value);
    return origin && this.#pairsFor(origin).get(origin.node) || this.#assigned.get(value)?.node;
  }

  /** The entry of the source that `value` stands for, if that is certain. */
  entryOf(value: unknown): Entry | undefined {
    const node = this.nodeOf(value);
    return node && this.#entriesAt(node)[0];
  }

  /** The entry that an object had in the text it was read from, if its entry here is not certain. */
  earlierEntryOf({ type, value }: Child): EarlierEntry | undefined {
    const { source } = this;
    const origin = source.originOf(value);
    if (!origin || this.nodeOf(value)) return;
    // That text may be another layer's, with a password that a transform drops. In a scope of its
    // own, this read cannot give the password to the text that is being updated.
    return inScope({ kind: "isolated" }, () => {
      const entry = source.reread(origin, type);
      if (!entry) return;
      const [shown, hidden] = [fingerprintOf(entry), source.hiddenIn(entry)];
      return { type: entry.type, key: entry.node.key, shown, hidden };
    });
  }

  /** From now on, treats the copy `value` as if it had been read from `entry`. */
  assign(value: unknown, entry: Entry): void {
    this.#assigned.set(value, entry);
    this.#assignedNodes.add(entry.node);
    this.#claims = undefined;
  }

  /** Whether `assign` has given `entry` to a copy. */
  isAssigned(entry: Entry): boolean {
    return this.#assignedNodes.has(entry.node);
  }

  /**
   * Whether the object read from `entry` is somewhere in the new value. No copy may then be matched
   * with `entry`.
   */
  readonly isClaimed = ({ node }: ReadEntry): boolean => {
    if (this.source.kindOf(node) === "scalar") return false;
    const claims = (this.#claims ??= this.#countClaims()).get(node);
    // With `a: &x { k: {} }` and `b: *x`, both `a.k` and `b.k` are read from one node.
    return !!claims && claims >= this.#entriesAt(node).length;
  };

  /** Whether no object in the new value is known to stand for an entry of the source. */
  areAllNew(): boolean {
    return !(this.#claims ??= this.#countClaims()).size;
  }

  /**
   * The hidden keys that would be lost with `entry`, as a string to compare. Those of a claimed
   * entry inside it do not count, since they go wherever that entry's object is.
   */
  hiddenKeysOf(entry: Entry): string {
    return this.source.hiddenIn(entry, this.isClaimed);
  }

  hasHiddenKeys(entry: Entry): boolean {
    return !!this.hiddenKeysOf(entry);
  }

  #pairsFor(origin: Origin<SourceNode>): NodePairs {
    return getOrAdd(this.#pairs, origin.root, () => rematchNodes(origin, this.source));
  }

  #entriesAt(node: SourceNode): Entry[] {
    if (!this.#entries) {
      const { source } = this;
      const entries = this.#entries = new Map<SourceNode, Entry[]>();
      (function visit(entry: Entry): void {
        if (source.kindOf(entry.node) === "scalar") return;
        if (!entries.get(entry.node)?.push(entry)) entries.set(entry.node, [entry]);
        source.shownIn(entry).forEach(visit);
      })(source.root);
    }
    return this.#entries.get(node) ?? [];
  }

  /** How many objects of the new value stand for each node. */
  #countClaims(): Map<SourceNode, number> {
    const claims = new Map<SourceNode, number>();
    const objects = new Set([this.#value]);
    for (const object of objects) {
      if (typeof object !== "object" || !object) continue;
      const node = this.nodeOf(object);
      if (node) claims.set(node, (claims.get(node) ?? 0) + 1);
      const children = itemsOf(object) ?? (isObject(object) ? Object.values(object) : []);
      for (const child of children) if (typeof child === "object") objects.add(child);
    }
    return claims;
  }
}

/**
 * Pairs the nodes of the text that `origin` is in with those of `source`, which was parsed anew. If
 * the text is the same, every collection is paired. If it has changed, a mapping is paired when it
 * has hidden keys and no other mapping in either text has the same data.
 */
function rematchNodes(origin: Origin<SourceNode>, source: Source<ReadEntry>): NodePairs {
  const pairs: NodePairs = new Map();

  function pair(earlier: SourceNode, current: SourceNode | undefined): void {
    if (!current || source.kindOf(earlier) === "scalar") return;
    pairs.set(earlier, current);
    const children = source.childrenOf(current);
    source.childrenOf(earlier).forEach((child, index) => {
      const isInPlace = index < children.length && children[index].key === child.key;
      pair(child, isInPlace ? children[index] : source.childOf(current, child.key ?? index));
    });
  }

  function mappingsIn(node: SourceNode): SourceNode[] {
    const inside = source.childrenOf(node).flatMap(mappingsIn);
    return source.kindOf(node) === "map" ? [node, ...inside] : inside;
  }

  function withHiddenKeys(entry: ReadEntry): SourceNode[] {
    if (source.kindOf(entry.node) === "scalar" || !source.hiddenIn(entry)) return [];
    return [entry.node, ...source.shownIn(entry).flatMap(withHiddenKeys)];
  }

  /** Data that several of `nodes` have maps to `undefined`. */
  function uniqueByData(nodes: SourceNode[]): Map<string, SourceNode | undefined> {
    const byData = new Map<string, SourceNode | undefined>();
    for (const node of nodes) {
      const data = source.dataIn(node);
      byData.set(data, byData.has(data) ? undefined : node);
    }
    return byData;
  }

  if (source.isSameText(origin)) pair(origin.root, source.root.node);
  else if (source.hiddenIn(source.root)) {
    const earlierByData = uniqueByData(mappingsIn(origin.root));
    for (const [data, current] of uniqueByData(withHiddenKeys(source.root))) {
      const earlier = earlierByData.get(data);
      if (earlier && current && !pairs.has(earlier)) pair(earlier, current);
    }
  }
  return pairs;
}
