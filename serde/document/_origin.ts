// Remembering which entry of a text each object of a read is.
import type { NodeReader } from "../../core/_impl.ts";
import { noteOrigin, originOf } from "../../core/_origins.ts";
import type { Document } from "./_document.ts";
import { Node } from "./_node.ts";

/** The entry that an object was read from. */
export interface Origin {
  node: Node;
  document: Document;
  nodes: NodeReader;
}

/** Makes `nodes` remember where in `document` each object that it reads is from. */
export function remembering(document: Document, nodes: NodeReader): NodeReader {
  function note(node: unknown, value: unknown): void {
    if (node instanceof Node && (node.target ?? node).entries) {
      noteOrigin(value, { node, document, nodes } satisfies Origin);
    }
  }
  return { ...nodes, note, strict: nodes.strict && { ...nodes.strict, note } };
}

export function wasRead(value: unknown): boolean {
  return originOf(value) !== undefined;
}
