// Parses JSONC into nodes with offsets, and explains syntax errors.
import { printParseErrorCode, visit } from "jsonc-parser";
import { type Context, MAX_DEPTH } from "../../core/_context.ts";
import {
  type Document,
  type Fault,
  parseError,
  type Readable,
  refuseNul,
} from "../document/_document.ts";
import { adopt, Node } from "../document/_node.ts";
import { jsonDocument } from "../json/_parse.ts";

export interface JsoncDocument extends Document {
  /** The start and end of each comment, in order. */
  comments: [number, number][];
}

export const JSONC: Readable<JsoncDocument> = { name: "JSONC", parse: parseJsonc };

export function parseJsonc(text: string, context: Context): JsoncDocument {
  refuseNul(text, context);
  const comments: JsoncDocument["comments"] = [];
  const open: Node[] = [];
  let root: Node | undefined;
  let key: string | undefined;
  let keyStart = 0;
  let colon = -1;

  const path = (): Fault["path"] =>
    open.slice(1).map((node, depth) => node.key ?? open[depth].entries!.length - 1);
  function stop(message: string, offset: number, kind?: "limit"): never {
    throw parseError(text, context, { path: path(), message, offset, kind });
  }
  function add(node: Node): void {
    const parent = open.at(-1);
    if (parent?.children) {
      node.key = key;
      node.entryStart = keyStart;
      node.indicator = colon + 1;
    }
    if (!parent) root = node;
    else adopt(parent, node);
  }
  const begin = (kind: "map" | "list") => (offset: number): void => {
    if (open.length === MAX_DEPTH) stop(`nested deeper than ${MAX_DEPTH} levels`, offset, "limit");
    const node = new Node(kind, offset);
    node.flow = true;
    add(node);
    open.push(node);
  };
  function end(offset: number): void {
    open.pop()!.end = offset + 1;
  }

  visit(text, {
    onObjectBegin: begin("map"),
    onArrayBegin: begin("list"),
    // jsonc-parser reports the end of a collection even if its closing bracket is missing, and the
    // error only afterwards.
    onObjectEnd: (offset) => text[offset] === "}" && end(offset),
    onArrayEnd: (offset) => text[offset] === "]" && end(offset),
    onObjectProperty(name, offset) {
      key = name;
      keyStart = offset;
    },
    onLiteralValue(value, offset, length) {
      const node = new Node("scalar", offset);
      node.end = offset + length;
      node.quote = typeof value === "string" ? '"' : "";
      node.text = node.quote ? value : text.slice(offset, node.end);
      add(node);
    },
    onSeparator(char, offset) {
      const previous = open.at(-1)!.entries!.at(-1);
      if (char === ":") colon = offset;
      else if (previous) previous.comma = offset;
    },
    onComment: (offset, length) => comments.push([offset, offset + length]),
    onError(code, offset) {
      const words = printParseErrorCode(code).replace(/\B[A-Z]/g, " $&").toLowerCase();
      stop(`not valid JSONC: ${causeAt(text, offset, words)}`, offset);
    },
  }, { allowTrailingComma: true, allowEmptyContent: true });

  return { ...jsonDocument(text, root), comments, bodyOf: ({ start, end }) => [start, end] };
}

/** Common mistakes. Each pattern is tested against the text from the offset of the syntax error. */
const CAUSES: [RegExp, string][] = [
  [/^```/, "a Markdown fence; remove it"],
  [/^(<{7}|={7}|>{7})/, "the marker of a merge conflict"],
  [/^['`]/, "single quotes or backticks; use double quotes"],
  [/^[\u2018-\u201f]/, "typographic quotes; use plain double quotes"],
  [/^[\u00a0\u2000-\u200d\u202f\u3000\ufeff]/, "a no-break or invisible space; use a plain one"],
  [/^#/, "a comment starts with // here"],
  [/^[\p{L}\d_$][\p{L}\d_$.-]*[ \t]*:(?!\/)/u, "a key without quotes; use double quotes"],
  [/^[-+]?(NaN|Infinity)\b/, "JSON has no NaN or Infinity"],
  [/^(undefined|None|nil|NULL|Null)\b/, "a missing value is null"],
  [/^(True|False|TRUE|FALSE)\b/, "true and false are in lower case"],
  [/^(\+\.?\d|-?\.\d)/, "a number starts with a digit, after any minus"],
];

/**
 * A message with the likely cause of the parser's `complaint` at `offset`. It never quotes the
 * text, which may hold a secret.
 */
function causeAt(text: string, offset: number, complaint: string): string {
  if (/^invalid (escape|unicode)/.test(complaint)) return `${complaint}; write a backslash twice`;
  if (/(^|[^\d.])0$/.test(text.slice(Math.max(0, offset - 2), offset))) {
    if (/^[\dxob]/i.test(text[offset] ?? "")) return "a number is decimal, with no leading zero";
  }
  const rest = text.slice(offset, offset + 200);
  return CAUSES.find(([pattern]) => pattern.test(rest))?.[1] ??
    (complaint === "invalid symbol" && /^\p{L}/u.test(rest) ? "text without quotes" : complaint);
}
