import type { IssueKind } from "../../core/_issue.ts";
import { type Dict, put } from "../../core/_objects.ts";

/** A value in a text that people edit, and the entry that holds it, with their offsets. */
export class Node {
  /** The offset after its last character. */
  end: number;
  /** Where its content starts, after any anchor and tag. */
  content: number;
  /** A scalar's text, with quotes and escapes resolved. */
  text = "";
  /** How a scalar is delimited: `""` if it is not, else its first character, one of `"'|>`. */
  quote = "";
  /** A collection's entries as they are written, in order. */
  entries: Node[] | undefined;
  /** A mapping's values by key, merged ones included. */
  children: Record<string, Node> | undefined;
  /** A collection that is in brackets. */
  flow = false;

  /** The collection that it is written in, and its place among that one's `entries`. */
  parent: Node | undefined;
  index = 0;
  /** Its key, in a mapping. */
  key: string | undefined;
  /** Where its entry starts: at the key, the dash, or else the value. */
  entryStart: number;
  /** The offset after its entry's colon or dash, or -1. */
  indicator = -1;
  /** The offset of the comma after it, or -1. */
  comma = -1;

  /** What is wrong with a mapping, which is reported only when a type reads it. */
  declare faults?: KeyFault[];

  // The rest is for YAML, and seldom set.
  /** What an alias stands for. */
  declare target?: Node;
  declare anchor?: string;
  declare tag?: string;
  /** It is the value of a `<<` key. */
  declare merge?: boolean;
  /** It is, or has inside it, an anchor, an alias or a merge. */
  declare linked?: boolean;
  /** It is a custom tag, read as a mapping whose one entry is the tag and its value. */
  declare isTag?: boolean;
  /** The key, unless that is plain text at the start of the entry. */
  declare keyNode?: Node;
  /** The offset of a mapping's first key that is a collection, for which no type can read it. */
  declare badKey?: number;
  /** A block scalar's indentation, and whether it keeps the blank lines after it. */
  declare block?: { indent: number; keep: boolean };

  constructor(readonly kind: "scalar" | "map" | "list" | "alias", public start: number) {
    this.end = this.content = this.entryStart = start;
    if (kind === "map" || kind === "list") this.entries = [];
    if (kind === "map") this.children = {};
  }
}

/** Adds `child` to a collection. Of a duplicate key, the last counts. */
export function adopt(parent: Node, child: Node): void {
  child.parent = parent;
  child.index = parent.entries!.push(child) - 1;
  if (!parent.children || child.merge) return;
  if (Object.hasOwn(parent.children, child.key!)) {
    addFault(parent, duplicateKey(child.key!, child.entryStart));
  }
  put(parent.children as Dict, child.key!, child);
}

/** What is wrong with one key of a mapping. */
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

/** The child under a key or an index, through an alias. */
export function childOf(node: Node, key: string | number): Node | undefined {
  const { children, entries } = node.target ?? node;
  if (!children) return entries?.[key as number];
  return Object.hasOwn(children, key) ? children[key] : undefined;
}

/** A YAML key with nothing after it. */
export function isNothing(node: Node): boolean {
  return node.kind === "scalar" && !node.text && !node.quote && !node.tag;
}
