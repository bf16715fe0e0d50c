// Reads keys, values and the pairs that they make.
import { adopt, childOf } from "../document/_node.ts";
import { type Form, TomlNode } from "./_node.ts";
import { kindOfBare, problemOfBare } from "./_scalars.ts";
import type { Scanner } from "./_scanner.ts";
import { readLineString, readString } from "./_strings.ts";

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
export function readName(scanner: Scanner): Name {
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
export function closeKey(scanner: Scanner, closer: string): void {
  if (scanner.text.startsWith(closer, scanner.at)) scanner.at += closer.length;
  else scanner.stop(whatKeysNeed(scanner) ?? `expected "${closer}" after the key`);
}

export function nameAs(node: TomlNode, name: Name): void {
  node.key = name.key;
  node.nameStart = name.start;
  node.nameEnd = name.end;
}

/** Adds a table or an array of tables. Where its key is taken, that makes it a duplicate. */
export function addTable(scanner: Scanner, parent: TomlNode, name: Name, form: Form): TomlNode {
  scanner.checkDepth();
  const table = new TomlNode(form === "items" ? "list" : "map", name.start, form);
  nameAs(table, name);
  adopt(parent, table);
  return table;
}

/** Reads a pair into `holder`, which is a section's table or an inline one. Returns its value. */
export function readPair(scanner: Scanner, holder: TomlNode): TomlNode {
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

export function addComments(node: TomlNode, offsets: number[]): void {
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
