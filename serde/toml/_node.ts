import { Node } from "../document/_node.ts";
import type { Document } from "../document/_document.ts";

/**
 * How something is written.
 *
 * - `value`: in one piece, after a `=` or in an array. That is a scalar or anything in brackets.
 * - `dotted`: a table made by the dotted keys of pairs.
 * - `header`: a table under a `[header]`, or an item under a `[[header]]`.
 * - `implied`: a table that only the headers of its descendants mention.
 * - `items`: an array of tables, made by `[[headers]]`.
 * - `root`: the document.
 */
export type Form = "value" | "dotted" | "header" | "implied" | "items" | "root";

/**
 * A node whose text may be spread over the file. Its `entries` are its children, each once, in the
 * order of their first mention. A header and the lines up to the next one are called a section.
 */
export class TomlNode extends Node {
  declare entries: TomlNode[] | undefined;
  declare children: Record<string, TomlNode> | undefined;

  /** Where the dotted key of its pair or header starts. */
  pathStart = -1;
  /** The range of the last part of that key, which is its own name. */
  nameStart = -1;
  nameEnd = -1;
  /** The pairs that stand in its section or between its braces, dotted ones too, in order. */
  pairs: TomlNode[] | undefined;
  /** Where the line after its section starts, not counting the comments of what follows. */
  sectionEnd = -1;
  /** The offsets of the comments that belong to it and to none of its children, in order. */
  comments: number[] | undefined;

  constructor(kind: "scalar" | "map" | "list", start: number, public form: Form) {
    super(kind, start);
  }
}

export interface TomlDocument extends Document {
  /** The root table, which even a text without a `root` has. */
  table: TomlNode;
  /** The tables that have a header, in order. */
  headers: TomlNode[];
}

/** Whether a node is written as a pair or as pairs, and so has no header of its own. */
export function isPaired({ form }: TomlNode): boolean {
  return form === "value" || form === "dotted";
}

/** The tables at and below `node` that have a header, in the order of the text. */
export function headersIn(node: TomlNode): TomlNode[] {
  const found: TomlNode[] = [];
  function visit(node: TomlNode): void {
    if (node.form === "header") found.push(node);
    if (node.form !== "value") node.entries!.forEach(visit);
  }
  visit(node);
  return found.sort((a, b) => a.start - b.start);
}

/** The pairs that make up a node, in the order of the text, without those under other headers. */
export function pairsOf(node: TomlNode): TomlNode[] {
  if (node.form === "value") return [node];
  return node.pairs ??
    node.entries!.filter(isPaired).flatMap(pairsOf).sort((a, b) => a.start - b.start);
}
