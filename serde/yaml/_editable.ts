import type { Editable } from "../document/_document.ts";
import { YAML, type YamlDocument } from "./_parse.ts";
import { editYaml } from "./edit/_edit.ts";
import { commentsOf } from "./edit/_source.ts";

export function editableYaml(): Editable<YamlDocument> {
  return { ...YAML, edit: editYaml, commentsOf: ({ text, root }) => commentsOf(text, root) };
}
