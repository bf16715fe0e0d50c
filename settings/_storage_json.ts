// JSON as a storage holds it. It has no comments and no layout to keep, so `JSON.parse` judges it,
// and an edit prints it anew, with the text of each entry that it leaves alone.
import { abort, type Context, MAX_DEPTH } from "../core/_context.ts";
import type { Document, Editable } from "../serde/document/_document.ts";
import { adopt, Node } from "../serde/document/_node.ts";
import { Moved, type Patch, rowsOf, stays } from "../serde/document/_patch.ts";
import { jsonDocument, parseJson } from "../serde/json/_parse.ts";

export const STORAGE_JSON: Editable<Document> = { name: "JSON", parse, edit, commentsOf: () => [] };

const TOKENS = /("[^"\\]*(?:\\.[^"\\]*)*")\s*(:)?|[[\]{}]|[^\s,[\]{}]+/g;

function parse(text: string, context: Context): Document {
  if (text.trim()) parseJson(text, context);
  const open: Node[] = [];
  let root: Node | undefined;
  let key: { text: string; start: number } | undefined;
  for (const { 0: token, 1: quoted, 2: colon, index: start } of text.matchAll(TOKENS)) {
    if (colon) key = { text: JSON.parse(quoted), start };
    else if (token === "]" || token === "}") open.pop()!.end = start + 1;
    else {
      const node = new Node(token === "{" ? "map" : token === "[" ? "list" : "scalar", start);
      node.end = start + (quoted ?? token).length;
      node.quote = quoted ? '"' : "";
      node.text = quoted ? JSON.parse(quoted) : token;
      node.key = key?.text;
      node.entryStart = key?.start ?? start;
      key = undefined;
      if (root) adopt(open.at(-1)!, node);
      root ??= node;
      if (node.entries && open.push(node) > MAX_DEPTH) {
        abort(context, `nested deeper than ${MAX_DEPTH} levels`, "limit");
      }
    }
  }
  return jsonDocument(text, root);
}

function edit({ text, root }: Document, patch: Patch): string {
  function joined(isList: boolean, entries: [key: string | undefined, value: string][]): string {
    return isList
      ? `[${entries.map(([, value]) => value)}]`
      : `{${entries.map(([key, value]) => `${JSON.stringify(key)}:${value}`)}}`;
  }
  function print(data: unknown): string {
    if (data instanceof Moved) return patched(data.node, data.patch);
    if (typeof data !== "object" || !data) return JSON.stringify(data);
    return joined(Array.isArray(data), Object.entries(data).map(([key, x]) => [key, print(x)]));
  }
  function patched(node: Node | undefined, patch: Patch | undefined): string {
    if (!patch) return text.slice(node!.start, node!.end);
    if (patch.kind === "replace") return print(patch.data);
    const rows = rowsOf(node!, patch).filter(stays);
    return joined(
      patch.kind === "list",
      rows.map((row) => [row.key, patched(row.node, row.patch as Patch)]),
    );
  }
  return patched(root, patch);
}
