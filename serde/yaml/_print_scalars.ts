// Prints one scalar: bare, in quotes, or as the lines of a `|` or `>` block.
import { lineStart } from "../document/_lines.ts";

// deno-lint-ignore no-control-regex
const UNPRINTABLE = /[\0-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff\p{Cs}]/u;
const SYNTAX = /^[\s?:,[\]{}#&*!|>'"%@`]|^-(\s|--|$)|^\.\.\.|:(\s|$)|\s(#|$)|[\t\n]/;
const TYPED =
  /^(~|null|true|false|y|yes|n|no|on|off|=|<<|[-+]?(\.inf|\.nan|0[xob][\da-f_]*|[\d._:]*(e[-+]?\d+)?))$|^\d{4}-\d\d?-\d\d?/i;
const NUMBER = /^[-+]?(0[xob][\da-f]+|(\d[\d:]*(\.\d*)?|\.\d+)(e[-+]?\d+)?)$/i;

/** Whether some YAML parser would read the bare `text` as no string, as with `no`, `1e3` or `~`. */
export function looksTyped(text: string): boolean {
  // Some parsers drop all underscores before they test for a number, so `1_e_3` is one to them.
  return TYPED.test(text) || /^[-+.\d].*_/.test(text) && NUMBER.test(text.replaceAll("_", ""));
}

/** Whether `text` is valid as a scalar without quotes. `true` is, though it then is no string. */
export function canBeBare(text: string, flow: boolean): boolean {
  return !SYNTAX.test(text) && !UNPRINTABLE.test(text) && !(flow && /[,[\]{}:?]/.test(text));
}

export function quoted(text: string, quote: string): string {
  if (quote === "'" && !UNPRINTABLE.test(text) && !text.includes("\n")) {
    return `'${text.replaceAll("'", "''")}'`;
  }
  return JSON.stringify(text).replace(
    new RegExp(UNPRINTABLE, "gu"),
    (char) => "\\u" + char.charCodeAt(0).toString(16).padStart(4, "0"),
  );
}

export function printString(text: string, quote: string, flow: boolean): string {
  return canBeBare(text, flow) && !looksTyped(text) ? text : quoted(text, quote);
}

/** Prints `1e+21` as `1.0e+21`, because YAML 1.1 needs a point before an exponent. */
export function printNumber(value: number): string {
  if (isNaN(value)) return ".nan";
  if (!isFinite(value)) return value < 0 ? "-.inf" : ".inf";
  return String(value).replace(/^-?\d(?=e)/, "$&.0");
}

const USUAL_WIDTH = 72;
/** `splitAtOld` searches this many characters for each old line, to bound its time. */
const SEARCH_LENGTH = 2000;

/** Whether `data` is a string of several lines that a plain `|` or `|-` block can hold. */
export function suitsBlock(data: unknown): data is string {
  return typeof data === "string" && data.includes("\n") && !UNPRINTABLE.test(data) &&
    !/^\s|\n\n$|\n[ \t]+(\n|$)/.test(data);
}

/** Whether a block scalar can hold `text`, given the right header, such as `|2+`. */
export function fitsBlock(text: string): boolean {
  return /\S/.test(text) && !UNPRINTABLE.test(text) && !/^\n*[ \t]+\n|\n[ \t]+\n*$/.test(text);
}

/** The header's indicator for the final line ends of `text`: `-` for none, `+` for several. */
export function chompingOf(text: string): "" | "+" | "-" {
  return text.endsWith("\n\n") ? "+" : text.endsWith("\n") ? "" : "-";
}

export function literalLines(text: string): string[] {
  return text.replace(/\n$/, "").split("\n");
}

/**
 * The lines of a `>` block that reads as `text`. `model` has the lines of the block that is being
 * replaced. Any of those that still occur in `text` keep their line breaks.
 */
export function foldedLines(text: string, model: string[]): string[] {
  const width = model.reduce((most, line) => Math.max(most, line.length), USUAL_WIDTH);
  const rest = model.filter((line) => /^\S(.*\S)?$/.test(line)).reverse();
  const lines: string[] = [];
  let folds = false;
  let blanks = 0;
  for (const line of literalLines(text)) {
    if (!line) {
      blanks++;
      continue;
    }
    // In a `>` block, one line break between unindented lines reads as a space. So add a blank
    // line.
    const indented = /^[ \t]/.test(line);
    for (blanks += folds && !indented ? 1 : 0; blanks > 0; blanks--) lines.push("");
    const pieces = indented ? [line] : splitAtOld(line, rest).flatMap((part) => wrap(part, width));
    for (const piece of pieces) lines.push(piece);
    folds = !indented;
  }
  return lines.concat(Array(blanks).fill(""));
}

/** Whether `text` can be wrapped at `index`, which must be a single space between two words. */
function breaksAt(text: string, index: number): boolean {
  return /^\S \S$/.test(text.slice(index - 1, index + 2));
}

/**
 * Splits `paragraph` so that each old line that occurs in it is a part of its own. `old` has those
 * lines in reverse order, and loses the ones that are used or passed over.
 */
function splitAtOld(paragraph: string, old: string[]): string[] {
  const parts: string[] = [];
  for (let skipped = 0; paragraph && skipped < Math.min(old.length, 50); skipped++) {
    const line = old.at(-1 - skipped)!;
    const start = paragraph.slice(0, SEARCH_LENGTH + line.length).indexOf(line);
    const end = start + line.length;
    if (start < 0 || start && !breaksAt(paragraph, start - 1)) continue;
    if (end < paragraph.length && !breaksAt(paragraph, end)) continue;
    parts.push(...start ? [paragraph.slice(0, start - 1), line] : [line]);
    paragraph = paragraph.slice(end + 1);
    old.length -= skipped + 1;
    skipped = -1;
  }
  return paragraph ? [...parts, paragraph] : parts;
}

function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(/(?<=\S) (?=\S)/)) {
    if (lines.at(-1)?.length! + word.length < width) lines[lines.length - 1] += " " + word;
    else lines.push(word);
  }
  return lines;
}

/**
 * A temporary mark for the end of a block scalar. An edit can leave an indented comment right after
 * the block, or blank lines after a `|+` block, and YAML would read those as part of the string.
 * `resolveBlockMarks` later corrects the lines after each mark, and removes the mark. The mark is
 * delimited by NUL, which no YAML text contains.
 */
export function blockMark(indent: number, keep = false): string {
  return `\0${indent}${keep ? "+" : ""}\0`;
}

export function resolveBlockMarks(text: string): string {
  if (!text.includes("\0")) return text;
  return text.replace(/\0(\d+)(\+?)\0([ \t\r\n]*)(#?)/g, (_, indent, keep, gap: string, hash) => {
    const lastLine = lineStart(gap, gap.length);
    const tooDeep = new RegExp(`^ {${indent}}[ \\t]+$|^ *\\t[ \\t]*$`, "gm");
    const blanks = keep ? "" : gap.slice(0, lastLine).replace(tooDeep, "");
    const lead = gap.slice(lastLine);
    return blanks + (hash && lead.length >= indent ? "" : lead) + hash;
  });
}

/**
 * Indents `lines` by `by` more columns, and updates the indentation in each `blockMark` to match.
 */
export function shiftLines(lines: string, by: number): string {
  if (!by) return lines;
  return lines.replace(/(?:\0(\d+)(\+?)\0)?( *)([^\r\n]*)/g, (_, indent, keep, spaces, rest) => {
    const mark = indent ? blockMark(+indent + by, !!keep) : "";
    return mark + (spaces || rest ? " ".repeat(Math.max(0, spaces.length + by)) : "") + rest;
  });
}
