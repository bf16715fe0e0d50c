import type { Editable, FormatInside } from "../document/_document.ts";
import { YAML, type YamlDocument } from "./_parse.ts";
import { editYaml } from "./edit/_edit.ts";
import { commentsOf } from "./edit/_source.ts";

export function editableYaml(): Editable<YamlDocument> {
  return { ...YAML, edit: editYaml, commentsOf: ({ text, root }) => commentsOf(text, root) };
}

const inside: FormatInside = { name: "yaml", editable: editableYaml };

/**
 * YAML, for the option `format` of `fileLayer`. With it, nothing is imported later, so it serves
 * a synchronous store, CommonJS and a bundle of one file.
 *
 * @example Open a file at once
 * ```ts
 * import { yamlFormat } from "@defaulted/defaulted/serde-yaml";
 * import { fileLayer } from "@defaulted/defaulted/settings-file";
 *
 * const user = fileLayer("settings.yaml", { format: yamlFormat });
 * ```
 */
export const yamlFormat: { readonly name: "yaml" } = inside as { name: "yaml" };
