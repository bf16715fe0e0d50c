import { type Context, fail } from "../../core/_context.ts";
import type { Document } from "../document/_document.ts";
import type { Node } from "../document/_node.ts";

function scalar({ text, quote }: Node, _type: unknown, context: Context): unknown {
  if (quote) return text;
  if (/^-?\d{16,}$/.test(text)) return BigInt(text);
  const value = JSON.parse(text);
  return Math.abs(value) === Infinity ? fail(context, "this number is too large") : value;
}

/** The document for a text whose scalars are those of JSON. */
export function jsonDocument(text: string, root: Node | undefined): Document {
  return { text, root, scalar, isNull: (node) => !node.quote && node.text === "null" };
}
