// What a format's parser gives back: a `Document`, or an error with a line and a column.
import type { Context } from "../../core/_context.ts";
import type { Bare, Impl } from "../../core/_impl.ts";
import { copyIssue, newIssue } from "../../core/_issue.ts";
import type { DefaultedError, Issue } from "../../core/error.ts";
import type { Abilities } from "../_begin.ts";
import { locatedError } from "../_issues.ts";
import type { Range } from "./_comments.ts";
import type { Patch, View } from "./_patch.ts";
import { childOf, isNothing, type Node } from "./_node.ts";

/** A parsed text. It has no `root` if there is nothing in it but comments. */
export interface Document {
  text: string;
  root: Node | undefined;
  /**
   * Resolves a scalar for `type`, or without one by its looks. An integer may come as a bigint,
   * and is then fitted to its type.
   */
  scalar(node: Node, type: Bare | undefined, context: Context): unknown;
  /** Whether a scalar is a null. */
  isNull(node: Node): boolean;
  /** Where the lines under the header of a section are, if it has a header and can have comments. */
  bodyOf?(node: Node): Range | undefined;
  /** Records why a node cannot be read at all, if there is such a reason. */
  refuses?(node: Node, context: Context): boolean;
}

/** A format whose texts can be read by a type, and updated in place. */
export interface Editable<D extends Document> {
  /** Completes "Cannot read ..." in an error. */
  name: string;
  abilities?: Abilities;
  /** The user's options that this format alone has. They are put in the context of `parse`. */
  options?: object;
  parse(text: string, context: Context): D;
  /** Applies `patch` to the root. With `mayBeBlank`, nothing need be left of an empty mapping. */
  edit(document: D, patch: Patch, mayBeBlank: boolean, context: Context, view: View): string;
  /** Every comment that shares a line with a value, and maybe the others too, in order. */
  commentsOf(document: D): Range[];
}

/** What reading needs of a format, so that a bundle which only reads has no editor. */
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

/** The error that ends a parse. */
export function parseError(
  text: string,
  context: Context,
  { path, message, offset, kind = "syntax" }: Omit<Fault, "line" | "column" | "source">,
): DefaultedError {
  return errorAt(text, context, [faultAt(offset, newIssue(kind, path, message))]);
}

export function errorAt(text: string, context: Context, faults: Fault[]): DefaultedError {
  return locatedError(context.action, withLines(text, faults));
}

/** The issues for `faults`, with their lines and columns, in the order of the text. */
export function withLines(text: string, faults: Fault[]): Issue[] {
  let line = 1;
  let lineStart = 0;
  let scanned = 0;
  return [...faults].sort((a, b) => a.offset - b.offset).map((fault) => {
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

/** Finds each issue in the text by its path: at the value, or at the key if that is the trouble. */
export function locate(root: Node | undefined, issues: readonly Issue[]): Fault[] {
  return issues.map((issue) => {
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
  });
}

/** No text has a NUL character. One that does was decoded wrongly, or is no text at all. */
export function refuseNul(text: string, context: Context): void {
  const offset = text.indexOf("\0");
  if (offset < 0) return;
  const message = "a NUL character; pass the file's bytes, saved as UTF-8 or as UTF-16 with a mark";
  throw parseError(text, context, { path: [], message, offset });
}
