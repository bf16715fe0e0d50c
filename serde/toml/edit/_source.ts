// Looks up lines, comments and style in the TOML text that is being edited.
import { getOrAdd } from "../../../core/_objects.ts";
import {
  indentBefore,
  indentOfLine,
  lineEndOf,
  lineStart,
  lineStop,
  previousLine,
  terminated,
} from "../../document/_lines.ts";
import type { Node } from "../../document/_node.ts";
import type { TomlDocument, TomlNode } from "../_node.ts";
import { plainStyle, type Style } from "../_print.ts";
import { inQuotes, spellKey } from "../_spell.ts";

/** A commented-out pair such as `# port = 80`, unless its value continues on the next line. */
const COMMENTED_OUT_PAIR =
  /^#[ \t]*((?:[\w.-]|"(?:[^"\\]|\\.)*"|'[^']*')+)[ \t]*=(?!.*([[{,]|"""|''')[ \t]*$)/;
const NEEDLESSLY_QUOTED = /^["'][\w-]+.$/;

/** Gives `'a b'.c` and `"a b"."c"` the same spelling, so that either finds the other in a map. */
export function normalKey(dotted: string): string {
  return dotted.replace(
    /'([^']*)'|"([\w-]+)"|"(?:[^"\\]|\\.)*"/g,
    (quoted, literal, word) => word ?? (literal === undefined ? quoted : spellKey(literal, '"')),
  );
}

/** The alignment and the commented-out pairs of one section. */
interface SectionInfo {
  /** The widths that keys are padded to, so that their `=` signs line up. */
  keyWidths: Set<number>;
  /** The offsets of the pairs that are commented out, by their `normalKey`. */
  commentedOut: Map<string, number>;
}

export class Source {
  /** The text, with a line end after its last line if it had none. */
  readonly text: string;
  readonly eol: string;
  private wholeStyle?: Style;
  private readonly sections = new Map<TomlNode, SectionInfo>();

  /** `moved` has the nodes that the patch moves. Their comments move with them. */
  constructor(readonly document: TomlDocument, readonly moved: Set<Node>) {
    this.eol = lineEndOf(document.text);
    this.text = terminated(document.text, this.eol);
  }

  nameOf(node: TomlNode): string {
    return this.text.slice(node.nameStart, node.nameEnd);
  }

  /** Spells `key`, the new name of `node`, with the kind of quotes that its old name has. */
  respell(node: TomlNode, key: string): string {
    const old = this.nameOf(node);
    if (NEEDLESSLY_QUOTED.test(old)) return inQuotes(key, old[0]);
    return spellKey(key, /^["']/.test(old) ? old[0] : this.style.quote);
  }

  /** Returns a function that spells a table's new keys, quoted the way its existing keys are. */
  keySpeller({ entries }: TomlNode): (key: string) => string {
    const names = entries!.map((entry) =>
      this.nameOf(entry.form === "items" ? entry.entries![0] : entry)
    );
    const quoted = names.filter((name) => /^["']/.test(name));
    const quote = quoted.at(-1)?.[0] ?? this.style.quote;
    const quotesAll = quoted.length === names.length &&
      quoted.some((name) => NEEDLESSLY_QUOTED.test(name));
    return (key) => quotesAll ? inQuotes(key, quote) : spellKey(key, quote);
  }

  commentAt(offset: number): string {
    return this.text.slice(offset, lineStop(this.text, offset));
  }

  hasOwnLine(offset: number): boolean {
    return indentBefore(this.text, offset) !== undefined;
  }

  /** The offset of the line on which a pair or a header starts. */
  lineOf(node: TomlNode): number {
    return lineStart(this.text, node.pathStart);
  }

  indentOf(node: TomlNode): string {
    return indentOfLine(this.text, node.pathStart);
  }

  /** The offset of the first comment line above a pair or a header, or else of its own line. */
  topOf(node: TomlNode): number {
    return lineStart(this.text, Math.min(node.pathStart, node.comments?.[0] ?? Infinity));
  }

  /** The offset of the line after a section, past any final line end that `text` has gained. */
  endOf({ sectionEnd }: TomlNode): number {
    return sectionEnd === this.document.text.length ? this.text.length : sectionEnd;
  }

  hasBlankAbove(node: TomlNode): boolean {
    const top = this.topOf(node);
    return top > 0 && !this.text.slice(previousLine(this.text, top), top).trim();
  }

  /** The offsets of the comment lines in and above `node` that stay when it is removed. */
  commentsLeftBy(node: TomlNode): number[] {
    if (this.moved.has(node)) return [];
    const own = node.comments?.filter((offset) => this.hasOwnLine(offset)) ?? [];
    return own.concat(node.entries?.flatMap((entry) => this.commentsLeftBy(entry)) ?? [])
      .sort((a, b) => a - b);
  }

  /** The text of the comment lines between the brackets of `node` that stay when it is removed. */
  commentsLeftInside(node: TomlNode): string[] {
    if (!node.flow) return [];
    return this.commentsLeftBy(node).filter((offset) => offset > node.start && offset < node.end)
      .map((offset) => this.commentAt(offset));
  }

  /** The `=` of a pair with its blanks, but without alignment: `" = "` for `a    = 1`. */
  equalsOf(pair: TomlNode): string {
    return this.text.slice(pair.nameEnd, pair.start).replace(/^ +/, " ");
  }

  /** The width of a pair's key, with the blanks that line it up with others. */
  keyWidthOf(pair: TomlNode): number {
    return pair.start - this.equalsOf(pair).length - pair.pathStart;
  }

  infoOf(section: TomlNode): SectionInfo {
    return getOrAdd(this.sections, section, () => this.findInfo(section));
  }

  private findInfo(section: TomlNode): SectionInfo {
    const info: SectionInfo = { keyWidths: new Set(), commentedOut: new Map() };
    for (const pair of section.pairs!) {
      const width = this.keyWidthOf(pair);
      if (width > pair.nameEnd - pair.pathStart) info.keyWidths.add(width);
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
      const key = COMMENTED_OUT_PAIR.exec(comment)?.[1];
      if (key) info.commentedOut.set(normalKey(key), offset);
    }
    return info;
  }

  /** The file's style: quotes and blank lines by majority, and the rest by the first example. */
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

  /** The style for a new pair next to the pair `neighbour` in `section`. */
  styleBeside(neighbour: TomlNode | undefined, section: TomlNode): Style {
    const headerIndent = section.form === "root" ? "" : this.indentOf(section);
    if (!neighbour) return { ...this.style, headerIndent, indent: headerIndent };
    const width = this.keyWidthOf(neighbour);
    return {
      ...this.style,
      headerIndent,
      indent: this.indentOf(neighbour),
      equals: this.equalsOf(neighbour),
      keyWidth: this.infoOf(section).keyWidths.has(width) ? width : 0,
    };
  }
}
