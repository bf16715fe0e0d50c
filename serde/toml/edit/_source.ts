// What the text that is being edited shows: where its lines and comments are, and its style.
import { indentBefore, lineEndOf, lineStart, lineStop } from "../../document/_lines.ts";
import type { Node } from "../../document/_node.ts";
import type { TomlDocument, TomlNode } from "../_node.ts";
import { plainStyle, type Style } from "../_print.ts";
import { inQuotes, spellKey } from "../_spell.ts";

/** A pair in a comment, that is whole on its line. */
const DISABLED_PAIR =
  /^#[ \t]*((?:[\w.-]|"(?:[^"\\]|\\.)*"|'[^']*')+)[ \t]*=(?!.*([[{,]|"""|''')[ \t]*$)/;
const NEEDLESSLY_QUOTED = /^["'][\w-]+.$/;

/** One spelling for `'a b'.c` and `"a b"."c"`, to look a dotted key up by. */
export function normalKey(dotted: string): string {
  return dotted.replace(
    /'([^']*)'|"([\w-]+)"|"(?:[^"\\]|\\.)*"/g,
    (quoted, literal, word) => word ?? (literal === undefined ? quoted : spellKey(literal, '"')),
  );
}

/** What the pairs of a section have in common. */
interface Customs {
  /** The widths that keys are padded to, so that their `=` signs line up. */
  keyWidths: Set<number>;
  /** The offsets of the pairs that are commented out, by their `normalKey`. */
  disabled: Map<string, number>;
}

export class Source {
  /** The text, with a line end after its last line if it had none. */
  readonly text: string;
  readonly eol: string;
  private wholeStyle?: Style;
  private readonly customs = new Map<TomlNode, Customs>();

  /** `moved` has the nodes whose comments go elsewhere with them. */
  constructor(readonly document: TomlDocument, readonly moved: Set<Node>) {
    const { text } = document;
    this.eol = lineEndOf(text);
    this.text = !text || text.endsWith("\n") ? text : text + this.eol;
  }

  nameOf(node: TomlNode): string {
    return this.text.slice(node.nameStart, node.nameEnd);
  }

  /** Another key for a node, in the quotes that its own has. */
  respell(node: TomlNode, key: string): string {
    const old = this.nameOf(node);
    if (NEEDLESSLY_QUOTED.test(old)) return inQuotes(key, old[0]);
    return spellKey(key, /^["']/.test(old) ? old[0] : this.style.quote);
  }

  /** Spells the new keys of `table` in the quotes of those that it has. */
  keySpeller({ entries }: TomlNode): (key: string) => string {
    const names = entries!.map((entry) =>
      this.nameOf(entry.form === "items" ? entry.entries![0] : entry)
    );
    const quoted = names.filter((name) => /^["']/.test(name));
    const quote = quoted.at(-1)?.[0] ?? this.style.quote;
    const isHabit = quoted.length === names.length &&
      quoted.some((name) => NEEDLESSLY_QUOTED.test(name));
    return (key) => isHabit ? inQuotes(key, quote) : spellKey(key, quote);
  }

  commentAt(offset: number): string {
    return this.text.slice(offset, lineStop(this.text, offset));
  }

  hasOwnLine(offset: number): boolean {
    return indentBefore(this.text, offset) !== undefined;
  }

  /** Where the line of a pair or a header starts. */
  lineOf(node: TomlNode): number {
    return lineStart(this.text, node.pathStart);
  }

  indentOf(node: TomlNode): string {
    return /^[ \t]*/.exec(this.text.slice(this.lineOf(node), node.pathStart))![0];
  }

  /** Where the comments above a pair or a header start, or else its own line. */
  topOf(node: TomlNode): number {
    return lineStart(this.text, Math.min(node.pathStart, node.comments?.[0] ?? Infinity));
  }

  /** Where the line after a section starts. */
  endOf({ sectionEnd }: TomlNode): number {
    return sectionEnd === this.document.text.length ? this.text.length : sectionEnd;
  }

  hasBlankAbove(node: TomlNode): boolean {
    const top = this.topOf(node);
    return top > 0 &&
      !this.text.slice(lineStart(this.text, lineEndBefore(this.text, top)), top).trim();
  }

  /** The offsets of the comments on lines of their own that stay behind when `node` goes. */
  leftBy(node: TomlNode): number[] {
    if (this.moved.has(node)) return [];
    const own = node.comments?.filter((offset) => this.hasOwnLine(offset)) ?? [];
    return own.concat(node.entries?.flatMap((entry) => this.leftBy(entry)) ?? [])
      .sort((a, b) => a - b);
  }

  /** Those of them that are between the brackets of a value. */
  leftInside(node: TomlNode): string[] {
    if (!node.flow) return [];
    return this.leftBy(node).filter((offset) => offset > node.start && offset < node.end)
      .map((offset) => this.commentAt(offset));
  }

  /** The `=` of a pair with its blanks, and without any that line it up with others. */
  equalsOf(pair: TomlNode): string {
    return this.text.slice(pair.nameEnd, pair.start).replace(/^ +/, " ");
  }

  /** The width of a pair's key, with the blanks that line it up with others. */
  keyWidthOf(pair: TomlNode): number {
    return pair.start - this.equalsOf(pair).length - pair.pathStart;
  }

  customsOf(section: TomlNode): Customs {
    let customs = this.customs.get(section);
    if (customs) return customs;
    this.customs.set(section, customs = { keyWidths: new Set(), disabled: new Map() });
    for (const pair of section.pairs!) {
      const width = this.keyWidthOf(pair);
      if (width > pair.nameEnd - pair.pathStart) customs.keyWidths.add(width);
    }
    const above = (pair: TomlNode): number[] =>
      pair.comments?.filter((at) => at < pair.start) ?? [];
    const own = section.comments?.filter((at) => at >= section.end && this.hasOwnLine(at)) ?? [];
    let isInString = false;
    for (const offset of own.concat(section.pairs!.flatMap(above)).sort((a, b) => a - b)) {
      const comment = this.commentAt(offset);
      // A line such as `# [core]` may be part of a long string that is commented out.
      if (isInString || /=[ \t]*"""$/.test(comment)) {
        isInString = !isInString || !comment.endsWith('"""');
        continue;
      }
      // The pairs under a header that is commented out are another table's.
      if (/^#[ \t]*\[.*\][ \t]*$/.test(comment)) break;
      const key = DISABLED_PAIR.exec(comment)?.[1];
      if (key) customs.disabled.set(normalKey(key), offset);
    }
    return customs;
  }

  /** The style of the text as a whole: that of its first example of each thing, or of most. */
  get style(): Style {
    return this.wholeStyle ??= this.findStyle();
  }

  private findStyle(): Style {
    const { text, eol, document: { table, headers } } = this;
    const found: Partial<Style> = {};
    let literals = 0;
    const visit = (node: TomlNode): void => {
      if (node.quote) literals += node.quote === "'" ? 1 : -1;
      if (node.indicator >= 0) found.equals ??= this.equalsOf(node);
      if (node.flow && node.entries!.length) {
        const first = (node.pairs ?? node.entries!)[0].entryStart;
        const indent = indentBefore(text, first);
        if (indent === undefined && node.pairs) found.padding ??= text.slice(node.start + 1, first);
        if (indent && node.indicator >= 0) found.step ??= indent.slice(this.indentOf(node).length);
      }
      node.entries?.forEach(visit);
    };
    visit(table);
    const later = headers.slice(table.pairs!.length ? 0 : 1);
    const spaced = later.filter((header) => this.hasBlankAbove(header)).length;
    const gap = spaced * 2 >= later.length ? eol : "";
    return { ...plainStyle(), ...found, source: text, eol, gap, quote: literals > 0 ? "'" : '"' };
  }

  /** The style of a pair that is to stand beside `neighbour` in `section`. */
  styleBeside(neighbour: TomlNode | undefined, section: TomlNode): Style {
    const headerIndent = section.form === "root" ? "" : this.indentOf(section);
    if (!neighbour) return { ...this.style, headerIndent, indent: headerIndent };
    const width = this.keyWidthOf(neighbour);
    return {
      ...this.style,
      headerIndent,
      indent: this.indentOf(neighbour),
      equals: this.equalsOf(neighbour),
      keyWidth: this.customsOf(section).keyWidths.has(width) ? width : 0,
    };
  }
}

/** The offset of the line end before the line that starts at `start`. */
function lineEndBefore(text: string, start: number): number {
  return start - (text[start - 2] === "\r" ? 2 : 1);
}
