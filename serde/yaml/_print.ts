// Prints data as YAML, for `toYaml` and for the new parts of an edited text. Beside plain data it
// takes a `Scalar`, a `Collection` or an `Anchored`, which say how to write a value, a `Moved` entry
// of the old text, and the `YamlNode` of an alias.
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

/** A scalar in a given spelling, which keeps its meaning for every type. */
export class Scalar {
  /** As a node's: `""` for none, else one of `"'|>`. */
  constructor(readonly text: string, readonly quote: string, readonly tag?: string) {}
  /** For a folded block, the old lines that are to stay lines of their own. */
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
  /** A list has none. */
  key?: string;
  data: unknown;
  /** The key as it is written, where that is known. */
  spelling?: Scalar | Anchored | YamlNode;
  /** The old entry that this one continues. */
  origin?: YamlNode;
}

export function scalarOf({ text, quote, tag }: YamlNode): Scalar {
  return new Scalar(text, quote, tag);
}

/** A node for a type to read, which is in no text. */
export function nodeOf({ text, quote, tag }: Scalar): YamlNode {
  return Object.assign(new YamlNode("scalar", 0), { text, quote, tag });
}

/** `data` as a collection, if it is one. */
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

/** How a text is laid out. */
export interface Style {
  eol: string;
  /** How far a mapping is indented from its key. */
  step: number;
  /** How far a list's dashes are indented from its key. */
  listStep: number;
  /** The quote for strings that need one. */
  quote: string;
  /** A mapping whose one key is a custom tag is written as that tag. */
  tags?: boolean;
  /** For printing into a text that is being edited. */
  editor?: Editor;
}

export interface Editor {
  /** Makes what follows a block scalar, where comments or blank lines might run into it. */
  afterBlock(indent: number, keep: boolean): string;
  /** The comment lines to go above the entry that `moved` is now the value of. */
  above(moved: Moved, column: number): string;
  /** As `printValue`. */
  inBlock(moved: Moved, place: Position): string;
  /** As `printInline`. Only a caller that has a place for its comments gives this. */
  inFlow?(moved: Moved): string;
}

/** Where a value goes in block style, and what stays around it. */
export interface Position {
  /** The column of the key or dash. */
  column: number;
  /** It follows a dash. */
  item: boolean;
  /** Its anchor and tag. With a leading space, as is `comment`. */
  properties?: string;
  comment?: string;
  /** The indentation of the block scalar that was there. */
  indent?: number;
}

/** Splits `data` into its anchor and tag, each after a space, and what follows those. */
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

/** `data` on one line. With `flow`, that is within brackets. */
export function printInline(data: unknown, style: Style, flow: boolean): string {
  const [properties, content] = takeProperties(data, style);
  const text = printContent(content, style, flow);
  if (!properties) return text || (flow ? "null" : "");
  return properties.slice(1) + (text || flow ? " " + text : "");
}

/** A key, ready for its colon. */
export function printKey(
  { key, spelling }: Omit<Entry, "data">,
  style: Style,
  flow: boolean,
): string {
  const text = printInline(key && spelling || key, style, flow);
  // A colon can be part of an alias's name.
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

/** A moved entry may have comments, for which one line has no room. */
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
  // A reader cannot tell the indentation from a first line that has some of its own.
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

/** What follows a colon or a dash, up to and with the line end. */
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

/** The comment lines that come along with `data`, for above its entry. */
export function printAbove(data: unknown, column: number, style: Style): string {
  const content = style.editor && takeProperties(data, style)[1];
  return content instanceof Moved ? style.editor!.above(content, column) : "";
}

/** A key in block style, ready for its colon. YAML allows 1,024 characters without a `?`. */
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

/** The one entry of a mapping that can be written as a tag. */
function tagIn(data: unknown): Entry | undefined {
  const collection = collectionOf(data);
  const entry = collection?.entries.length === 1 && !collection.tag && collection.entries[0];
  return entry && isCustomTag(entry.key) && takesTag(entry.data) ? entry : undefined;
}

/** A value has one tag at most, an alias has none, and an anchor would cover the tag too. */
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
