// The data that is compared. It is plain JSON, in which a marked string stands for anything else.
import { DefaultedError, type Issue } from "@defaulted/defaulted";

export type Mapping = Record<string, unknown>;

/** Starts a string that stands for a spelling. */
export const MARK = "\0";

export function isMapping(data: unknown): data is Mapping {
  return typeof data === "object" && data !== null && !Array.isArray(data);
}

/** `data` with a mark and its spelling for each number that JSON cannot hold. */
export function withMarks(data: unknown): unknown {
  if (Array.isArray(data)) return data.map(withMarks);
  if (isMapping(data)) {
    return Object.fromEntries(Object.entries(data).map(([key, child]) => [key, withMarks(child)]));
  }
  const isBeyondJson = typeof data === "bigint" || typeof data === "number" && !isFinite(data);
  return isBeyondJson ? MARK + data : data;
}

/** `data` on one line, for a comment. */
export function show(data: unknown): string {
  if (typeof data === "number") return String(data);
  return (JSON.stringify(data) ?? "(not set)")
    .replace(/(?<!\\)"\\u0000((?:[^"\\]|\\.)*)"/g, (_, text) => text.replaceAll('\\"', '"'))
    .replace(/[\x7f-\x9f\u2028\u2029]/g, (char) => "\\u" + hexOf(char));
}

function hexOf(char: string): string {
  return char.charCodeAt(0).toString(16).padStart(4, "0");
}

/** Throws what a reader without `onIssue` would have. */
export function refuse(issue: Issue): never {
  const message = `${issue.message} (line ${issue.line}, column ${issue.column})`;
  throw Object.assign(new DefaultedError("read", [{ ...issue, message }]), { issues: [issue] });
}
