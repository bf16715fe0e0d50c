// Making and copying issues. `kind` is not enumerable, since programs compare issues whole, so
// `{ ...issue }` would lose it. Use `copyIssue` instead.
import { DefaultedError, type Issue } from "./error.ts";

export type IssueKind = NonNullable<Issue["kind"]>;

/** The other members of an issue that are not enumerable. They are for this library alone. */
export interface Hidden {
  /** What was thrown. It becomes the `cause` of the error. */
  cause?: unknown;
  /** Where it is in a text, if its path does not lead there. */
  offset?: number;
  /** Its message names its `source` already. */
  namesSource?: boolean;
}

export function newIssue(kind: IssueKind, path: Issue["path"], message: string): Issue {
  return Object.defineProperty({ path, message }, "kind", { value: kind });
}

export function copyIssue(issue: Issue, changes: Partial<Issue>, hidden: Hidden = {}): Issue {
  const members = Object.getOwnPropertyDescriptors<object>(issue);
  Object.assign(members, Object.getOwnPropertyDescriptors(changes));
  for (const [name, value] of Object.entries(hidden)) Object.assign(members, { [name]: { value } });
  return Object.defineProperties({} as Issue, members);
}

/**
 * The issues for what a function of the user's has thrown, with paths from that function's input.
 * A `DefaultedError` was written to be shown. The message of any other error may quote the value,
 * so `describe` is given its name alone.
 */
export function issuesThrown(error: unknown, describe: (name: string) => string): Issue[] {
  return error instanceof DefaultedError && error.issues.length
    ? error.issues.map(({ kind = "invalid", path, message }) => newIssue(kind, path, message))
    : [newIssue("invalid", [], describe(error instanceof Error ? error.name : "a value"))];
}
