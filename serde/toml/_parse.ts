// Parses TOML into nodes that know their offsets, and decides which node owns each comment.
import type { Context } from "../../core/_context.ts";
import type { Impl } from "../../core/_impl.ts";
import { type Readable, refuseNul } from "../document/_document.ts";
import { nextLine } from "../document/_lines.ts";
import { adopt, childOf } from "../document/_node.ts";
import { type Form, type TomlDocument, TomlNode } from "./_node.ts";
import { ABILITIES, blankIsDefault } from "./_writable.ts";
import {
  kindOfBare,
  problemOfBare,
  readLineString,
  readString,
  resolveScalar,
  Scanner,
} from "./_scanner.ts";

const BARE_KEY = /[\w-]*/y;
/** A space may stand between a date and its time. */
const BARE_VALUE = /(?:\d{4}-\d\d-\d\d (?=\d))?[\w+.:-]*/y;

/** One part of a dotted key. */
export interface Name {
  key: string;
  start: number;
  end: number;
}

/** Reads one part of a key, and the blanks around it. */
function readName(scanner: Scanner): Name {
  scanner.skipBlanks();
  const start = scanner.at;
  const quoted = scanner.peek() === '"' || scanner.peek() === "'";
  const key = quoted ? readLineString(scanner) : scanner.match(BARE_KEY);
  const end = scanner.at;
  if (end === start) scanner.stop(whatIsNoKey(scanner));
  scanner.skipBlanks();
  return { key, start, end };
}

function whatIsNoKey(scanner: Scanner): string {
  const { text, at } = scanner;
  if (text.startsWith("```", at)) return "a Markdown code fence; remove that line";
  if (text.startsWith("<<<<<<<", at)) return "the marker of a merge conflict";
  if (text[at] === ";" || text[at] === "/") return 'a comment starts with "#"';
  return whatKeysNeed(scanner) ?? "expected a key";
}

function whatKeysNeed(scanner: Scanner): string | undefined {
  if ((scanner.peek() ?? "") > "\x7f") return "a key with letters outside ASCII needs quotes";
}

/** Steps over what has to follow a key. */
function closeKey(scanner: Scanner, closer: string): void {
  if (scanner.text.startsWith(closer, scanner.at)) scanner.at += closer.length;
  else scanner.stop(whatKeysNeed(scanner) ?? `expected "${closer}" after the key`);
}

function nameAs(node: TomlNode, name: Name): void {
  node.key = name.key;
  node.nameStart = name.start;
  node.nameEnd = name.end;
}

/** Adds a table or an array of tables. Where its key is taken, that makes it a duplicate. */
function addTable(scanner: Scanner, parent: TomlNode, name: Name, form: Form): TomlNode {
  scanner.checkDepth();
  const table = new TomlNode(form === "items" ? "list" : "map", name.start, form);
  nameAs(table, name);
  adopt(parent, table);
  return table;
}

/** Reads a pair into `holder`, which is a section's table or an inline one. Returns its value. */
function readPair(scanner: Scanner, holder: TomlNode): TomlNode {
  const { path, at: start } = scanner;
  const depth = path.length;
  let table = holder;
  let name = readName(scanner);
  while (scanner.take(".")) {
    path.push(name.key);
    const known = childOf(table, name.key) as TomlNode | undefined;
    // A table that was defined in any other way is closed to dotted keys.
    if (known?.form === "implied") known.form = "dotted";
    table = known?.form === "dotted" ? known : addTable(scanner, table, name, "dotted");
    name = readName(scanner);
  }
  // Until the "=" is seen, these words may be anything, such as a secret on a line of its own.
  if (scanner.peek() !== "=") path.length = depth;
  closeKey(scanner, "=");
  path.push(name.key);
  const indicator = scanner.at;
  scanner.skipBlanks();
  const node = readValue(scanner);
  node.entryStart = node.pathStart = start;
  node.indicator = indicator;
  nameAs(node, name);
  adopt(table, node);
  holder.pairs!.push(node);
  path.length = depth;
  return node;
}

function readValue(scanner: Scanner): TomlNode {
  const first = scanner.peek();
  if (first === "[" || first === "{") return readBrackets(scanner);
  const node = new TomlNode("scalar", scanner.at, "value");
  if (first === '"' || first === "'") {
    node.quote = first;
    node.text = readString(scanner);
  } else {
    node.text = scanner.match(BARE_VALUE);
    if (!kindOfBare(node.text)) scanner.stop(problemOfBare(node.text), node.start);
  }
  node.end = scanner.at;
  return node;
}

function addComments(node: TomlNode, offsets: number[]): void {
  for (const offset of offsets) (node.comments ??= []).push(offset);
}

/**
 * Steps over line ends and comments between brackets. A comment that ends the current line belongs
 * to `owner`, and so do those that a blank line parts from the first entry. Returns the others.
 */
function skipLines(scanner: Scanner, owner: TomlNode): number[] {
  const trailing = scanner.skipComment();
  if (trailing >= 0) addComments(owner, [trailing]);
  const pending: number[] = [];
  const isOpen = owner.flow && owner.end === owner.start;
  while (scanner.takeLineEnd()) {
    const comment = scanner.skipComment();
    if (comment >= 0) pending.push(comment);
    else if (isOpen && /[\r\n]/.test(scanner.peek() ?? "")) addComments(owner, pending.splice(0));
  }
  return pending;
}

function readItem(scanner: Scanner, list: TomlNode): TomlNode {
  scanner.path.push(list.entries!.length);
  const item = readValue(scanner);
  scanner.path.pop();
  adopt(list, item);
  return item;
}

function readBrackets(scanner: Scanner): TomlNode {
  scanner.checkDepth();
  const isList = scanner.peek() === "[";
  const closer = isList ? "]" : "}";
  const node = new TomlNode(isList ? "list" : "map", scanner.at++, "value");
  node.flow = true;
  if (!isList) node.pairs = [];
  let pending = skipLines(scanner, node);
  while (!scanner.take(closer)) {
    if (!scanner.peek()) scanner.stop(`a bracket without its "${closer}"`, node.start);
    const entry = isList ? readItem(scanner, node) : readPair(scanner, node);
    if (pending.length) entry.comments = pending.concat(entry.comments ?? []);
    pending = skipLines(scanner, entry);
    if (scanner.peek() === ",") {
      entry.comma = scanner.at++;
      addComments(entry, pending);
      pending = skipLines(scanner, entry);
    } else if (scanner.peek() && scanner.peek() !== closer) {
      scanner.stop(`expected "," or "${closer}"`);
    }
  }
  addComments(node, pending);
  node.end = scanner.at;
  return node;
}

/** A comment that is a pair, put out of use. */
const DISABLED_PAIR = /#[ \t]*[\w"'.-]+[ \t]*=/y;
/** First lines that speak of the whole file: to a shell, or to an editor that wants a schema. */
const DIRECTIVE = /#(!|:)/y;

function matchesAt(pattern: RegExp, text: string, offset: number): boolean {
  pattern.lastIndex = offset;
  return pattern.test(text);
}

/** The table that a part of a header leads through. In an array of tables, that is the last. */
function enter(scanner: Scanner, parent: TomlNode, name: Name): TomlNode {
  const known = childOf(parent, name.key) as TomlNode | undefined;
  scanner.path.push(name.key);
  if (!known || known.form === "value") return addTable(scanner, parent, name, "implied");
  if (known.form !== "items") return known;
  scanner.path.push(known.entries!.length - 1);
  return known.entries!.at(-1)!;
}

function defineTable(scanner: Scanner, parent: TomlNode, name: Name): TomlNode {
  const known = childOf(parent, name.key) as TomlNode | undefined;
  if (known?.form !== "implied") return addTable(scanner, parent, name, "header");
  known.form = "header";
  return known;
}

function defineItem(scanner: Scanner, parent: TomlNode, name: Name): TomlNode {
  const known = childOf(parent, name.key) as TomlNode | undefined;
  const list = known?.form === "items" ? known : addTable(scanner, parent, name, "items");
  const item = new TomlNode("map", name.start, "header");
  adopt(list, item);
  scanner.path.push(item.index);
  scanner.checkDepth();
  return item;
}

/** Reads a header, and leaves the scanner at the path of its table. */
function readHeader(scanner: Scanner, root: TomlNode): TomlNode {
  scanner.at++;
  scanner.path.length = 0;
  const isItem = scanner.take("[");
  let parent = root;
  let name = readName(scanner);
  const pathStart = name.start;
  while (scanner.take(".")) {
    parent = enter(scanner, parent, name);
    name = readName(scanner);
  }
  closeKey(scanner, isItem ? "]]" : "]");
  scanner.path.push(name.key);
  const table = isItem ? defineItem(scanner, parent, name) : defineTable(scanner, parent, name);
  nameAs(table, name);
  if (isItem) table.key = undefined;
  table.pathStart = pathStart;
  table.start = table.entryStart = name.start;
  table.end = scanner.at;
  table.pairs = [];
  return table;
}

/**
 * Reads up to the next pair or header. Returns the comments on the way in paragraphs, of which the
 * first touches the line before and the last the line after. Those two may be empty, or one.
 */
function readParagraphs(scanner: Scanner): number[][] {
  const paragraphs: number[][] = [[]];
  while (true) {
    const comment = scanner.skipComment();
    const current = paragraphs.at(-1)!;
    if (comment >= 0) current.push(comment);
    if (!scanner.takeLineEnd()) {
      if (comment >= 0 && scanner.peek()) scanner.stop("expected the end of the line");
      return paragraphs;
    }
    if (comment < 0 && (current.length || paragraphs.length === 1)) paragraphs.push([]);
  }
}

/** Takes the comments right above a pair or a header out of `paragraphs`. */
function takeAbove(text: string, paragraphs: number[][]): number[] {
  const last = paragraphs.at(-1)!;
  return last.splice(last.findLastIndex((offset) => matchesAt(DIRECTIVE, text, offset)) + 1);
}

/**
 * Of the comments after its last pair, a section has those that touch it, and those up to the last
 * disabled pair. Any others are a heading for what follows.
 */
function closeSection(text: string, table: TomlNode, paragraphs: number[][]): void {
  const last = paragraphs.findLastIndex((paragraph) =>
    paragraph.some((offset) => matchesAt(DISABLED_PAIR, text, offset))
  );
  const opensFile = table.form === "root" && !table.pairs!.length;
  const own = (opensFile ? paragraphs : paragraphs.slice(0, Math.max(last, 0) + 1)).flat();
  addComments(table, own);
  const end = own.at(-1) ?? table.pairs!.at(-1)?.end ?? table.end;
  table.sectionEnd = opensFile && !own.length ? 0 : nextLine(text, end);
}

/** Parses TOML 1.1. A text without a pair or a header has no `root`. */
export function parseToml(text: string, context: Context): TomlDocument {
  refuseNul(text, context);
  const scanner = new Scanner(text, context);
  const table = new TomlNode("map", 0, "root");
  table.pairs = [];
  const headers: TomlNode[] = [];
  let section = table;
  let paragraphs = readParagraphs(scanner);
  while (scanner.peek()) {
    const above = takeAbove(text, paragraphs);
    let node: TomlNode;
    if (scanner.peek() === "[") {
      closeSection(text, section, paragraphs);
      headers.push(node = section = readHeader(scanner, table));
    } else {
      for (const paragraph of paragraphs) addComments(section, paragraph);
      node = readPair(scanner, section);
    }
    if (above.length) node.comments = above.concat(node.comments ?? []);
    const trailing = scanner.skipComment();
    if (trailing >= 0) addComments(node, [trailing]);
    if (!scanner.takeLineEnd() && scanner.peek()) scanner.stop("expected the end of the line");
    paragraphs = readParagraphs(scanner);
  }
  closeSection(text, section, paragraphs);
  const root = table.entries!.length ? table : undefined;
  return { text, root, table, headers, scalar: resolveScalar, isNull: () => false, bodyOf };
}

function bodyOf({ form, end, sectionEnd }: TomlNode): [number, number] | undefined {
  return form === "header" ? [end, sectionEnd] : undefined;
}

/** The format, for the texts of one type. */
export function tomlFor(type: Impl): Readable<TomlDocument> {
  function parse(text: string, context: Context): TomlDocument {
    const document = parseToml(text, context);
    return document.root || blankIsDefault(type) ? document : { ...document, root: document.table };
  }
  return { name: "TOML", abilities: ABILITIES, parse };
}
