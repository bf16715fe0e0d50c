import type { Document, Editable } from "../../../serde/document/_document.ts";
import { YAML } from "../../../serde/yaml/_parse.ts";
import { editYaml } from "../../../serde/yaml/edit/_edit.ts";

export const FORMAT: Editable<Document> = { ...YAML, edit: editYaml };
