// TOML as a format that can be edited in place, for `updateToml` and the settings store.
import { type Context, finish } from "../../core/_context.ts";
import type { Impl } from "../../core/_impl.ts";
import { isPlain } from "../../core/_objects.ts";
import { beginWriting } from "../_begin.ts";
import type { Range } from "../document/_comments.ts";
import type { Editable, FormatInside } from "../document/_document.ts";
import { lineStop } from "../document/_lines.ts";
import { Moved, type Patch, replace, rowsOf, stays } from "../document/_patch.ts";
import type { TomlDocument, TomlNode } from "./_node.ts";
import { tomlFor } from "./_parse.ts";
import { ABILITIES, checkPatch, writeRoot } from "./_writable.ts";
import { editToml } from "./edit/_edit.ts";

/** Whether the root is a table with something in it after `patch`. */
function leavesKeys({ table }: TomlDocument, patch: Patch): boolean {
  if (patch.kind !== "replace") return rowsOf(table, patch).some(stays);
  const { data } = patch;
  if (data instanceof Moved) return data.node.kind === "map";
  return isPlain(data) && Object.keys(data).length > 0;
}

function commentOffsetsIn({ comments = [], entries = [] }: TomlNode): number[] {
  return comments.concat(entries.flatMap(commentOffsetsIn));
}

function commentsOf({ text, table }: TomlDocument): Range[] {
  const offsets = commentOffsetsIn(table).sort((a, b) => a - b);
  return offsets.map((start) => [start, lineStop(text, start)]);
}

/**
 * The TOML editor for `type`. If an edit would leave no key, `value` is written whole, since an
 * empty text reads as the default.
 */
export function editableToml(type: Impl, value: unknown): Editable<TomlDocument> {
  function edit(document: TomlDocument, planned: Patch, _: boolean, { action }: Context): string {
    const context = beginWriting(action, undefined, ABILITIES);
    const patch = leavesKeys(document, planned)
      ? planned
      : replace(writeRoot(type, value, context));
    checkPatch(patch, context);
    return editToml(document, finish(context, patch));
  }
  return { ...tomlFor(type), edit, commentsOf };
}

const inside: FormatInside = { name: "toml", editable: (type) => editableToml(type, {}) };

/**
 * TOML, for the option `format` of `fileLayer`. With it, nothing is imported later, so it serves
 * a synchronous store, CommonJS and a bundle of one file.
 *
 * @example Open a file at once
 * ```ts
 * import { tomlFormat } from "@defaulted/defaulted/serde-toml";
 * import { fileLayer } from "@defaulted/defaulted/settings-file";
 *
 * const user = fileLayer("settings.toml", { format: tomlFormat });
 * ```
 */
export const tomlFormat: { readonly name: "toml" } = inside as { name: "toml" };
