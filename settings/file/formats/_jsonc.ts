import type { Document, Editable } from "../../../serde/document/_document.ts";
import { editJsonc } from "../../../serde/jsonc/_edit.ts";
import { JSONC } from "../../../serde/jsonc/_parse.ts";

export const FORMAT: Editable<Document> = { ...JSONC, edit: editJsonc };
