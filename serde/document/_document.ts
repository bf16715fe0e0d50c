// What a format's parser gives back: a `Document`, or an error with a line and a column.
import type { Context } from "../../core/_context.ts";
import type { Bare, Impl, NodeReader } from "../../core/_impl.ts";
import { copyIssue, newIssue } from "../../core/_issue.ts";
import type { DefaultedError, Issue } from "../../core/error.ts";
import { type Abilities, locatedError } from "../_begin.ts";
import type { Range } from "./_comments.ts";
import type { Patch, View } from "./_patch.ts";
import { childOf, isNothing, type Node } from "./_node.ts";

/** A parsed text. `root` is `undefined` if the text is blank or has only comments. */
export interface Document {
  text: string;
  root: Node | undefined;
  /**
   * The data of a scalar node, as `type` reads it. Without a `type`, the spelling decides: `1` is a
   * number. An integer may be returned as a bigint, which the caller converts to suit the type.
   */
  scalar(node: Node, type: Bare | undefined, context: Context): unknown;
  /** Whether a scalar node means `null`, as YAML's `~` does. */
  isNull(node: Node): boolean;
  /** The range under a section's `key:` or `[header]`, where it may have commented-out settings. */
  bodyOf?(node: Node): Range | undefined;
  /** If no type can read `node`, as with an unknown YAML tag, adds an issue and returns true. */
  refuses?(node: Node, context: Context): boolean;
  /** Set for a file with the option `expand`: wraps the reader of its nodes. */
  reader?(nodes: NodeReader): NodeReader;
  /** With `reader`: whether `data`, a node or an object of nodes, has a string that is expanded. */
  isExpanded?(data: unknown): boolean;
}

/** A format whose texts can be read by a type, and updated in place. */
export interface Editable<D extends Document> {
  /** Completes "Cannot read ..." in an error. */
  name: string;
  abilities?: Abilities;
  /** The caller's options for this format alone, such as `tags`. `parse` gets them in `context`. */
  options?: object;
  parse(text: string, context: Context): D;
  /** The text after `patch`. With `mayBeBlank`, an empty root may be written as no text at all. */
  edit(document: D, patch: Patch, mayBeBlank: boolean, context: Context, view: View): string;
  /** The comments, in order. A format may leave out those that are alone on their line. */
  commentsOf(document: D): Range[];
}

/** The part of a format that reading needs. A bundle that only reads then has no editing code. */
export type Readable<D extends Document> = Omit<Editable<D>, "edit" | "commentsOf">;

/** A format for `fileLayer`, with its code at hand. */
export interface FileFormat {
  /** The name that `fileLayer` also takes in its place. */
  readonly name: "yaml" | "jsonc" | "toml";
}

/** What a `FileFormat` is on the inside. */
export interface FormatInside extends FileFormat {
  /** The format, for the texts of one type of overrides. */
  editable(overrides: Impl): Editable<Document>;
}

/** An issue at an offset in the text. */
export type Fault = Issue & { offset: number };

export function faultAt(offset: number, issue: Issue): Fault {
  return copyIssue(issue, {}, { offset }) as Fault;
}

/** The error for a text that cannot be parsed. */
export function parseError(
  text: string,
  context: Context,
  { path, message, offset, kind = "syntax" }: Omit<Fault, "line" | "column" | "source">,
): DefaultedError {
  const fault = faultAt(offset, newIssue(kind, path, message));
  return locatedError(context.action, located({ text, root: undefined }, [fault]));
}

/** Gives an issue the offset of the value at its path, or of the key for an unknown key. */
function withOffset(root: Node | undefined, issue: Issue): Fault {
  if ("offset" in issue) return issue as Fault;
  const { path, kind } = issue;
  let node = root;
  for (const key of path) {
    const child = node && childOf(node, key);
    if (!child) break;
    node = child;
  }
  const atKey = node && (kind === "unknown-key" || kind === "duplicate" || isNothing(node));
  return faultAt((atKey ? node?.entryStart : node?.start) ?? 0, issue);
}

/** `issues` with their lines and columns, in the order of the text. */
export function located({ text, root }: Pick<Document, "text" | "root">, issues: Issue[]): Issue[] {
  const faults = issues.map((issue) => withOffset(root, issue));
  let line = 1;
  let lineStart = 0;
  let scanned = 0;
  return faults.sort((a, b) => a.offset - b.offset).map((fault) => {
    for (; scanned < fault.offset; scanned++) {
      const char = text[scanned];
      if (char === "\n" || char === "\r" && text[scanned + 1] !== "\n") {
        line++;
        lineStart = scanned + 1;
      }
    }
    return copyIssue(fault, { line, column: scanned - lineStart + 1 });
  });
}

/** Throws if `text` has a NUL character, as a binary file or UTF-16 decoded as UTF-8 does. */
export function refuseNul(text: string, context: Context): void {
  const offset = text.indexOf("\0");
  if (offset < 0) return;
  const message = "a NUL character; pass the file's bytes, saved as UTF-8 or as UTF-16 with a mark";
  throw parseError(text, context, { path: [], message, offset });
}
