import { type Context, fail, MAX_ISSUES } from "../../../core/_context.ts";
import { invalid } from "../../../core/_definition.ts";
import type { Issue } from "../../../core/error.ts";
import { keysTo, type StandardIssue } from "../../../derive/_check.ts";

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

export function issuesFrom(issues: readonly StandardIssue[]): Issue[] {
  return Array.from(issues, (issue) => ({ path: keysTo(issue), message: issue.message }));
}

/** The outcome of a function of the user's that threw. Its message may quote the value. */
export function threw(error: unknown): Outcome {
  const name = error instanceof Error ? error.name : "a value";
  return {
    issues: [{ path: [], message: `the schema refused this by throwing ${name}` }],
    hasThrown: true,
  };
}

export function report(issues: readonly Issue[], context: Context): undefined {
  for (const { path, message } of issues) fail(context, message, ...path);
}

/** As `report`, for the issues of a trial, whose paths are whole. */
export function adopt(issues: readonly Issue[], context: Context): undefined {
  context.issues.push(...issues.slice(0, MAX_ISSUES - context.issues.length));
}

export function refuseAsync(place = "the schema"): never {
  invalid(`${place} is asynchronous, and reading is not; do that step after the read`);
}
