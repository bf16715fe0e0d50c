import type { Context } from "../../core/_context.ts";
import type { Impl } from "../../core/_impl.ts";
import { type Readable, refuseNul } from "../document/_document.ts";
import { nextLine } from "../document/_lines.ts";
import { adopt, childOf } from "../document/_node.ts";
import { type TomlDocument, TomlNode } from "./_node.ts";
import {
  addComments,
  addTable,
  closeKey,
  type Name,
  nameAs,
  readName,
  readPair,
} from "./_pairs.ts";
import { ABILITIES, blankIsDefault } from "./_root.ts";
import { resolveScalar } from "./_scalars.ts";
import { Scanner } from "./_scanner.ts";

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
