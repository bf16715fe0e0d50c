// Writes new values in one piece: scalars, arrays and inline tables.
import { type Dict, isPlain } from "../../core/_objects.ts";
import { childOf } from "../document/_node.ts";
import type { TomlNode } from "./_node.ts";
import { spellKey, spellScalar } from "./_spell.ts";
import type { Style } from "./_style.ts";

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

export function dataOf(data: unknown): unknown {
  return data instanceof Carried ? data.data : data;
}

export function isTable(data: unknown): boolean {
  return isPlain(dataOf(data));
}

export function isTableList(data: unknown): boolean {
  const list = dataOf(data);
  return Array.isArray(list) && list.length > 0 && list.every(isTable);
}

export function entriesOf({ data, model }: Item, { quote }: Style): [name: string, Item][] {
  return Object.entries(dataOf(data) as Dict).map(([key, data]) => [
    spellKey(key, quote),
    { data, model: model?.children && childOf(model, key) as TomlNode | undefined },
  ]);
}

export function itemsOf({ data, model }: Item): Item[] {
  const last = model?.kind === "list" ? model.entries!.at(-1) : undefined;
  return (dataOf(data) as unknown[]).map((data) => ({ data, model: last }));
}

/** All the comments of what is carried, for a place where they can only stand above it. */
export function commentsOf(data: unknown): string[] {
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
export function printLine(head: string, item: Item, tail: string, style: Style): string {
  const { above = [], after = "" } = item.data instanceof Carried ? item.data : {};
  const comments = [...above];
  const value = printValue(item, style, comments);
  const { indent, eol } = style;
  return printComments(comments, indent, eol) + indent + head + value + tail + after + eol;
}
