import { Node } from "../document/_node.ts";

/** How a text is laid out. */
export interface Style {
  eol: string;
  /** How far a mapping is indented from its key. */
  step: number;
  /** How far a list's dashes are indented from its key. */
  listStep: number;
  /** The quote for strings that need one. */
  quote: string;
  /** Makes what follows a block scalar with that indentation, where comments might run into it. */
  afterBlock?(indent: number): string;
}

// deno-lint-ignore no-control-regex
const UNPRINTABLE = /[\0-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff\p{Cs}]/u;
const SYNTAX = /^[\s?:,[\]{}#&*!|>'"%@`]|^-(\s|--|$)|^\.\.\.|:(\s|$)|\s(#|$)|[\t\n]/;
/** Whatever a YAML 1.1 or 1.2 reader might take for something other than a string. */
const LOOKS_TYPED =
  /^(~|null|true|false|y|yes|n|no|on|off|=|<<|[-+]?(\.inf|\.nan|0[xob][\da-f_]*|[\d._:]*(e[-+]?\d+)?))$|^\d{4}-\d\d?-\d\d?/i;

function quoted(text: string, quote: string): string {
  if (quote === "'" && !UNPRINTABLE.test(text) && !text.includes("\n")) {
    return `'${text.replaceAll("'", "''")}'`;
  }
  return JSON.stringify(text).replace(
    new RegExp(UNPRINTABLE, "gu"),
    (char) => "\\u" + char.charCodeAt(0).toString(16).padStart(4, "0"),
  );
}

/** YAML 1.1 needs a point before an exponent. */
function printNumber(value: number): string {
  if (isNaN(value)) return ".nan";
  if (!isFinite(value)) return value < 0 ? "-.inf" : ".inf";
  return String(value).replace(/^-?\d(?=e)/, "$&.0");
}

function printString(text: string, style: Style, flow: boolean): string {
  const needsQuotes = SYNTAX.test(text) || UNPRINTABLE.test(text) || LOOKS_TYPED.test(text) ||
    flow && /[,[\]{}:?]/.test(text);
  return needsQuotes ? quoted(text, style.quote) : text;
}

/** A scalar that is copied from elsewhere in the text keeps its meaning for every type. */
function printCopy({ text, quote, tag }: Node, style: Style, flow: boolean): string {
  const bare = !quote && !text.includes("\n") && !(flow && /[,[\]{}]/.test(text));
  return (tag ? tag + " " : "") + (bare ? text : quoted(text, style.quote));
}

/** The entries of a collection, with no keys for a list. */
function entriesOf(data: unknown): [string | undefined, unknown][] | undefined {
  if (typeof data !== "object" || !data || data instanceof Node) return;
  return Array.isArray(data) ? data.map((item) => [undefined, item]) : Object.entries(data);
}

/** `data` on one line. A string that replaces one in quotes gets the same `quote`. */
export function printInline(data: unknown, style: Style, flow: boolean, quote?: string): string {
  if (data instanceof Node) return printCopy(data, style, flow);
  if (typeof data === "number") return printNumber(data);
  if (typeof data === "string") {
    return quote === '"' || quote === "'" ? quoted(data, quote) : printString(data, style, flow);
  }
  const items = entriesOf(data)?.map(([key, child]) => printFlowEntry(key, child, style));
  if (!items) return String(data);
  return Array.isArray(data) ? `[${items.join(", ")}]` : `{${items.join(", ")}}`;
}

export function printFlowEntry(key: string | undefined, data: unknown, style: Style): string {
  const value = printInline(data, style, true);
  return key === undefined ? value || "null" : `${printString(key, style, true)}: ${value}`;
}

/** Whether a string reads well, and safely, as a literal block. */
function suitsBlock(data: unknown): data is string {
  return typeof data === "string" && data.includes("\n") && !UNPRINTABLE.test(data) &&
    !/^\s|\n\n$|\n[ \t]+(\n|$)/.test(data);
}

/** Where a value goes in block style, and what stays around it. */
export interface Place {
  /** The column of the key or dash. */
  column: number;
  /** It follows a dash. */
  item: boolean;
  /** With its leading space, as is `comment`. */
  anchor?: string;
  comment?: string;
  /** The indentation of the block scalar that was there. */
  indent?: number;
}

export function needsLines(data: unknown): boolean {
  return suitsBlock(data) || !!entriesOf(data)?.length;
}

/** What follows a colon or a dash, up to and with the line end. */
export function printValue(data: unknown, place: Place, style: Style): string {
  const { column, item, anchor = "", comment = "" } = place;
  const { eol } = style;
  if (suitsBlock(data)) {
    const indent = place.indent! > column + 1 ? place.indent! : column + (item ? 2 : style.step);
    const lines = data.replace(/\n$/, "").split("\n")
      .map((line) => (line && " ".repeat(indent) + line) + eol);
    return `${anchor} ${data.endsWith("\n") ? "|" : "|-"}${comment}${eol}${lines.join("")}` +
      (style.afterBlock?.(indent) ?? "");
  }
  if (!needsLines(data)) {
    const value = printInline(data, style, false);
    return anchor + (value && " " + value) + comment + eol;
  }
  const inner = column + (item ? 2 : Array.isArray(data) ? style.listStep : style.step);
  const block = printBlock(data, inner, style);
  return item && !anchor && !comment ? block.slice(column + 1) : anchor + comment + eol + block;
}

export function printEntry(
  key: string | undefined,
  data: unknown,
  column: number,
  style: Style,
): string {
  const indent = " ".repeat(column);
  const name = key === undefined ? undefined : printString(key, style, false);
  // YAML allows 1,024 characters in a key that has no `?` before it.
  const head = name === undefined
    ? "-"
    : name.length > 1000
    ? `? ${name}${style.eol}${indent}:`
    : name + ":";
  return indent + head + printValue(data, { column, item: key === undefined }, style);
}

function printBlock(data: unknown, column: number, style: Style): string {
  return entriesOf(data)!.map(([key, child]) => printEntry(key, child, column, style)).join("");
}

/** A whole document, with its last line end. */
export function printDocument(data: unknown, style: Style): string {
  return entriesOf(data)?.length
    ? printBlock(data, 0, style)
    : printInline(data, style, false) + style.eol;
}
