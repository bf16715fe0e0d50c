import type { Editable } from "../document/_document.ts";
import { editJsonc } from "./_edit.ts";
import { JSONC, type JsoncDocument } from "./_parse.ts";

export function editableJsonc(): Editable<JsoncDocument> {
  return { ...JSONC, edit: editJsonc, commentsOf: ({ comments }) => comments };
}
