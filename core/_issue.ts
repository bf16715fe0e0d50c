// Making and copying issues. `kind` is not enumerable, since programs compare issues whole, so
// `{ ...issue }` would lose it. Use `copyIssue` instead.
import { DefaultedError, type Issue } from "./error.ts";

export type IssueKind = NonNullable<Issue["kind"]>;

/** Members that an issue may have for internal use. Like `kind`, they are not enumerable. */
export interface Hidden {
  /** What was thrown. It becomes the `cause` of the error. */
  cause?: unknown;
  /** The issue's offset in the text, for when its path is not enough to find the place. */
  offset?: number;
  /** The message already includes `source`, so an error does not append it again. */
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
 * Turns an `error` thrown by a user's callback into issues, with paths relative to the callback's
 * input. The issues of a `DefaultedError` are kept. Any other error's message may quote a secret
 * value, so `describe` builds a message from the error's name alone.
 */
export function issuesThrown(error: unknown, describe: (name: string) => string): Issue[] {
  return error instanceof DefaultedError && error.issues.length
    ? error.issues.map(({ kind = "invalid", path, message }) => newIssue(kind, path, message))
    : [newIssue("invalid", [], describe(error instanceof Error ? error.name : "a value"))];
}
