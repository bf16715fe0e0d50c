// Parses strict JSON, and reads its scalars for the parsers that build nodes.
import { abort, type Context, fail } from "../../core/_context.ts";
import type { Document } from "../document/_document.ts";
import type { Node } from "../document/_node.ts";

export function parseJson(text: string, context: Context): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const withoutStrings = text.replace(/\\./g, "").replace(/".*?"/g, "0");
    // Only the position is taken from the engine's message, because the rest may quote the text.
    const message = /\/[/*]|,\s*[\]}]/.test(withoutStrings)
      ? "a comment or trailing comma needs fromJsonc"
      : "not valid JSON" + (/ at position \d+/.exec(String(error)) ?? "");
    abort(context, message, "syntax");
  }
}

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
