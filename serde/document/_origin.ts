// Remembers which node each object of a read came from, and shows a parsed text to the matcher.
import type { NodeReader } from "../../core/_impl.ts";
import { noteOrigin, originOf } from "../../core/_origins.ts";
import type { Origin, Source } from "../matching/_source.ts";
import type { Document } from "./_document.ts";
import { childOf, Node } from "./_node.ts";
import { contentOf, dataIn, hiddenIn, type Old, readOld } from "./_old.ts";

interface TextOrigin extends Origin<Node> {
  text: string;
  /** A node can only be read again by the reader of its own document. */
  nodes: NodeReader;
}

/** Makes `nodes` remember where in a document each object that it reads is from. */
export function remembering({ root, text }: Document, nodes: NodeReader): NodeReader {
  function note(node: unknown, value: unknown): void {
    if (node instanceof Node && (node.target ?? node).entries) {
      noteOrigin(value, { node, root: root!, text, nodes } satisfies TextOrigin);
    }
  }
  return { ...nodes, note, strict: nodes.strict && { ...nodes.strict, note } };
}

/** `document`, whose root has been read as `root`, as the source of an update. */
export function sourceOf(document: Document, root: Old): Source<Old> {
  return {
    root,
    shownIn: (old) => contentOf(old).shown,
    hiddenIn,
    kindOf: (node) => (node.target ?? node).kind as "scalar" | "list" | "map",
    childrenOf: (node) => node.entries ?? [],
    childOf,
    dataIn,
    originOf(value) {
      const origin = originOf(value) as TextOrigin | undefined;
      return origin?.node instanceof Node ? origin : undefined;
    },
    isSameText: ({ text }: TextOrigin) => text === document.text,
    reread: ({ node, nodes }: TextOrigin, type) =>
      readOld(node, node.key ?? 0, type, { ...root.reading, nodes, recovered: [] }),
  };
}
