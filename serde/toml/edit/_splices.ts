// Inserts and removes pairs and sections by offset, and tidies the blank lines around them.
import { lineStart, nextLine, type Splice, spliced } from "../../document/_lines.ts";
import { headersIn, isPaired, pairsOf, type TomlNode } from "../_node.ts";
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

/**
 * Marks where lines were removed, so that the blank lines above and below can be merged. The marks
 * are control characters because no valid TOML text has one.
 */
export const REMOVED = "\x01";
/** Marks where a blank line is wanted, unless the text starts or ends there. */
const BLANK_LINE = "\x02";

/** The order of insertions at the same offset, lowest first. */
export const Rank = { pair: 0, sectionAfter: 1, sectionBefore: 2, line: 3 } as const;

// deno-lint-ignore no-control-regex
const MARK = /[\x01\x02]/g;

/** Whether the character at `offset` is a blank, a line end or a mark. */
function isBlankOrMark(text: string, offset: number): boolean {
  return text.charCodeAt(offset) <= 32;
}

/** Replaces each run of marks and blank lines with the longest run of blank lines that was in it. */
function mergeBlankLines(text: string, eol: string): string {
  let result = "";
  let done = 0;
  for (const { index } of text.matchAll(MARK)) {
    if (index < done) continue;
    let start = index;
    for (let at = index - 1; at >= done && isBlankOrMark(text, at); at--) {
      if (at === 0 || text[at - 1] === "\n") start = at;
    }
    let end = index + 1;
    for (let at = end; isBlankOrMark(text, at); at++) if (!" \t\r".includes(text[at])) end = at + 1;
    const blanks = text.slice(start, end);
    const runs = blanks.split(MARK);
    const longest = runs.reduce((best, run) => run.length > best.length ? run : best);
    const between = longest || (blanks.includes(BLANK_LINE) ? eol : "");
    result += text.slice(done, start);
    result += start === 0 ? runs[0] : end === text.length ? runs.at(-1) : between;
    done = end;
  }
  return result + text.slice(done);
}

/** Collects replacements and insertions in any order, to apply at once. They must not overlap. */
export class Splices {
  /** The splices of each `Rank`. */
  private readonly byRank: Splice[][] = Object.values(Rank).map(() => []);

  replace(start: number, end: number, text: string): void {
    this.byRank[Rank.line].push([start, end, text]);
  }

  insert(offset: number, text: string, rank: number): void {
    if (text) this.byRank[rank].push([offset, offset, text]);
  }

  /** The range of `source` from `from` to `to`, with the changes made. */
  apply({ text, eol }: Source, from: number, to: number): string {
    return mergeBlankLines(spliced(text, this.byRank.flat(), from, to), eol);
  }
}

/**
 * Removes every pair and header of `node`. Comment lines stay, unless the node `moves` elsewhere,
 * by itself or with a table around it.
 */
export function erase(source: Source, splices: Splices, node: TomlNode, moves = false): void {
  const { text, eol } = source;
  moves ||= source.moved.has(node);
  if (node.pathStart >= 0) {
    const inside = moves ? [] : source.commentsLeftInside(node);
    const left = printComments(inside, source.indentOf(node), eol);
    splices.replace(source.lineOf(node), nextLine(text, node.end), left || REMOVED);
  }
  for (const offset of node.comments ?? []) {
    if (moves && source.hasOwnLine(offset) && (offset < node.start || offset > node.end)) {
      splices.replace(lineStart(text, offset), nextLine(text, offset), REMOVED);
    }
  }
  if (node.form !== "value") node.entries!.forEach((entry) => erase(source, splices, entry, moves));
}

/** The path to a table that gets new entries, and the `[section]` under which they are written. */
export interface InsertionPoint extends Keys {
  /** The table itself, unless it is dotted: for `b` in `b.c = 1` under `[a]`, this is `a`. */
  section: TomlNode;
}

export interface Addition extends Item {
  name: string;
  /** The old entry to insert before. If it is also the `model`, the new one takes its line. */
  next?: TomlNode;
}

/** Joins new sections, with blank lines between and around them if the file's own have those. */
export function spaced(sections: string[], { gap }: Style): string {
  const mark = gap && BLANK_LINE;
  return sections.length ? mark + sections.join(gap) + mark : "";
}

/** The style for a new section next to the section of `model`. */
export function styleAfter(source: Source, model: TomlNode): Style {
  const style = source.styleBeside(model.pairs!.at(-1), model);
  return model.form === "root" ? { ...style, indent: "" } : style;
}

/** The syntax for a new table inside `table`: the same as its last child table has. */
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
  /** New pairs to go after the table's last pair, and new sections after its last section. */
  private readonly last: Printed = { pairs: "", sections: [] };

  constructor(
    private readonly source: Source,
    private readonly splices: Splices,
    private readonly table: TomlNode,
    private readonly point: InsertionPoint,
  ) {
    this.lastPair = pairsOf(table).at(-1);
    this.headers = headersIn(table);
    this.tables = formOfTables(table);
  }

  add({ name, next, ...item }: Addition): void {
    const { source, splices, point, last } = this;
    const keys = below(point, name);
    const nextPair = next && isPaired(next) ? pairsOf(next)[0] : undefined;
    const { pairs, sections } = this.print(keys, item, nextPair ?? this.lastPair);
    const topOf = (node: TomlNode): number =>
      next === item.model ? source.lineOf(node) : source.topOf(node);

    const commentedOut = point.section.pairs &&
      source.infoOf(point.section).commentedOut.get(normalKey(keys.dotted.join(".")));
    if (commentedOut !== undefined && (!next || next !== item.model)) {
      splices.insert(nextLine(source.text, commentedOut), pairs, Rank.pair);
    } else if (nextPair) splices.insert(topOf(nextPair), pairs, Rank.pair);
    else last.pairs += pairs;

    const nextHeader = next && sections.length ? headersIn(next)[0] : undefined;
    if (nextHeader) {
      splices.insert(topOf(nextHeader), spaced(sections, source.style), Rank.sectionBefore);
    } else for (const section of sections) last.sections.push(section);
  }

  private print(keys: Keys, item: Item, neighbour: TomlNode | undefined): Printed {
    const { source, point: { section }, tables } = this;
    const lastSection = this.headers.at(-1) ?? section;
    const lines = section.pairs ? source.styleBeside(neighbour, section) : source.style;
    const out: Printed = { pairs: "", sections: [] };
    printEntry(keys, item, { ...lines, tables, sections: styleAfter(source, lastSection) }, out);
    return out;
  }

  /** Adds `[a]` and `pairs` for a table that so far only a header such as `[a.b]` implies. */
  declare(pairs = ""): void {
    const { source, point: { path }, headers: [first] } = this;
    const style = styleAfter(source, first);
    const section = printHeader(path, false, style) + source.eol + pairs;
    this.splices.insert(source.topOf(first), spaced([section], style), Rank.sectionBefore);
  }

  finish(): void {
    const { source, splices, table, lastPair, last: { pairs, sections } } = this;
    if (lastPair) splices.insert(nextLine(source.text, lastPair.end), pairs, Rank.pair);
    else if (table.form !== "implied") {
      // A file's first pair gets a blank line after the opening comments, and before a header.
      const mark = pairs && table.form === "root" && this.headers.length ? BLANK_LINE : "";
      splices.insert(source.endOf(table), mark + pairs + mark, Rank.pair);
    } else if (pairs) this.declare(pairs);
    const lastSection = this.headers.at(-1) ?? this.point.section;
    splices.insert(source.endOf(lastSection), spaced(sections, source.style), Rank.sectionAfter);
  }
}
