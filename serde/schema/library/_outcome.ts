import type { Path } from "../../../core/_context.ts";
import { invalid } from "../../../core/_definition.ts";
import { issuesThrown, newIssue } from "../../../core/_issue.ts";
import { DefaultedError, type Issue } from "../../../core/error.ts";

/** What a library makes of an input. The paths of its issues start at that input. */
export interface Outcome {
  value?: unknown;
  issues?: Issue[];
  /** A function of the user's threw, so the issue does not say what is wrong. */
  hasThrown?: boolean;
}

export type Parse = (input: unknown) => Outcome;

export const ALTERED = "the schema transforms this, so it would read back as another value";
export const ONE_WAY = "the schema transforms this one way, so a changed value cannot be written";

export const OWN_TYPES =
  "declare that part with this library's own types, such as date() or custom()";

/** An outcome with one issue. */
export function refusal(message: string, path: Path = []): Outcome & { issues: Issue[] } {
  return { issues: [newIssue("invalid", path, message)] };
}

/** The outcome of a function of the user's that threw. */
export function threw(error: unknown): Outcome {
  const issues = issuesThrown(error, (name) => `the schema refused this by throwing ${name}`);
  return { issues, hasThrown: !(error instanceof DefaultedError) };
}

export function refuseAsync(place = "the schema"): never {
  invalid(`${place} is asynchronous, and reading is not; do that step after the read`);
}
