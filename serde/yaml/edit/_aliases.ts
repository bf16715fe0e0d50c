import type { YamlNode } from "../_node.ts";
import { type Patch, type Replace, replace, type View } from "../../document/_patch.ts";
import { agrees, disputedKeys } from "./_agreement.ts";
import { copyOf } from "./_copies.ts";
import { Anchored, collectionOf, Scalar } from "../_data.ts";
import type { Walk } from "./_links.ts";

/** What to write in place of an alias, unless it reads as planned by following its anchor. */
export function followAlias(
  alias: YamlNode,
  patch: Patch | undefined,
  view: View | undefined,
  walk: Walk,
): Replace | undefined {
  const { bindings, found } = walk;
  const target = alias.target!;
  const wanted = copyOf(alias, patch);
  if (!bindings.reaches(target)) {
    found.miss(target, view);
    return patch ? replace(wanted) : passOn(alias, walk);
  }
  const given = bindings.values.get(target);
  if (!view) found.followed.add(target);
  const [has, wants] = [collectionOf(given), collectionOf(wanted)];
  if (has?.kind !== "map" || wants?.kind !== "map") {
    return agrees(given, wanted, view, walk) ? undefined : replace(wanted);
  }
  const keys = disputedKeys(has.entries, wants.entries, view, walk);
  if (!patch) keys.forEach((key) => found.charge(target, key, 1));
  return keys.length ? replace(wanted) : undefined;
}

/**
 * Writes out an alias whose anchor is not above it. If that is gone for good, the first of several
 * aliases takes it over, and the others stay as they are.
 */
export function passOn(alias: YamlNode, { bindings, known, found }: Walk): Replace {
  const target = alias.target!;
  const copy = copyOf(target);
  found.orphans.set(target, (found.orphans.get(target) ?? 0) + 1);
  if (known.written.has(target) || !(known.orphans.get(target)! > 1)) return replace(copy);
  bindings.open(target);
  bindings.values.set(target, copy);
  return replace(new Anchored(target.anchor!, copy));
}

/** Whether a key can keep its text. One that is an alias cannot, once that means another key. */
export function keyStays(key: YamlNode, { bindings, found }: Walk): boolean {
  if (key.anchor) {
    bindings.open(key);
    bindings.values.set(key, copyOf(key));
    found.written.add(key);
  }
  if (!key.target) return true;
  const value = bindings.reaches(key.target) && bindings.values.get(key.target);
  return value instanceof Scalar && value.text === key.target.text;
}
