import { commentedOutIn } from "./_commented_out.ts";
import type { Document } from "./_document.ts";
import { childOf, isNothing, type Node } from "./_node.ts";
import { type MapPatch, movedIn, type Patch, type Remove } from "./_patch.ts";

/** Whether a section, or one inside it, has one of its keys commented out, or has nothing else. */
export function hasCommentedOut(document: Document, node: Node): boolean {
  const body = (node.children || isNothing(node)) && document.bodyOf?.(node);
  const settings = body ? commentedOutIn(document.text, body) : [];
  return settings.some(({ key, mayBeProse }) =>
    node.entries?.length ? childOf(node, key) : !mayBeProse
  ) ||
    !!node.children && node.entries!.some((entry) => hasCommentedOut(document, entry));
}

/**
 * `patch`, but that a section which is back at its defaults keeps its header where its settings
 * stand under that as comments. Without it, they could not be uncommented.
 */
export function keepingHeaders(document: Document, node: Node | undefined, patch: Patch): Patch {
  if (!node || patch.kind !== "map") return patch;
  const renamed = new Set(Object.values(patch.renames ?? {}));
  function inEntry(entry: Node | undefined, edit: Patch | Remove): Patch | Remove {
    if (edit.kind !== "remove") return keepingHeaders(document, entry, edit);
    const { inPlace } = edit;
    const stays = inPlace?.kind === "map" && entry && !movedIn(inPlace).size &&
      hasCommentedOut(document, entry);
    return stays ? keepingHeaders(document, entry, inPlace) : edit;
  }
  const edits = Object.entries(patch.edits).map(([key, edit]) => [
    key,
    renamed.has(key) ? edit : inEntry(childOf(node, key), edit),
  ]);
  return { ...patch, edits: Object.fromEntries(edits) as MapPatch["edits"] };
}
