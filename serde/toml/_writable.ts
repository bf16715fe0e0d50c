// What TOML has no way to say.
import { type Context, fail } from "../../core/_context.ts";
import { isPlain } from "../../core/_objects.ts";
import { Moved, type Patch, type Remove } from "../document/_patch.ts";

const HALF_PAIR = /\p{Cs}/u;

function below(context: Context, key: string | number, check: () => void): void {
  context.path.push(key);
  if (typeof key === "string" && HALF_PAIR.test(key)) {
    fail(context, "TOML cannot hold a key with half of a surrogate pair");
  }
  check();
  context.path.pop();
}

/** Records each part of `data` that cannot be written. */
export function checkData(data: unknown, context: Context): void {
  if (data === null) fail(context, "TOML has no null, and this value cannot be left out");
  else if (typeof data === "string" && HALF_PAIR.test(data)) {
    fail(context, "TOML cannot hold a string with half of a surrogate pair");
  } else if (data instanceof Moved) checkPatch(data.patch, context);
  else if (Array.isArray(data)) {
    data.forEach((item, index) => below(context, index, () => checkData(item, context)));
  } else if (isPlain(data)) {
    for (const key of Object.keys(data)) below(context, key, () => checkData(data[key], context));
  }
}

/** Records each part of what `patch` adds that cannot be written. */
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
