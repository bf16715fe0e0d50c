import type { Editable, FormatInside } from "../document/_document.ts";
import { editJsonc } from "./_edit.ts";
import { JSONC, type JsoncDocument } from "./_parse.ts";

export function editableJsonc(): Editable<JsoncDocument> {
  return { ...JSONC, edit: editJsonc, commentsOf: ({ comments }) => comments };
}

const inside: FormatInside = { name: "jsonc", editable: editableJsonc };

/**
 * JSON with comments, for the option `format` of `fileLayer`. With it, nothing is imported later, so it serves
 * a synchronous store, CommonJS and a bundle of one file.
 *
 * @example Open a file at once
 * ```ts
 * import { jsoncFormat } from "@defaulted/defaulted/serde-jsonc";
 * import { fileLayer } from "@defaulted/defaulted/settings-file";
 *
 * const user = fileLayer("settings.json", { format: jsoncFormat });
 * ```
 */
export const jsoncFormat: { readonly name: "jsonc" } = inside as { name: "jsonc" };
