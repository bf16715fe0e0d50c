// Parses TOML into nodes that know their offsets, and decides which node owns each comment.
import type { Context } from "../../core/_context.ts";
import type { Impl } from "../../core/_impl.ts";
import { type Readable, refuseNul } from "../document/_document.ts";
import { nextLine } from "../document/_lines.ts";
import { adopt, childOf } from "../document/_node.ts";
import { type Form, type TomlDocument, TomlNode } from "./_node.ts";
import { ABILITIES, blankIsDefault } from "./_writable.ts";
import {
  invalidValueMessage,
  kindOfBare,
  readLineString,
  readString,
  resolveScalar,
  Scanner,
} from "./_scanner.ts";

const BARE_KEY = /[\w-]*/y;
/** A value without quotes. Only a date and time may contain a space: `1979-05-27 07:32:00`. */
const BARE_VALUE = /(?:\d{4}-\d\d-\d\d (?=\d))?[\w+.:-]*/y;

/** One part of a dotted key. */
interface Name {
  key: string;
  start: number;
  end: number;
}

/** Reads one part of a key, and the blanks around it. */
function readName(scanner: Scanner): Name {
  scanner.skipBlanks();
  const start = scanner.at;
  const quoted = scanner.isAt('"') || scanner.isAt("'");
  const key = quoted ? readLineString(scanner) : scanner.match(BARE_KEY);
  const end = scanner.at;
  if (end === start) scanner.stop(missingKeyMessage(scanner));
  scanner.skipBlanks();
  return { key, start, end };
}

function missingKeyMessage(scanner: Scanner): string {
  const { text, at } = scanner;
  if (text.startsWith("```", at)) return "a Markdown code fence; remove that line";
  if (text.startsWith("<<<<<<<", at)) return "the marker of a merge conflict";
  if (text[at] === ";" || text[at] === "/") return 'a comment starts with "#"';
  return unquotedKeyMessage(scanner) ?? "expected a key";
}

function unquotedKeyMessage(scanner: Scanner): string | undefined {
  if ((scanner.peek() ?? "") > "\x7f") return "a key with letters outside ASCII needs quotes";
}

/** Skips the `=`, `]` or `]]` after a key, and throws if it is missing. */
function closeKey(scanner: Scanner, closer: string): void {
  if (scanner.text.startsWith(closer, scanner.at)) scanner.at += closer.length;
  else scanner.stop(unquotedKeyMessage(scanner) ?? `expected "${closer}" after the key`);
}

function setName(node: TomlNode, name: Name): void {
  node.key = name.key;
  node.nameStart = name.start;
  node.nameEnd = name.end;
}

/** Adds a table or an array of tables to `parent`. `adopt` records it if the key is a duplicate. */
function addTable(scanner: Scanner, parent: TomlNode, name: Name, form: Form): TomlNode {
  scanner.checkDepth();
  const table = new TomlNode(form === "items" ? "list" : "map", name.start, form);
  setName(table, name);
  // `[a.b]` adds an entry to `[a]` but no pair, so undo the sharing that `compact` has set up.
  if (parent.entries === parent.pairs) parent.entries = parent.entries!.slice();
  adopt(parent, table);
  return table;
}

/** Reads `key = value` into `holder`, a section's table or an inline one. Returns the value. */
function readPair(scanner: Scanner, holder: TomlNode): TomlNode {
  const { path, at: start } = scanner;
  const depth = path.length;
  let table = holder;
  let name = readName(scanner);
  while (scanner.take(".")) {
    path.push(name.key);
    const known = childOf(table, name.key);
    // TOML forbids `a.b = 1` after `a = {}`, so such an `a` is added again, as a duplicate key.
    if (known?.form === "implied") known.form = "dotted";
    table = known?.form === "dotted" ? known : addTable(scanner, table, name, "dotted");
    name = readName(scanner);
  }
  // A line without `=` may be a pasted secret, so keep its words out of the error's path.
  if (!scanner.take("=")) {
    path.length = depth;
    closeKey(scanner, "=");
  }
  path.push(name.key);
  const indicator = scanner.at;
  scanner.skipBlanks();
  const node = readValue(scanner);
  node.entryStart = node.pathStart = start;
  node.indicator = indicator;
  setName(node, name);
  adopt(table, node);
  holder.pairs!.push(node);
  // Popping is much faster than setting `length`.
  while (path.length > depth) path.pop();
  return node;
}

function readValue(scanner: Scanner): TomlNode {
  if (scanner.isAt("[") || scanner.isAt("{")) return readBrackets(scanner);
  const node = new TomlNode("scalar", scanner.at, "value");
  if (scanner.isAt('"') || scanner.isAt("'")) {
    node.quote = scanner.peek()!;
    node.text = readString(scanner);
  } else {
    node.text = scanner.match(BARE_VALUE);
    if (!kindOfBare(node.text)) scanner.stop(invalidValueMessage(node.text), node.start);
  }
  node.end = scanner.at;
  return node;
}

function addComments(node: TomlNode, offsets: number[]): void {
  if (node.comments) offsets.forEach((offset) => node.comments!.push(offset));
  else if (offsets.length) node.comments = offsets.slice();
}

/**
 * Skips line ends and comments between brackets. `owner` gets a comment that ends the current line.
 * Before the first entry, `owner` is the collection, and also gets the comments that a blank line
 * follows. Returns the offsets of the remaining comments.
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
  const isList = scanner.isAt("[");
  const closer = isList ? "]" : "}";
  const node = new TomlNode(isList ? "list" : "map", scanner.at++, "value");
  node.flow = true;
  if (!isList) node.pairs = [];
  let pending = skipLines(scanner, node);
  while (!scanner.take(closer)) {
    if (scanner.isDone()) scanner.stop(`a bracket without its "${closer}"`, node.start);
    const entry = isList ? readItem(scanner, node) : readPair(scanner, node);
    if (pending.length) entry.comments = pending.concat(entry.comments ?? []);
    pending = skipLines(scanner, entry);
    if (scanner.isAt(",")) {
      entry.comma = scanner.at++;
      addComments(entry, pending);
      pending = skipLines(scanner, entry);
    } else if (!scanner.isDone() && !scanner.isAt(closer)) {
      scanner.stop(`expected "," or "${closer}"`);
    }
  }
  addComments(node, pending);
  node.end = scanner.at;
  return node;
}

/** A commented-out pair, such as `# port = 80`. */
const COMMENTED_OUT_PAIR = /#[ \t]*[\w"'.-]+[ \t]*=/y;
/** A comment about the whole file, not the key below: `#!/bin/app` or `#:schema a.json`. */
const DIRECTIVE = /#(!|:)/y;

function matchesAt(pattern: RegExp, text: string, offset: number): boolean {
  pattern.lastIndex = offset;
  return pattern.test(text);
}

/** Finds or adds the table `a` for the header `[a.b]`: the last item, if `a` is an array. */
function enter(scanner: Scanner, parent: TomlNode, name: Name): TomlNode {
  const known = childOf(parent, name.key);
  scanner.path.push(name.key);
  if (!known || known.form === "value") return addTable(scanner, parent, name, "implied");
  if (known.form !== "items") return known;
  scanner.path.push(known.entries!.length - 1);
  return known.entries!.at(-1)!;
}

function defineTable(scanner: Scanner, parent: TomlNode, name: Name): TomlNode {
  const known = childOf(parent, name.key);
  if (known?.form !== "implied") return addTable(scanner, parent, name, "header");
  known.form = "header";
  return known;
}

function defineItem(scanner: Scanner, parent: TomlNode, name: Name): TomlNode {
  const known = childOf(parent, name.key);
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
  while (scanner.path.length) scanner.path.pop();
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
  setName(table, name);
  if (isItem) table.key = undefined;
  table.pathStart = pathStart;
  table.start = table.entryStart = name.start;
  table.end = scanner.at;
  table.pairs = [];
  return table;
}

/**
 * Skips to the next pair or header. Returns the offsets of the comments on the way, in paragraphs
 * that blank lines separate, or `[]` if there are none. The first paragraph is directly below the
 * previous line and the last directly above the next, so either may be empty.
 */
function readParagraphs(scanner: Scanner): number[][] {
  let isBelowBlank = false;
  for (scanner.skipBlanks(); scanner.takeLineEnd(); scanner.skipBlanks()) isBelowBlank = true;
  if (!scanner.isAt("#")) return [];
  let current: number[] = [];
  const paragraphs = [current];
  if (isBelowBlank) paragraphs.push(current = []);
  while (true) {
    const comment = scanner.skipComment();
    if (comment >= 0) current.push(comment);
    if (!scanner.takeLineEnd()) {
      if (comment >= 0 && !scanner.isDone()) scanner.stop("expected the end of the line");
      return paragraphs;
    }
    if (comment < 0 && current.length) paragraphs.push(current = []);
  }
}

/** Removes the comments directly above a pair or a header from `paragraphs`, and returns them. */
function takeAbove(text: string, paragraphs: number[][]): number[] | undefined {
  const last = paragraphs.at(-1);
  return last?.splice(last.findLastIndex((offset) => matchesAt(DIRECTIVE, text, offset)) + 1);
}

/**
 * Sets where the section of `table` ends. Of the comments after its last pair, it owns the
 * paragraph directly below, and all paragraphs up to the last with a commented-out pair. Later
 * paragraphs are taken as a heading for the next section.
 */
function closeSection(text: string, table: TomlNode, paragraphs: number[][]): void {
  const last = paragraphs.findLastIndex((paragraph) =>
    paragraph.some((offset) => matchesAt(COMMENTED_OUT_PAIR, text, offset))
  );
  const opensFile = table.form === "root" && !table.pairs!.length;
  const own = opensFile || last > 0
    ? paragraphs.slice(0, opensFile ? undefined : last + 1).flat()
    : paragraphs[0] ?? [];
  addComments(table, own);
  const end = own.at(-1) ?? table.pairs!.at(-1)?.end ?? table.end;
  table.sectionEnd = opensFile && !own.length ? 0 : nextLine(text, end);
  compact(table);
}

/**
 * Saves about a quarter of the memory for a file of small tables. An array that was pushed to has
 * room for 17 items, and its copy has none to spare. Without dotted keys, one array serves twice.
 */
function compact(table: TomlNode): void {
  const entries = table.entries!;
  const pairs = table.pairs = table.pairs!.slice();
  const areSame = entries.length === pairs.length &&
    entries.every((entry, at) => entry === pairs[at]);
  table.entries = areSame ? pairs : entries.slice();
}

/**
 * Reads a pair or a header, and the end of its line. `paragraphs` are the comments before it, and
 * `section` is the table of the last header, or else `root`.
 */
function readLine(
  scanner: Scanner,
  paragraphs: number[][],
  section: TomlNode,
  root: TomlNode,
): TomlNode {
  const above = takeAbove(scanner.text, paragraphs);
  const isHeader = scanner.isAt("[");
  if (isHeader) closeSection(scanner.text, section, paragraphs);
  else for (const paragraph of paragraphs) addComments(section, paragraph);
  const node = isHeader ? readHeader(scanner, root) : readPair(scanner, section);
  if (above?.length) node.comments = node.comments ? above.concat(node.comments) : above;
  const trailing = scanner.skipComment();
  if (trailing >= 0) addComments(node, [trailing]);
  if (!scanner.takeLineEnd() && !scanner.isDone()) scanner.stop("expected the end of the line");
  return node;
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
  while (!scanner.isDone()) {
    const node = readLine(scanner, paragraphs, section, table);
    if (node.form === "header") headers.push(section = node);
    paragraphs = readParagraphs(scanner);
  }
  closeSection(text, section, paragraphs);
  const root = table.entries!.length ? table : undefined;
  return { text, root, table, headers, scalar: resolveScalar, isNull: () => false, bodyOf };
}

function bodyOf({ form, end, sectionEnd }: TomlNode): [number, number] | undefined {
  return form === "header" ? [end, sectionEnd] : undefined;
}

/** The TOML reader for `type`. An empty text reads as `{}` if the type's default is not a table. */
export function tomlFor(type: Impl): Readable<TomlDocument> {
  function parse(text: string, context: Context): TomlDocument {
    const document = parseToml(text, context);
    return document.root || blankIsDefault(type) ? document : { ...document, root: document.table };
  }
  return { name: "TOML", abilities: ABILITIES, parse };
}
