// Inserts and removes pairs and sections by offset, and tidies the blank lines around them.
import { lineStart, nextLine } from "../../document/_lines.ts";
import { headersIn, pairsOf, type TomlNode } from "../_node.ts";
import {
  below,
  type Item,
  type Keys,
  printComments,
  type Printed,
  printEntry,
  printHeader,
  type Style,
} from "../_print.ts";
import { normalKey, type Source } from "./_source.ts";

/** Marks where lines were removed. The blank lines above and below do not add up. */
export const GONE = "\x01";
/** Marks where a blank line is wanted, unless the text starts or ends there. */
const APART = "\x02";

/** What comes first, of things that are inserted at one offset. */
export const Rank = { pair: 0, sectionAfter: 1, sectionBefore: 2, line: 3 } as const;

interface Splice {
  start: number;
  end: number;
  text: string;
  rank: number;
}

// deno-lint-ignore no-control-regex
const MARK = /[\x01\x02]/g;

/** Whether the character at `offset` is a blank, a line end or a mark. */
function isVoid(text: string, offset: number): boolean {
  return text.charCodeAt(offset) <= 32;
}

/** Replaces each run of marks and blank lines with the longest run of blank lines that was in it. */
function settle(text: string, eol: string): string {
  let result = "";
  let done = 0;
  for (const { index } of text.matchAll(MARK)) {
    if (index < done) continue;
    let start = index;
    for (let at = index - 1; at >= done && isVoid(text, at); at--) {
      if (at === 0 || text[at - 1] === "\n") start = at;
    }
    let end = index + 1;
    for (let at = end; isVoid(text, at); at++) if (!" \t\r".includes(text[at])) end = at + 1;
    const seam = text.slice(start, end);
    const runs = seam.split(MARK);
    const longest = runs.reduce((best, run) => run.length > best.length ? run : best);
    const between = longest || (seam.includes(APART) ? eol : "");
    result += text.slice(done, start);
    result += start === 0 ? runs[0] : end === text.length ? runs.at(-1) : between;
    done = end;
  }
  return result + text.slice(done);
}

/** Changes that do not overlap, collected in any order. */
export class Splices {
  private readonly list: Splice[] = [];

  replace(start: number, end: number, text: string): void {
    this.list.push({ start, end, text, rank: Rank.line });
  }

  insert(offset: number, text: string, rank: number): void {
    if (text) this.list.push({ start: offset, end: offset, text, rank });
  }

  /** The range of `source` from `from` to `to`, with the changes made. */
  apply(source: string, from: number, to: number, eol: string): string {
    this.list.sort((a, b) => a.start - b.start || a.end - b.end || a.rank - b.rank);
    let result = "";
    for (const { start, end, text } of this.list) {
      result += source.slice(from, start) + text;
      from = end;
    }
    return settle(result + source.slice(from, to), eol);
  }
}

/** Removes the line of a pair or a header, and leaves `rest` in its place. */
function eraseLine(source: Source, splices: Splices, node: TomlNode, rest: string): void {
  splices.replace(source.lineOf(node), nextLine(source.text, node.end), rest || GONE);
}

/** Removes every pair and header of a node, and its comments with them. */
function eraseWhole(source: Source, splices: Splices, node: TomlNode): void {
  const { text } = source;
  if (node.pathStart >= 0) eraseLine(source, splices, node, "");
  for (const offset of node.comments ?? []) {
    if (source.hasOwnLine(offset) && (offset < node.start || offset > node.end)) {
      splices.replace(lineStart(text, offset), nextLine(text, offset), GONE);
    }
  }
  if (node.form !== "value") node.entries!.forEach((entry) => eraseWhole(source, splices, entry));
}

/** Removes every pair and header of a node. Comments on their own lines stay, unless they move. */
export function erase(source: Source, splices: Splices, node: TomlNode): void {
  if (source.moved.has(node)) return eraseWhole(source, splices, node);
  if (node.pathStart >= 0) {
    const rest = printComments(source.leftInside(node), source.indentOf(node), source.eol);
    eraseLine(source, splices, node, rest);
  }
  if (node.form !== "value") node.entries!.forEach((entry) => erase(source, splices, entry));
}

/** Where a table is in the edited text. */
export interface InsertionPoint extends Keys {
  /** The table whose section has its pairs: itself, unless it is dotted. */
  section: TomlNode;
}

export interface Addition extends Item {
  name: string;
  /** The old entry that it goes before. Where that is its `model`, it takes that one's line. */
  next?: TomlNode;
}

/** Sections as lines, that keep the text's distance from each other and from what is around. */
export function spaced(sections: string[], { gap }: Style): string {
  const mark = gap && APART;
  return sections.length ? mark + sections.join(gap) + mark : "";
}

/** The style of a section beside that of `model`. */
export function styleAfter(source: Source, model: TomlNode): Style {
  const style = source.styleBeside(model.pairs!.at(-1), model);
  return model.form === "root" ? { ...style, indent: "" } : style;
}

/** A new table is written as the last one beside it is. */
function formOfTables(table: TomlNode): Style["tables"] {
  const sibling = table.entries!.findLast(({ kind, form }) => kind === "map" || form === "items");
  const form = sibling?.form ?? table.form;
  return form === "value" ? "inline" : form === "dotted" ? "dotted" : "header";
}

/** Inserts the new entries of one table. */
export class Adder {
  private readonly lastPair: TomlNode | undefined;
  private readonly headers: TomlNode[];
  private readonly tables: Style["tables"];
  /** What goes after everything else of its kind. */
  private readonly last: Printed = { pairs: "", sections: [] };

  constructor(
    private readonly source: Source,
    private readonly splices: Splices,
    private readonly table: TomlNode,
    private readonly place: InsertionPoint,
  ) {
    this.lastPair = pairsOf(table).at(-1);
    this.headers = headersIn(table);
    this.tables = formOfTables(table);
  }

  add({ name, next, ...item }: Addition): void {
    const { source, splices, place, last } = this;
    const keys = below(place, name);
    const nextPair = next && (next.form === "value" || next.form === "dotted")
      ? pairsOf(next)[0]
      : undefined;
    const { pairs, sections } = this.print(keys, item, nextPair ?? this.lastPair);
    const topOf = (node: TomlNode): number =>
      next === item.model ? source.lineOf(node) : source.topOf(node);

    const disabled = place.section.pairs &&
      source.customsOf(place.section).disabled.get(normalKey(keys.dotted.join(".")));
    if (disabled !== undefined && (!next || next !== item.model)) {
      splices.insert(nextLine(source.text, disabled), pairs, Rank.pair);
    } else if (nextPair) splices.insert(topOf(nextPair), pairs, Rank.pair);
    else last.pairs += pairs;

    const nextHeader = next && sections.length ? headersIn(next)[0] : undefined;
    if (nextHeader) {
      splices.insert(topOf(nextHeader), spaced(sections, source.style), Rank.sectionBefore);
    } else for (const section of sections) last.sections.push(section);
  }

  private print(keys: Keys, item: Item, neighbour: TomlNode | undefined): Printed {
    const { source, place: { section }, tables } = this;
    const relative = this.headers.at(-1) ?? section;
    const lines = section.pairs ? source.styleBeside(neighbour, section) : source.style;
    const out: Printed = { pairs: "", sections: [] };
    printEntry(keys, item, { ...lines, tables, sections: styleAfter(source, relative) }, out);
    return out;
  }

  /** Gives a table that has neither a pair nor a header of its own a header, with `pairs`. */
  declare(pairs = ""): void {
    const { source, place: { path }, headers: [first] } = this;
    const style = styleAfter(source, first);
    const section = printHeader(path, false, style) + source.eol + pairs;
    this.splices.insert(source.topOf(first), spaced([section], style), Rank.sectionBefore);
  }

  finish(): void {
    const { source, splices, table, lastPair, last: { pairs, sections } } = this;
    if (lastPair) splices.insert(nextLine(source.text, lastPair.end), pairs, Rank.pair);
    else if (table.form !== "implied") {
      // The first pair of a file stands apart from the file's heading and from its first section.
      const mark = pairs && table.form === "root" && this.headers.length ? APART : "";
      splices.insert(source.endOf(table), mark + pairs + mark, Rank.pair);
    } else if (pairs) this.declare(pairs);
    const relative = this.headers.at(-1) ?? this.place.section;
    splices.insert(source.endOf(relative), spaced(sections, source.style), Rank.sectionAfter);
  }
}
