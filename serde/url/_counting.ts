// Which parameters a type reads: not those of others, nor the blank fields of a form.
import { begin } from "../../core/_context.ts";
import type { Impl } from "../../core/_impl.ts";
import { hasItems, hasKeys } from "../../core/_kinds.ts";
import { attempt } from "../../core/_trial.ts";
import { read } from "../../core/_walk.ts";
import { barePresent, unwrap } from "../../core/_wrappers.ts";
import { isIndex, type PathNode } from "../_path_node.ts";
import type { Pair } from "./_names.ts";
import { isNoneIfBlank } from "./_open.ts";

/** The pairs that are meant for `type`, whose place is `root`. */
export function ownPairs(pairs: readonly Pair[], type: Impl, root: PathNode): Pair[] {
  const shape = barePresent(type);
  if (!hasKeys(shape)) {
    const hasIndex = pairs.some(({ path: [key] }) => isIndex(key));
    return pairs.filter(({ path: [key] }) =>
      key === undefined || (hasItems(shape) ? isIndex(key) : hasIndex)
    );
  }
  const names = shape.kind === "enum" && shape.external ? shape.names : undefined;
  const isKnown = (key: string): boolean =>
    !!root.declared(key) || root.at(key).types.size > 0 || !!names?.values.has(key);
  const own = pairs.filter(({ path: [key], text }) =>
    key === undefined ? /^(null$|\{)/.test(text) || names && text : isKnown(key)
  );
  // The key of a variant that is not known cannot be told from the parameter of someone else.
  return own.length || names?.other === undefined ? own : [...pairs];
}

function readsBlank(type: Impl): boolean {
  if (type.kind === "optional" || type.kind === "nullable") return isNoneIfBlank(type);
  if (unwrap(type) || type.kind === "absent" || type.kind === "union") return false;
  return !attempt(read, type, "", { ...begin("read"), path: [0] }).issues.length;
}

/** A name that repeats is a list, so the empty text may be for an item. */
function takesBlank(place: PathNode, seen = new Set<Impl>()): boolean {
  const types = [...place.types].filter((type) => !seen.has(type) && seen.add(type));
  return types.some(readsBlank) || types.length > 0 && takesBlank(place.item(), seen);
}

/** Whether `pair` sets nothing: it is empty, and no type that is declared for it takes that. */
export function isUnset({ path, text, fault }: Pair, root: PathNode): boolean {
  if (text || fault) return false;
  const place = path.reduce((parent, key) => parent.under(key), root);
  return place.types.size > 0 && !takesBlank(place);
}
