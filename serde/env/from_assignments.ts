// Reads `key=value` strings, such as the arguments of a `--set` flag.
import { abort, fail } from "../../core/_context.ts";
import { firstArgument } from "../../core/_definition.ts";
import type { Reading } from "../../core/_impl.ts";
import { leavesOut } from "../../core/_walk.ts";
import type { Type } from "../../core/type.ts";
import { beginReading, finishReading } from "../_begin.ts";
import type { ReadOptions } from "../_options.ts";
import { type Assignment, entryReader, readAssignments } from "./_entries.ts";
import { splitDotted } from "../_dotted.ts";
import { PathNode } from "../_path_node.ts";
import { trimmedFor } from "./_values.ts";

function parse(flag: string, index: number, root: PathNode, context: Reading): Assignment[] {
  const equals = flag.indexOf("=");
  if (equals < 1) {
    const problems = context.issues.length;
    // Do not quote the flag: it may be a secret whose `key=` was forgotten.
    fail(context, `assignment ${index + 1} is not of the form key=value`);
    leavesOut(index, problems, context);
    return [];
  }
  const path = splitDotted(flag.slice(0, equals));
  const given = flag.slice(equals + 1);
  // Only text that is empty or has white space around it depends on its type, so skip the lookup.
  if (given && given === given.trim()) return [{ path, text: given }];
  const node = path.reduce((node, key) => node.at(key), root);
  const text = trimmedFor(node, given);
  return node.isUnsetBy(text) ? [] : [{ path, text }];
}

/**
 * Reads assignments such as those of a `--set` flag: a dotted written path, `=`, and a text as in
 * an environment variable. The last one for a key counts. An unknown key is an error, unless
 * `unknownKeys` is `"ignore"`.
 *
 * The result has a default for every other key. For a layer, or for a store's `set`, give
 * `overridesOf(type)`, so that it has only the keys that were assigned.
 *
 * @example Two flags
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, overridesOf } from "@defaulted/defaulted";
 * import { fromAssignments } from "@defaulted/defaulted/serde-env";
 *
 * const Config = defineStruct({ tag: "latest", editor: { fontSize: 14 } });
 *
 * assert.deepEqual(fromAssignments(Config, ["tag=1.10", "editor.fontSize=18"]), {
 *   tag: "1.10",
 *   editor: { fontSize: 18 },
 * });
 * assert.deepEqual(fromAssignments(overridesOf(Config), ["tag=v2"]), { tag: "v2" });
 * ```
 *
 * @throws {DefaultedError} If a key is unknown, or a text does not fit its type.
 */
export function fromAssignments<T>(
  type: Type<T>,
  assignments: readonly string[],
  options?: ReadOptions,
): T {
  const context = beginReading("read assignments", options, { nodes: entryReader() });
  const impl = firstArgument(type, context.action);
  context.unknownKeys ??= "reject";
  if (!Array.isArray(assignments) || assignments.some((flag) => typeof flag !== "string")) {
    abort(context, 'expected an array of strings, such as ["key=value"]');
  }
  const root = PathNode.of(impl);
  const parsed = assignments.flatMap((flag, index) => parse(flag, index, root, context));
  return finishReading(context, readAssignments(impl, parsed, context)) as T;
}
