import { MAX_ISSUES } from "../core/_context.ts";
import { DefaultedError, type Issue } from "../core/error.ts";
import { MISSING } from "../derive/_struct.ts";

/** An error whose message shows where each problem is, unless it says so already. */
export function errorWithSources(
  action: string,
  all: readonly Issue[],
  cause?: unknown,
): DefaultedError {
  const issues = all.slice(0, MAX_ISSUES);
  const lines = issues.map(({ path, message, source = "", line, column }) => {
    const isNamed = action.endsWith(source) || message.includes(`(variable ${source})`);
    const where = [!isNamed && source, line && `line ${line}, column ${column}`].filter(Boolean);
    return { path, message: where.length ? `${message} (${where.join(", ")})` : message };
  });
  return Object.assign(new DefaultedError(action, lines), { issues }, cause ? { cause } : {});
}

/** A required key that is bad is missing too, which need not be said. */
export function shown(issues: readonly Issue[]): Issue[] {
  const isMissing = ({ message }: Issue): boolean => message.startsWith(MISSING);
  if (!issues.some(isMissing)) return [...issues];
  const bad = new Set(issues.filter((x) => !isMissing(x)).map(({ path }) => JSON.stringify(path)));
  return issues.filter((issue) => !isMissing(issue) || !bad.has(JSON.stringify(issue.path)));
}

/** An edit shifts lines and indexes and moves sections, so a problem is known by its own key. */
function idOf({ source, path, message }: Issue): string {
  return JSON.stringify([source, message, path.findLast((key) => typeof key === "string")]);
}

/** Those of `issues` that are not among the `known` ones. */
export function newAmong(issues: readonly Issue[], known: readonly Issue[]): Issue[] {
  const counts = new Map<string, number>();
  for (const id of known.map(idOf)) counts.set(id, (counts.get(id) ?? 0) + 1);
  return issues.filter((issue) => {
    const left = counts.get(idOf(issue)) ?? 0;
    counts.set(idOf(issue), left - 1);
    return left <= 0;
  });
}
