// Prints data as YAML, for `toYaml` and for the new parts of an edited text. Beside plain data it
// takes a `Scalar`, a `Collection` or an `Anchored`, which say how to write a value, a `Moved`
// entry of the old text, and the `YamlNode` of an alias.
import { Moved } from "../document/_patch.ts";
import { isCustomTag, YamlNode } from "./_node.ts";
import {
  chompingOf,
  fitsBlock,
  foldedLines,
  literalLines,
  printNumber,
  printString,
  quoted,
  suitsBlock,
} from "./_print_scalars.ts";

/** A scalar to print with exactly this text and kind of quotes, such as a bare `0x1F`. */
export class Scalar {
  /** `quote` is one of `"'|>`, or `""` for a bare scalar. */
  constructor(readonly text: string, readonly quote: string, readonly tag?: string) {}
  /**
   * For a `>` block, the lines of the block that it replaces, so that their line breaks are kept.
   */
  declare model?: string[];
}

export class Collection {
  constructor(
    readonly kind: "map" | "list",
    readonly entries: Entry[],
    readonly flow = false,
    readonly tag?: string,
  ) {}
}

export class Anchored {
  constructor(readonly name: string, readonly data: unknown) {}
}

export interface Entry {
  /** `undefined` for an item of a list. */
  key?: string;
  data: unknown;
  /** How to write the key, such as in single quotes. Without it, the printer chooses. */
  spelling?: Scalar | Anchored | YamlNode;
  /** The node of the old text that this entry was made from. */
  origin?: YamlNode;
}

export function scalarOf({ text, quote, tag }: YamlNode): Scalar {
  return new Scalar(text, quote, tag);
}

/** Makes a node for `scalar`, to test how a type would read it. The node's offsets mean nothing. */
export function nodeOf({ text, quote, tag }: Scalar): YamlNode {
  return Object.assign(new YamlNode("scalar", 0), { text, quote, tag });
}

/** Any array, plain object or `Collection` as a `Collection`. `undefined` for other data. */
export function collectionOf(data: unknown): Collection | undefined {
  if (typeof data !== "object" || !data) return;
  if (data instanceof Collection) return data;
  if (Array.isArray(data)) return new Collection("list", data.map((data) => ({ data })));
  const special = data instanceof Scalar || data instanceof Anchored || data instanceof Moved;
  if (special || data instanceof YamlNode) return;
  return new Collection("map", Object.entries(data).map(([key, data]) => ({ key, data })));
}

export function withEntries({ kind, flow, tag }: Collection, entries: Entry[]): Collection {
  return new Collection(kind, entries, flow, tag);
}

/** The line ends, indentation and quotes to print with. */
export interface Style {
  eol: string;
  /** How many spaces a nested mapping is indented from its key. */
  step: number;
  /** How many spaces a list's dashes are indented from its key. */
  listStep: number;
  /** The quote character for strings that need quotes. */
  quote: string;
  /** Whether to write `{ "!Ref": "X" }` as `!Ref X`. */
  tags?: boolean;
  /** Set only when printing into an existing text, where the data may have `Moved` entries. */
  editor?: Editor;
}

export interface Editor {
  /** A mark to put after a block scalar, so that later comments are kept from becoming its text. */
  afterBlock(indent: number, keep: boolean): string;
  /** The comment lines that were above `moved` in the old text, indented to `column`. */
  above(moved: Moved, column: number): string;
  /** Prints `moved` in block style: all that follows the colon or dash, with the line end. */
  inBlock(moved: Moved, place: Position): string;
  /** Prints `moved` inside brackets. Set only by a caller that can put its comments elsewhere. */
  inFlow?(moved: Moved): string;
}

/** The position of a value in block style, and the text to print on the line of its key. */
export interface Position {
  /** The column of the key or dash. */
  column: number;
  /** Whether the value follows a dash, not a key. */
  item: boolean;
  /** The value's anchor and tag, such as ` &x !!str`. Like `comment`, this starts with a space. */
  properties?: string;
  comment?: string;
  /** The indentation to use if the value is printed as a block scalar. */
  indent?: number;
}

/**
 * Splits `data` into its anchor and tag, as text such as ` &x !!str`, and the value without them.
 */
function takeProperties(data: unknown, style: Style): [properties: string, content: unknown] {
  let anchor = "";
  if (data instanceof Anchored) [anchor, data] = [" &" + data.name, data.data];
  const tagged = style.tags ? tagIn(data) : undefined;
  if (tagged) return [`${anchor} ${tagged.key}`, tagged.data ?? new Scalar("", "")];
  const tag = data instanceof Scalar || data instanceof Collection ? data.tag : undefined;
  return [tag ? `${anchor} ${tag}` : anchor, data];
}

function printScalar({ text, quote }: Scalar, style: Style, flow: boolean): string {
  const bare = !quote && !/\n|^(---|\.\.\.)/.test(text) && !(flow && /[,[\]{}]|^[?:]/.test(text));
  return bare ? text : quoted(text, quote === '"' || quote === "'" ? quote : style.quote);
}

function printContent(data: unknown, style: Style, flow: boolean): string {
  if (typeof data === "string") return printString(data, style.quote, flow);
  if (typeof data === "number") return printNumber(data);
  if (data instanceof Scalar) return printScalar(data, style, flow);
  if (data instanceof YamlNode) return "*" + data.target!.anchor;
  if (data instanceof Moved) return style.editor!.inFlow!(data);
  const collection = collectionOf(data);
  if (!collection) return String(data);
  const items = collection.entries.map((entry) => printFlowEntry(entry, style)).join(", ");
  return collection.kind === "list" ? `[${items}]` : `{${items}}`;
}

/** Prints `data` on one line. `flow` says that it goes inside brackets, where more needs quotes. */
export function printInline(data: unknown, style: Style, flow: boolean): string {
  const [properties, content] = takeProperties(data, style);
  const text = printContent(content, style, flow);
  if (!properties) return text || (flow ? "null" : "");
  return properties.slice(1) + (text || flow ? " " + text : "");
}

/** Prints a key, without the colon. */
export function printKey(
  { key, spelling }: Omit<Entry, "data">,
  style: Style,
  flow: boolean,
): string {
  const text = printInline(key && spelling || key, style, flow);
  // In `*a: 1` the colon would be part of the alias's name, so write `*a : 1`.
  return spelling instanceof YamlNode ? text + " " : text;
}

export function printFlowEntry(entry: Entry, style: Style): string {
  const value = printInline(entry.data, style, true);
  return entry.key === undefined ? value : `${printKey(entry, style, true)}: ${value}`;
}

function blockScalarOf(data: unknown): Scalar | undefined {
  if (!(data instanceof Scalar)) return suitsBlock(data) ? new Scalar(data, "|") : undefined;
  return /[|>]/.test(data.quote) && fitsBlock(data.text) ? data : undefined;
}

function blockCollectionOf(data: unknown): Collection | undefined {
  const collection = collectionOf(data);
  return collection?.entries.length && !(collection.flow && !hasMoved(collection))
    ? collection
    : undefined;
}

/** Whether `data` contains a `Moved` entry. That may have comments, so it cannot go on one line. */
export function hasMoved(data: unknown): boolean {
  return data instanceof Anchored
    ? hasMoved(data.data)
    : data instanceof Moved || !!collectionOf(data)?.entries.some((entry) => hasMoved(entry.data));
}

export function needsLines(data: unknown, style: Style): boolean {
  const [, content] = takeProperties(data, style);
  return !!(blockScalarOf(content) ?? blockCollectionOf(content));
}

function printBlockScalar({ text, quote, model }: Scalar, place: Position, style: Style): string {
  const { column, item, properties = "", comment = "" } = place;
  const usual = place.indent! > column + 1 ? place.indent! : column + (item ? 2 : style.step);
  // If the text starts with a space, the header must state the indentation, as in `|2`.
  const depth = /^\n*[ \t]/.test(text) ? Math.min(usual - column, 9) : "";
  const indent = depth ? column + depth : usual;
  const chomping = chompingOf(text);
  const lines = quote === ">" ? foldedLines(text, model ?? []) : literalLines(text);
  return `${properties} ${quote}${depth}${chomping}${comment}${style.eol}` +
    lines.map((line) => (line && " ".repeat(indent) + line) + style.eol).join("") +
    (style.editor?.afterBlock(indent, chomping === "+") ?? "");
}

/** The column for the entries of a block collection in `place`. */
export function innerColumn(kind: string, { column, item }: Position, style: Style): number {
  return column + (item ? 2 : kind === "list" ? style.listStep : style.step);
}

/** Prints all that follows an entry's colon or dash, including the last line end. */
export function printValue(data: unknown, place: Position, style: Style): string {
  const [own, content] = takeProperties(data, style);
  if (own) place = { ...place, properties: (place.properties ?? "") + own };
  if (content instanceof Moved) return style.editor!.inBlock(content, place);
  const scalar = blockScalarOf(content);
  if (scalar) return printBlockScalar(scalar, place, style);
  const { column, item, properties = "", comment = "" } = place;
  const collection = blockCollectionOf(content);
  if (!collection) {
    const value = printContent(content, style, false);
    return properties + (value && " " + value) + comment + style.eol;
  }
  const block = printBlock(collection, innerColumn(collection.kind, place, style), style);
  return item && !properties && !comment && block[column + 2] !== "#"
    ? block.slice(column + 1)
    : properties + comment + style.eol + block;
}

/** If `data` is a `Moved` entry, the comment lines that were above it. Otherwise `""`. */
export function printAbove(data: unknown, column: number, style: Style): string {
  const content = style.editor && takeProperties(data, style)[1];
  return content instanceof Moved ? style.editor!.above(content, column) : "";
}

/** Puts a very long key on a `? key` line of its own, as YAML requires from 1,024 characters. */
export function blockKey(name: string, column: number, style: Style): string {
  return name.length > 1000 ? `? ${name}${style.eol}${" ".repeat(column)}` : name;
}

export function printEntry(entry: Entry, column: number, style: Style): string {
  const item = entry.key === undefined;
  const head = item ? "-" : blockKey(printKey(entry, style, false), column, style) + ":";
  return printAbove(entry.data, column, style) + " ".repeat(column) + head +
    printValue(entry.data, { column, item }, style);
}

function printBlock({ entries }: Collection, column: number, style: Style): string {
  return entries.map((entry) => printEntry(entry, column, style)).join("");
}

/** A whole document, with its last line end. */
export function printDocument(data: unknown, style: Style): string {
  const [properties, content] = takeProperties(data, style);
  const collection = blockCollectionOf(content);
  return collection
    ? (properties && properties.slice(1) + style.eol) + printBlock(collection, 0, style)
    : (printInline(data, style, false) || "null") + style.eol;
}

/**
 * If `data` is a mapping like `{ "!Ref": "X" }` that can be written as `!Ref X`, its only entry.
 */
function tagIn(data: unknown): Entry | undefined {
  const collection = collectionOf(data);
  const entry = collection?.entries.length === 1 && !collection.tag && collection.entries[0];
  return entry && isCustomTag(entry.key) && takesTag(entry.data) ? entry : undefined;
}

/**
 * Whether a tag can go before `data`. It cannot if `data` is an alias or has a tag already, or if
 * `data` has an anchor, whose aliases would then get the tag too.
 */
function takesTag(data: unknown): boolean {
  if (data instanceof YamlNode || data instanceof Anchored) return false;
  if (data instanceof Moved) {
    const { node, patch } = data;
    return patch?.kind === "replace"
      ? takesTag(patch.data)
      : node.start === node.content && !node.target && !patch;
  }
  return !((data instanceof Scalar || data instanceof Collection) && data.tag) && !tagIn(data);
}
