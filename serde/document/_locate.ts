import type { Context } from "../../core/_context.ts";
import { copyIssue, newIssue } from "../../core/_issue.ts";
import type { DefaultedError, Issue } from "../../core/error.ts";
import { locatedError } from "../_issues.ts";
import { childOf, isNothing, type Node } from "./_node.ts";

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
