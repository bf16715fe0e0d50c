// Remembers which node each object of a read came from, so that an update can match the object
// with its entry, wherever the program has moved it.
import { begin } from "../../core/_context.ts";
import type { NodeReader } from "../../core/_impl.ts";
import { getOrAdd } from "../../core/_objects.ts";
import { noteOrigin, originOf } from "../../core/_origins.ts";
import type { Origin, Source } from "../matching/_identities.ts";
import type { Document, Readable } from "./_document.ts";
import { childOf, isCollection, Node } from "./_node.ts";
import { contentOf, dataIn, hiddenIn, readEntry, type SourceEntry } from "./_source_entry.ts";

/** A text that was read, and the format that can parse it again. */
interface ReadText {
  text: string;
  format: Readable<Document>;
}

/**
 * Identifies a node without referring to it. A reference would let one object that the program
 * keeps hold the whole tree in memory, which is about 20 times the size of the text.
 */
class NodeAddress {
  readonly start: number;
  /** Tells apart nodes with one `start`, such as the list `[[a]]` in TOML and its first item. */
  readonly depth: number = 0;

  constructor(readonly read: ReadText, node: Node) {
    this.start = node.start;
    for (let outer = node.parent; outer; outer = outer.parent) this.depth++;
  }
}

/** `nodes`, changed to record the origin of each object that is read from a collection. */
export function remembering(nodes: NodeReader, read: ReadText): NodeReader {
  function note(node: unknown, value: unknown): void {
    if (node instanceof Node && isCollection(node)) noteOrigin(value, new NodeAddress(read, node));
  }
  return { ...nodes, note, strict: nodes.strict && { ...nodes.strict, note } };
}

interface TextOrigin extends Origin<Node> {
  document: Document;
}

/** The origin for each collection of `document`, by its depth and then by its start. */
function originsIn(document: Document): Map<number, TextOrigin>[] {
  const root = document.root!;
  const origins: Map<number, TextOrigin>[] = [];
  (function visit(node: Node, depth: number): void {
    if (!isCollection(node)) return;
    (origins[depth] ??= new Map()).set(node.start, { node, root, document });
    node.entries?.forEach((entry) => visit(entry, depth + 1));
  })(root, 0);
  return origins;
}

/**
 * Presents `document`, which has been read as `root`, to the matcher of an update. If an object of
 * the new value was read from another text, that text is parsed again, once.
 */
export function sourceOf(
  document: Document,
  root: SourceEntry,
  readerOf: (document: Document) => NodeReader,
): Source<SourceEntry> {
  const originsByText = new Map<ReadText, Map<number, TextOrigin>[]>();
  let ownOrigins: Map<number, TextOrigin>[] | undefined;
  function originsOf({ text, format }: ReadText): Map<number, TextOrigin>[] {
    if (text === document.text) return ownOrigins ??= originsIn(document);
    return originsIn(format.parse(text, begin(root.reading.action, format.options)));
  }
  return {
    root,
    shownIn: (old) => contentOf(old).shown,
    hiddenIn,
    kindOf: (node) => (node.target ?? node).kind as "scalar" | "list" | "map",
    childrenOf: (node) => node.entries ?? [],
    childOf,
    dataIn,
    originOf(value) {
      const address = originOf(value);
      if (!(address instanceof NodeAddress)) return;
      const { read, depth, start } = address;
      return getOrAdd(originsByText, read, () => originsOf(read))[depth]?.get(start);
    },
    isSameText: (origin: TextOrigin) => origin.document === document,
    reread({ node, document }: TextOrigin, type) {
      const reading = { ...root.reading, nodes: readerOf(document), recovered: [] };
      return readEntry(node, node.key ?? 0, type, reading);
    },
  };
}
