// Prints data as new TOML text: a whole document, or the values and tables that an update adds.
import { type Dict, isPlain } from "../../core/_objects.ts";
import { childOf } from "../document/_node.ts";
import type { TomlNode } from "./_node.ts";
import { type ScalarStyle, spellKey, spellScalar } from "./_spell.ts";

/** The indentation, spacing and table syntax to print with. */
export interface Style extends ScalarStyle {
  /** The text being edited. The offsets of an `Item`'s `model` point into it. */
  source: string;
  /** `indent` goes before a pair and `headerIndent` before a header. Array items add one `step`. */
  indent: string;
  headerIndent: string;
  step: string;
  /** `equals` is the `=` with its blanks. Keys are padded to `keyWidth` to line up the `=`s. */
  equals: string;
  keyWidth: number;
  /** The blanks just inside the braces of an inline table: `" "` for `{ a = 1 }`. */
  padding: string;
  /** The text between two sections: a line end for a blank line, or else `""`. */
  gap: string;
  tables: "header" | "dotted" | "inline";
  /** The style for new `[header]` sections, if it differs from that of new pairs. */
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

/** Data that an update moves within the text, with the comments and spelling that it had before. */
export class MovedData {
  /** Prints a moved scalar, array or inline table from its old text. If set, `data` is unused. */
  spell?: (style: Style, comments: string[]) => string;
  /** Prints a moved `[header]` table from its old text, with `path` in its headers. */
  excerpt?: (path: string[], isItem: boolean) => string;
  /** The old node, if the value has changed as well as moved. The new value copies its spelling. */
  model?: TomlNode;

  /** `above` has the comment lines above the entry, and `after` its trailing `  # comment`. */
  constructor(readonly data: unknown, readonly above: string[], readonly after: string) {}
}

/**
 * Data to print. `model` is the node whose spelling to copy: the one that the data replaces, or the
 * same key in a neighbouring item.
 */
export interface Item {
  data: unknown;
  model?: TomlNode;
}

export function dataOf(data: unknown): unknown {
  return data instanceof MovedData ? data.data : data;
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

/** The comments above and after moved data, for a position where all must go on lines above it. */
export function commentsOf(data: unknown): string[] {
  if (!(data instanceof MovedData)) return [];
  return data.after ? [...data.above, data.after.trim()] : data.above;
}

export function printComments(comments: string[], indent: string, eol: string): string {
  return comments.map((comment) => indent + comment + eol).join("");
}

/** Prints an item of `[1, 2]` or a value in `{ a = 1 }`. Its comments are pushed to `comments`. */
export function printNested(item: Item, style: Style, comments: string[]): string {
  for (const comment of commentsOf(item.data)) comments.push(comment);
  return printValue(item, style.oneLine ? style : { ...style, oneLine: true }, comments);
}

/** Prints a value without its own comments. Inner comments with no room go to `comments`. */
export function printValue(item: Item, style: Style, comments: string[]): string {
  const model = item.data instanceof MovedData && item.data.model || item.model;
  if (item.data instanceof MovedData && item.data.spell) return item.data.spell(style, comments);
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

/** Prints a value as a whole line with its comments. `head` is `"key = "`, or `tail` is `","`. */
function printLine(head: string, item: Item, tail: string, style: Style): string {
  const { above = [], after = "" } = item.data instanceof MovedData ? item.data : {};
  const comments = [...above];
  const value = printValue(item, style, comments);
  const { indent, eol } = style;
  return printComments(comments, indent, eol) + indent + head + value + tail + after + eol;
}

/**
 * An entry's keys, quoted where needed. For `c` in `b.c = 1` under `[a]`, `path` is `a`, `b`, `c`
 * and `dotted` is `b`, `c`.
 */
export interface Keys {
  path: string[];
  dotted: string[];
}

export function below({ path, dotted }: Keys, name: string): Keys {
  return { path: [...path, name], dotted: [...dotted, name] };
}

/** Printed entries: `key = value` lines for the current section, and new sections after it. */
export interface Printed {
  pairs: string;
  sections: string[];
}

/** Adds one entry of a table to `out`. */
export function printEntry(keys: Keys, item: Item, style: Style, out: Printed): void {
  const { data } = item;
  const hadHeader = (data: unknown): boolean => data instanceof MovedData && !!data.excerpt;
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
  const { above = [], after = "", excerpt } = table.data instanceof MovedData ? table.data : {};
  if (excerpt) return void sections.push(excerpt(path, isItem));
  const body = printBody(path, table, style);
  // `[a]` is left out when it would be empty and `[a.b]` follows, since that header implies it.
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
