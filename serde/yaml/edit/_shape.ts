import type { Range } from "../../document/_comments.ts";
import type { YamlNode } from "../_node.ts";
import { type MapPatch, type Patch, replace, rowsOf, stays } from "../../document/_patch.ts";
import { asWritten } from "./_copies.ts";
import { Anchored, Collection } from "../_data.ts";
import { isPair } from "./_source.ts";

/**
 * The patch to apply to the text of `node`, past any custom tag. Where that text cannot hold the
 * new entries, as when a block loses its last one or `{}` gets its first, it is written anew.
 */
export function inShape(node: YamlNode, patch: Patch | undefined): Patch | undefined {
  if (!patch || patch.kind === "replace" || node.flow && node.entries!.length) return patch;
  const rows = rowsOf(node, patch).filter(stays);
  if (node.isTag) {
    const [row, other] = rows;
    const sameTag = row?.node && !row.renamed && !other;
    const inner = sameTag ? inShape(row.node, row.patch as Patch | undefined) : undefined;
    if (sameTag && inner?.kind !== "replace") return inner;
  } else if ((rows.length || (patch as MapPatch).mayBeBare) && !node.flow && !isPair(node)) {
    return patch;
  }
  const data = asWritten(node, patch);
  const { kind, entries, tag } = (data instanceof Anchored ? data.data : data) as Collection;
  const block = new Collection(kind, entries, false, tag);
  return replace(node.anchor ? new Anchored(node.anchor, block) : block);
}

/** The range of an entry's key, with its anchor and tag. */
export function keyRangeOf({ keyNode, entryStart, key }: YamlNode): Range {
  return keyNode ? [keyNode.start, keyNode.end] : [entryStart, entryStart + key!.length];
}
