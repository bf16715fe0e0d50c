import { type Context, finish } from "../../core/_context.ts";
import type { Impl } from "../../core/_impl.ts";
import { isPlain } from "../../core/_objects.ts";
import type { Given, Type } from "../../core/type.ts";
import { beginWriting } from "../_begin.ts";
import type { UpdateOptions } from "../_options.ts";
import { Moved, type Patch, replace, rowsOf, stays } from "../document/_patch.ts";
import { type SameForm, updateAs } from "../document/_update.ts";
import type { TomlDocument } from "./_node.ts";
import { tomlFor } from "./_parse.ts";
import { ABILITIES, writeRoot } from "./_root.ts";
import { checkPatch } from "./_writable.ts";
import { editToml } from "./edit/_edit.ts";

/** Whether the root is a table with something in it after `patch`. */
function leavesKeys({ table }: TomlDocument, patch: Patch): boolean {
  if (patch.kind !== "replace") return rowsOf(table, patch).some(stays);
  const { data } = patch;
  if (data instanceof Moved) return data.node.kind === "map";
  return isPlain(data) && Object.keys(data).length > 0;
}

/**
 * Edits a TOML text so that it reads as `value`, and touches nothing else: comments, order,
 * spelling, unknown keys and pinned defaults stay. Given bytes, it returns bytes in their encoding.
 *
 * @example A new key is written as its neighbours are
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct } from "@defaulted/defaulted";
 * import { updateToml } from "@defaulted/defaulted/serde-toml";
 *
 * const App = defineStruct({ server: defineStruct({ host: "localhost", port: 80 }) });
 *
 * assert.equal(
 *   updateToml(App, "server.host = 'a' # why\n", { server: { host: "b", port: 443 } }),
 *   "server.host = 'b' # why\nserver.port = 443\n",
 * );
 * ```
 *
 * @throws {DefaultedError} If the text cannot be read, or the value does not fit the type, is no
 * table, or needs a `null`.
 */
export function updateToml<T, Text extends string | Uint8Array>(
  type: Type<T>,
  text: Text,
  value: Given<T>,
  options?: UpdateOptions,
): SameForm<Text> {
  function edit(document: TomlDocument, planned: Patch, _: boolean, { action }: Context): string {
    const context = beginWriting(action, undefined, ABILITIES);
    const patch = leavesKeys(document, planned)
      ? planned
      : replace(writeRoot(type as Impl, value, context));
    checkPatch(patch, context);
    return editToml(document, finish(context, patch));
  }
  return updateAs({ ...tomlFor(type as Impl), edit }, type, text, value, options);
}
