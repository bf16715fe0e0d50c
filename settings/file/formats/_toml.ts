import { finish } from "../../../core/_context.ts";
import { beginWriting } from "../../../serde/_begin.ts";
import type { Editable } from "../../../serde/document/_document.ts";
import type { TomlDocument } from "../../../serde/toml/_node.ts";
import { parseToml } from "../../../serde/toml/_parse.ts";
import { ABILITIES } from "../../../serde/toml/_root.ts";
import { checkPatch } from "../../../serde/toml/_writable.ts";
import { editToml } from "../../../serde/toml/edit/_edit.ts";

/** Overrides are always a table, and an empty one by default, so their type plays no part here. */
export const FORMAT: Editable<TomlDocument> = {
  name: "TOML",
  abilities: ABILITIES,
  parse: parseToml,
  edit(document, patch, _, { action }) {
    const context = beginWriting(action, undefined, ABILITIES);
    checkPatch(patch, context);
    return editToml(document, finish(context, patch));
  },
};
