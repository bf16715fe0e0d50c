// A TOML text is a table, even one with nothing in it.
import { abort, finish } from "../../core/_context.ts";
import type { Impl, Writing } from "../../core/_impl.ts";
import { type Dict, isPlain } from "../../core/_objects.ts";
import { write } from "../../core/_walk.ts";
import { requiresKeys } from "../../core/_wrappers.ts";
import { type Abilities, beginWriting } from "../_begin.ts";

export const ABILITIES: Abilities = {
  nonFinite: true,
  dates: true,
  bigints: true,
  lacksNull: true,
};

export const NO_TABLE = "a TOML document is a table; put this value under a key";

/** An empty text is the default where that is a table. For any other type, it is an empty table. */
export function blankIsDefault(type: Impl): boolean {
  if (requiresKeys(type)) return false;
  return isPlain(write(type, type.default(), beginWriting("read TOML", undefined, ABILITIES)));
}

/** Writes `value`, which has to be a table, and one that can be told from an empty text. */
export function writeRoot(type: Impl, value: unknown, context: Writing): Dict {
  const data = finish(context, write(type, value, context));
  if (!isPlain(data)) abort(context, NO_TABLE);
  if (Object.keys(data).length || type.isDefaulted(value) || !blankIsDefault(type)) return data;
  if (!context.keepDefaults) return writeRoot(type, value, { ...context, keepDefaults: true });
  abort(context, "an empty document would read back as the default; put this value under a key");
}
