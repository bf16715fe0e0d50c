import { equal } from "../../core/_equal.ts";
import { isUntyped } from "../../core/_kinds.ts";
import type { Child } from "../../derive/_written.ts";
import { childOf, type Node } from "./_node.ts";
import type { Old } from "./_old.ts";
import type { Planner } from "./_planner.ts";

/**
 * Whether an entry is sure to need no edit, which spares matching all that is inside it. That is
 * most of a large chart. Only untyped data is judged, since it hides no key and generates none.
 */
export function isIntact(
  old: Old,
  { type, value }: Child,
  { identities, prune }: Planner,
): boolean {
  function isInPlace(node: Node | undefined, value: unknown): boolean {
    if (typeof value !== "object" || !value) return true;
    return identities.nodeOf(value) === node &&
      Object.entries(value).every(([key, child]) => isInPlace(node && childOf(node, key), child));
  }
  return isUntyped(type) && old.type === type && !prune && !old.skipped?.inside.size &&
    equal(type, old.value, value) && (identities.areAllNew() || isInPlace(old.node, value));
}
