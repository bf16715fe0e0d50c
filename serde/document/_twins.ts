// Which node of the text that is being updated each node of a text that was read earlier is.
import type { Document } from "./_document.ts";
import { childOf, type Node } from "./_node.ts";
import { contentOf, dataIn, hiddenIn, type Old } from "./_old.ts";

export type Twins = Map<Node, Node>;

/**
 * In the same text, every collection has its twin. In another, a mapping has one if it hides
 * something, and is the only one with its data in either text.
 */
export function twinsOf(earlier: Document, document: Document, root: Old): Twins {
  const twins: Twins = new Map();
  if (!earlier.root) return twins;
  if (earlier.text === document.text) pair(earlier.root, root.node, twins);
  else if (hiddenIn(root)) {
    const theirs = onlyOnesByData(mappingsIn(earlier.root));
    for (const [data, ours] of onlyOnesByData(hidingIn(root))) {
      const node = theirs.get(data);
      if (node && ours && !twins.has(node)) pair(node, ours, twins);
    }
  }
  return twins;
}

function pair(theirs: Node, ours: Node | undefined, twins: Twins): void {
  if (!ours || theirs.kind === "scalar") return;
  twins.set(theirs, ours);
  theirs.entries?.forEach((entry, index) => {
    const inPlace = ours.entries?.[index];
    pair(
      entry,
      inPlace && inPlace.key === entry.key ? inPlace : childOf(ours, entry.key ?? index),
      twins,
    );
  });
}

function mappingsIn(node: Node): Node[] {
  const inside = (node.entries ?? []).flatMap(mappingsIn);
  return (node.target ?? node).children ? [node, ...inside] : inside;
}

function hidingIn(old: Old): Node[] {
  if (old.node.kind === "scalar" || !hiddenIn(old)) return [];
  return [old.node, ...contentOf(old).shown.flatMap(hidingIn)];
}

/** Data that several nodes have leads to none. */
function onlyOnesByData(nodes: Node[]): Map<string, Node | undefined> {
  const byData = new Map<string, Node | undefined>();
  for (const node of nodes) {
    const data = dataIn(node);
    byData.set(data, byData.has(data) ? undefined : node);
  }
  return byData;
}
