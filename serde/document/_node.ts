// The tree that the YAML, JSONC and TOML parsers build, and that reading and editing work on.
import type { Path } from "../../core/_context.ts";
import type { IssueKind } from "../../core/_issue.ts";
import { type Dict, put } from "../../core/_objects.ts";

/** A value in a parsed text, with its offsets and those of its entry: `1` and `a: 1`. */
export class Node {
  /** The offset after the value's last character. */
  end: number;
  /** The offset of the value itself. It differs from `start` in YAML: the `1` of `&x !!int 1`. */
  content: number;
  /** A scalar's text, with quotes and escapes resolved. */
  text = "";
  /** The character that opens a quoted or block scalar, one of `"'|>`. Otherwise `""`. */
  quote = "";
  /** A collection's entries in the order of the text, duplicate keys included. */
  entries: Node[] | undefined;
  /** A mapping's values by key, including those that a YAML `<<` merges in. */
  children: Record<string, Node> | undefined;
  /** Whether this is a collection in brackets, such as `[1]` or `{a: 1}`. */
  flow = false;

  /** The collection that this node is written in. */
  parent: Node | undefined;
  /** This node's position in `parent.entries`. */
  index = 0;
  /** This node's key, if `parent` is a mapping. */
  key: string | undefined;
  /** The offset of the entry's key or dash, or of the value if the entry has neither. */
  entryStart: number;
  /** The offset after the entry's colon or dash, or -1. */
  indicator = -1;
  /** The offset of the comma after the value, or -1. */
  comma = -1;

  /** Problems with a mapping's keys. They are reported only if a type reads the mapping. */
  declare faults?: KeyFault[];

  // These three change what a node means, so code for any format has to respect them.
  /** For an alias such as `*x`, the node that has the anchor `&x`. */
  declare target?: Node;
  /** The tag before the value, such as `!!str`. */
  declare tag?: string;
  /** Whether this is the value of a `<<` key, which is in `entries` but not in `children`. */
  declare merge?: boolean;

  constructor(readonly kind: "scalar" | "map" | "list" | "alias", public start: number) {
    this.end = this.content = this.entryStart = start;
    if (kind === "map" || kind === "list") this.entries = [];
    if (kind === "map") this.children = {};
  }
}

/** Adds `child` to a collection. If a mapping has a key twice, `children` gets the later value. */
export function adopt(parent: Node, child: Node): void {
  child.parent = parent;
  const entries = parent.entries!;
  child.index = entries.length;
  // V8's first `push` reserves room for 17 items. That made a tree of small mappings 20% larger.
  if (child.index === 0) parent.entries = [child];
  else if (child.index === 1) parent.entries = [entries[0], child];
  else if (child.index === 2) parent.entries = [entries[0], entries[1], child];
  else entries.push(child);
  if (!parent.children || child.merge) return;
  if (Object.hasOwn(parent.children, child.key!)) {
    addFault(parent, duplicateKey(child.key!, child.entryStart));
  }
  put(parent.children as Dict, child.key!, child);
}

/** A problem with one key of a mapping, such as a duplicate. */
interface KeyFault {
  key: string;
  kind: IssueKind;
  message: string;
  offset: number;
}

export function duplicateKey(key: string, offset: number): KeyFault {
  return { key, kind: "duplicate", message: "duplicate key", offset };
}

export function addFault(mapping: Node, fault: KeyFault): void {
  (mapping.faults ??= []).push(fault);
}

/** The child under a key or an index. If `node` is an alias, this looks in the alias's target. */
export function childOf<N extends Node>(node: N, key: string | number): N | undefined {
  const { children, entries } = node.target ?? node;
  if (!children) return entries?.[key as number] as N | undefined;
  return Object.hasOwn(children, key) ? children[key] as N : undefined;
}

/** Whether `node` is a mapping or a list, or an alias of one. */
export function isCollection(node: Node | undefined): boolean {
  return !!(node?.target ?? node)?.entries;
}

/** Whether `node` is the missing value of a YAML `key:`. */
export function isNothing(node: Node): boolean {
  return node.kind === "scalar" && !node.text && !node.quote && !node.tag;
}

export function nodeAt(root: Node | undefined, path: Path): Node | undefined {
  return path.reduce((node, key) => node && childOf(node, key), root);
}

/** The path at which `node` is written. */
export function pathOf({ parent, key, index }: Node): Path {
  return parent ? [...pathOf(parent), key ?? index] : [];
}

/** The entry under `key` if it is written in `node` itself, not merged in. */
export function ownEntry<N extends Node>(node: N, key: string): N | undefined {
  const child = childOf(node, key);
  return child?.parent === node ? child : undefined;
}
