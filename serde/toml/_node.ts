// The tree that the TOML parser builds. A table's text may be spread over several parts of a file.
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

  /** The offset of the whole dotted key in this node's pair or header: the `a` of `a.b = 1`. */
  pathStart = -1;
  /** The offsets of the last part of the dotted key: the `b` of `a.b = 1`. */
  nameStart = -1;
  nameEnd = -1;
  /** The values of the pairs under this table's header or between its braces, in text order. */
  pairs: TomlNode[] | undefined;
  /** The offset of the line after this table's section, before any comments on the next header. */
  sectionEnd = -1;
  /** The offsets of this node's own comments, in order. Its children hold theirs. */
  comments: number[] | undefined;

  constructor(kind: "scalar" | "map" | "list", start: number, public form: Form) {
    super(kind, start);
  }
}

export interface TomlDocument extends Document {
  /** The root table. Unlike `root`, this is also set for a text that has no keys. */
  table: TomlNode;
  /** The tables that have a `[header]` or a `[[header]]`, in text order. */
  headers: TomlNode[];
}

/** Whether a node is written as `a = 1` or as `a.b = 1`, and so has no header. */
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

/** The pairs that define `node`, in text order, without those under the headers of its tables. */
export function pairsOf(node: TomlNode): TomlNode[] {
  if (node.form === "value") return [node];
  return node.pairs ??
    node.entries!.filter(isPaired).flatMap(pairsOf).sort((a, b) => a.start - b.start);
}
