import type { Impl, NodeReader, Reading } from "../core/_impl.ts";
import { attempt } from "../core/_trial.ts";
import { read } from "../core/_walk.ts";
import { barePresent } from "../core/_wrappers.ts";

/** Makes a number of a bigint, unless `type` may take it as it is, or digits would change. */
function narrow(data: unknown, type: Impl): unknown {
  if (typeof data !== "bigint") return data;
  const { kind } = barePresent(type);
  if (kind === "bigint" || kind === "union") return data;
  // `integer()` refuses a rounded number itself, and says what to declare.
  return kind === "integer" || String(Number(data)) === String(data) ? Number(data) : data;
}

/** A union looks first for a member that takes the bigint as it is. */
const NARROWING: NodeReader = { open: narrow, strict: { open: (data) => data } };

/**
 * Reads plain data from a parser that may give every integer as a bigint. Most give none, so the
 * data is first read as it is, which is the only way that a compiled type is fast.
 */
export function readWithBigints(type: Impl, data: unknown, context: Reading): unknown {
  const { result, issues } = attempt(read, type, data, context);
  return issues.length ? read(type, data, { ...context, nodes: NARROWING }) : result;
}
