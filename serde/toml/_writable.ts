// What TOML can hold: the root must be a table, and there is no `null`.
import { abort, type Context, fail, finish } from "../../core/_context.ts";
import type { Impl, Writing } from "../../core/_impl.ts";
import { type Dict, isPlain } from "../../core/_objects.ts";
import { write } from "../../core/_walk.ts";
import { requiresKeys } from "../../core/_wrappers.ts";
import { type Abilities, beginWriting } from "../_begin.ts";
import { Moved, type Patch, type Remove } from "../document/_patch.ts";

export const ABILITIES: Abilities = {
  nonFinite: true,
  dates: true,
  bigints: true,
  lacksNull: true,
};

export const NO_TABLE = "a TOML document is a table; put this value under a key";

/** Whether an empty text reads as the type's default. That needs a default which is a table. */
export function blankIsDefault(type: Impl): boolean {
  if (requiresKeys(type)) return false;
  return isPlain(write(type, type.default(), beginWriting("read TOML", undefined, ABILITIES)));
}

/**
 * The written form of a whole document. Throws unless it is a table, and also if it has no keys but
 * is not the default, since an empty text would read back as the default.
 */
export function writeRoot(type: Impl, value: unknown, context: Writing): Dict {
  const data = finish(context, write(type, value, context));
  if (!isPlain(data)) abort(context, NO_TABLE);
  if (Object.keys(data).length || type.isDefaulted(value) || !blankIsDefault(type)) return data;
  if (!context.keepDefaults) return writeRoot(type, value, { ...context, keepDefaults: true });
  abort(context, "an empty document would read back as the default; put this value under a key");
}

const LONE_SURROGATE = /\p{Cs}/u;

function below(context: Context, key: string | number, check: () => void): void {
  context.path.push(key);
  if (typeof key === "string" && LONE_SURROGATE.test(key)) {
    fail(context, "TOML cannot hold a key with half of a surrogate pair");
  }
  check();
  context.path.pop();
}

/** Adds an issue to `context` for each `null` and each lone surrogate in `data`. */
export function checkData(data: unknown, context: Context): void {
  if (data === null) fail(context, "TOML has no null, and this value cannot be left out");
  else if (typeof data === "string" && LONE_SURROGATE.test(data)) {
    fail(context, "TOML cannot hold a string with half of a surrogate pair");
  } else if (data instanceof Moved) checkPatch(data.patch, context);
  else if (Array.isArray(data)) {
    data.forEach((item, index) => below(context, index, () => checkData(item, context)));
  } else if (isPlain(data)) {
    for (const key of Object.keys(data)) below(context, key, () => checkData(data[key], context));
  }
}

/** As `checkData`, for the keys and values that `patch` adds. */
export function checkPatch(patch: Patch | Remove | undefined, context: Context): void {
  if (patch?.kind === "replace") checkData(patch.data, context);
  else if (patch?.kind === "list") {
    patch.items.forEach((item, at) => below(context, at, () => checkPatch(item.patch, context)));
  } else if (patch?.kind === "map") {
    for (const [key, edit] of Object.entries(patch.edits)) {
      if (edit.kind !== "remove") below(context, key, () => checkPatch(edit, context));
    }
    for (const key of Object.values(patch.renames ?? {})) below(context, key, () => {});
  }
}
