// Prints data as new TOML text: a whole document, or the values and tables that an update adds.
import { type Dict, isPlain } from "../../core/_objects.ts";
import { childOf } from "../document/_node.ts";
import type { TomlNode } from "./_node.ts";
import { type Habits, spellKey, spellScalar } from "./_spell.ts";

/** How text is laid out at one place. */
export interface Style extends Habits {
  /** The text that models are nodes of. */
  source: string;
  /** The indentation of a pair, of a header, and of an array's items from its key. */
  indent: string;
  headerIndent: string;
  step: string;
  /** The `=` with its blanks, and the width that keys are padded to before it. */
  equals: string;
  keyWidth: number;
  /** What stands inside the braces of an inline table. */
  padding: string;
  /** What stands between sections: a line end, or nothing. */
  gap: string;
  tables: "header" | "dotted" | "inline";
  /** The style of new sections, if it is not this one. */
  sections?: Style;
}

export function plainStyle(): Style {
  return {
    eol: "\n",
    quote: '"',
    source: "",
    indent: "",
    headerIndent: "",
    step: "  ",
    equals: " = ",
    keyWidth: 0,
    padding: " ",
    gap: "\n",
    tables: "header",
  };
}

/** An array that would be longer than this gets a line for each item. */
const WIDTH = 80;

/** Data that comes from another place in the text, and brings along what it had there. */
export class Carried {
  /** Writes it as it was, if that was in one piece. It then has no `data`. */
  spell?: (style: Style, comments: string[]) => string;
  /** Writes its sections as they were under another path, comments and all, if it had a header. */
  excerpt?: (path: string[], isItem: boolean) => string;
  /** The node that it was, where it has a new value. */
  model?: TomlNode;

  /** `after` is the comment that ends its line, with the blanks before it. */
  constructor(readonly data: unknown, readonly above: string[], readonly after: string) {}
}

/** Something to write, with the node that it replaces or that has the same part in a sibling. */
export interface Item {
  data: unknown;
  model?: TomlNode;
}

function dataOf(data: unknown): unknown {
  return data instanceof Carried ? data.data : data;
}

export function isTable(data: unknown): boolean {
  return isPlain(dataOf(data));
}

function isTableList(data: unknown): boolean {
  const list = dataOf(data);
  return Array.isArray(list) && list.length > 0 && list.every(isTable);
}

function entriesOf({ data, model }: Item, { quote }: Style): [name: string, Item][] {
  return Object.entries(dataOf(data) as Dict).map(([key, data]) => [
    spellKey(key, quote),
    { data, model: model?.children && childOf(model, key) as TomlNode | undefined },
  ]);
}

function itemsOf({ data, model }: Item): Item[] {
  const last = model?.kind === "list" ? model.entries!.at(-1) : undefined;
  return (dataOf(data) as unknown[]).map((data) => ({ data, model: last }));
}

/** All the comments of what is carried, for a place where they can only stand above it. */
function commentsOf(data: unknown): string[] {
  if (!(data instanceof Carried)) return [];
  return data.after ? [...data.above, data.after.trim()] : data.above;
}

export function printComments(comments: string[], indent: string, eol: string): string {
  return comments.map((comment) => indent + comment + eol).join("");
}

/** A value that shares its line with others. Comments that it cannot hold go to `comments`. */
export function printNested(item: Item, style: Style, comments: string[]): string {
  for (const comment of commentsOf(item.data)) comments.push(comment);
  return printValue(item, style.oneLine ? style : { ...style, oneLine: true }, comments);
}

/** A value, without the comments around it. Those that it cannot hold go to `comments`. */
export function printValue(item: Item, style: Style, comments: string[]): string {
  const model = item.data instanceof Carried && item.data.model || item.model;
  if (item.data instanceof Carried && item.data.spell) return item.data.spell(style, comments);
  const data = dataOf(item.data);
  if (Array.isArray(data)) return printArray(itemsOf(item), style, comments);
  if (!isPlain(data)) {
    const spelling = model?.kind === "scalar" ? style.source.slice(model.start, model.end) : "";
    return spellScalar(data, style, spelling);
  }
  const pairs = entriesOf(item, style)
    .map(([name, child]) => name + style.equals + printNested(child, style, comments));
  return pairs.length ? `{${style.padding}${pairs.join(", ")}${style.padding}}` : "{}";
}

function printArray(items: Item[], style: Style, comments: string[]): string {
  const wantsLines = ({ data }: Item): boolean => isTable(data) || commentsOf(data).length > 0;
  if (style.oneLine || !items.some(wantsLines)) {
    const displaced: string[] = [];
    const line = items.map((item) => printNested(item, style, displaced)).join(", ");
    if (style.oneLine || items.length < 2 || line.length <= WIDTH) {
      for (const comment of displaced) comments.push(comment);
      return `[${line}]`;
    }
  }
  const inner = { ...style, indent: style.indent + style.step, oneLine: true };
  const lines = items.map((item) => printLine("", item, ",", inner));
  return `[${style.eol}${lines.join("")}${style.indent}]`;
}

/** A value on a line of its own, between `head` and `tail`, with its comments. */
function printLine(head: string, item: Item, tail: string, style: Style): string {
  const { above = [], after = "" } = item.data instanceof Carried ? item.data : {};
  const comments = [...above];
  const value = printValue(item, style, comments);
  const { indent, eol } = style;
  return printComments(comments, indent, eol) + indent + head + value + tail + after + eol;
}

/** Where an entry goes: its keys as they are spelt, from the root and from its section. */
export interface Keys {
  path: string[];
  dotted: string[];
}

export function below({ path, dotted }: Keys, name: string): Keys {
  return { path: [...path, name], dotted: [...dotted, name] };
}

/** Lines for the section that holds an entry, and sections that go somewhere after that one. */
export interface Printed {
  pairs: string;
  sections: string[];
}

/** Adds one entry of a table to `out`. */
export function printEntry(keys: Keys, item: Item, style: Style, out: Printed): void {
  const { data } = item;
  const hadHeader = (data: unknown): boolean => data instanceof Carried && !!data.excerpt;
  const headed = style.tables === "header";
  const own = style.sections ?? style;
  if (isTable(data) && (headed || hadHeader(data))) {
    printSection(keys.path, item, false, own, out.sections);
  } else if (isTableList(data) && (headed || (dataOf(data) as unknown[]).some(hadHeader))) {
    const first = out.sections.length;
    for (const child of itemsOf(item)) printSection(keys.path, child, true, own, out.sections);
    out.sections[first] = printComments(commentsOf(data), own.headerIndent, style.eol) +
      out.sections[first];
  } else if (style.tables === "dotted" && isTable(data) && entriesOf(item, style).length) {
    out.pairs += printComments(commentsOf(data), style.indent, style.eol);
    for (const [name, child] of entriesOf(item, style)) {
      printEntry(below(keys, name), child, style, out);
    }
  } else {
    const key = keys.dotted.join(".").padEnd(style.keyWidth);
    out.pairs += printLine(key + style.equals, item, "", style);
  }
}

function printBody(path: string[], table: Item, style: Style): Printed {
  const out: Printed = { pairs: "", sections: [] };
  const inside: Style = { ...style, tables: "header", keyWidth: 0 };
  for (const [name, child] of entriesOf(table, style)) {
    const inline = child.model?.form === "value";
    const own: Style = inline ? { ...inside, tables: "inline" } : inside;
    printEntry({ path: [...path, name], dotted: [name] }, child, own, out);
  }
  return out;
}

export function printHeader(path: string[], isItem: boolean, { headerIndent }: Style): string {
  return headerIndent + (isItem ? `[[${path.join(".")}]]` : `[${path.join(".")}]`);
}

/** Adds a table under its header to `sections`, and then the tables inside it. */
export function printSection(
  path: string[],
  table: Item,
  isItem: boolean,
  style: Style,
  sections: string[],
): void {
  const { above = [], after = "", excerpt } = table.data instanceof Carried ? table.data : {};
  if (excerpt) return void sections.push(excerpt(path, isItem));
  const body = printBody(path, table, style);
  // The headers of its tables say that it is there, if it has nothing else.
  if (isItem || body.pairs || !body.sections.length || above.length || after) {
    const header = printHeader(path, isItem, style) + after + style.eol;
    sections.push(printComments(above, style.headerIndent, style.eol) + header + body.pairs);
  }
  for (const section of body.sections) sections.push(section);
}

export function printDocument(data: Dict, style: Style): string {
  const { pairs, sections } = printBody([], { data }, style);
  return (pairs ? [pairs, ...sections] : sections).join(style.gap);
}
