import { DefaultedError, type Issue } from "@defaulted/defaulted";

/** What was thrown, as problems to show. */
export function issuesOf(error: unknown): readonly Issue[] {
  if (error instanceof DefaultedError) return error.issues;
  return [{ path: [], message: error instanceof Error ? error.message : String(error) }];
}

/** The message without the position that a thrown issue repeats in it. */
export function messageOf({ message }: Issue): string {
  return message.replace(/ \(line \d+, column \d+\)$/, "");
}
