import type { Path } from "../../core/_context.ts";
import { firstArgument } from "../../core/_definition.ts";
import type { Recovered } from "../../core/_impl.ts";
import { newIssue } from "../../core/_issue.ts";
import { read } from "../../core/_walk.ts";
import type { Type } from "../../core/type.ts";
import { beginReading, finishReading } from "../_begin.ts";
import type { ReadOptions } from "../_options.ts";
import { toText } from "../_text.ts";
import { parseJson } from "./_parse.ts";

/**
 * Reads strict JSON, from a string or from UTF-8 or UTF-16 bytes, and restores what was left out.
 *
 * @example Missing keys get their defaults
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, fromJson } from "@defaulted/defaulted";
 *
 * const Api = defineStruct({ timeoutSecs: 60, retries: 3 });
 *
 * assert.deepEqual(fromJson(Api, '{"timeoutSecs":0}'), { timeoutSecs: 0, retries: 3 });
 * ```
 *
 * @throws {DefaultedError} If the input is not JSON, or does not fit the type.
 */
export function fromJson<T>(type: Type<T>, input: string | Uint8Array, options?: ReadOptions): T {
  const context = beginReading("read JSON", options);
  const impl = firstArgument(type, context.action);
  const text = toText(input, context);
  const data = parseJson(text, context);
  if (context.recovered) reportDuplicateKeys(text, context.recovered);
  return finishReading(context, read(impl, data, context)) as T;
}

/**
 * Reports duplicate keys, of which `JSON.parse` silently keeps the last. `text` must be valid JSON.
 */
function reportDuplicateKeys(text: string, recovered: Recovered[]): void {
  const path: Path = [];
  /** For each object or array that is open, the keys that it has had so far. */
  const seen: Set<string>[] = [];
  let previous = "";
  for (const [token] of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{},:]/g)) {
    const depth = path.length - 1;
    if (token === ":") {
      const key = path[depth] = JSON.parse(previous);
      if (seen[depth].has(key)) {
        recovered.push({ issues: [newIssue("duplicate", [...path], "duplicate key")] });
      }
      seen[depth].add(key);
    } else if ("{[".includes(token)) seen[path.push(0) - 1] = new Set();
    else if ("]}".includes(token)) path.pop();
    else if (token === "," && !seen[depth].size) (path[depth] as number)++;
    previous = token;
  }
}
