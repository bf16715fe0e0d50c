// The tokens of TOML: blanks, comments, quoted strings, and values without quotes.
// deno-lint-ignore-file no-control-regex
import { type Context, fail, MAX_DEPTH } from "../../core/_context.ts";
import type { Issue } from "../../core/error.ts";
import { parseError } from "../document/_document.ts";
import type { Node } from "../document/_node.ts";

const COMMENT = /[^\0-\x08\n-\x1f\x7f]*/y;

/** What a character that fits nowhere says about how the file came to be. */
function causeOf(text: string, offset: number): string | undefined {
  const char = text[offset];
  if (char === undefined || char === "\t" || char === "\n") return;
  if (char === "\r") {
    if (text[offset + 1] === "\n") return;
    return "a carriage return without a line feed; save the file with LF or CRLF line ends";
  }
  if (char < " " || char === "\x7f") return "a control character";
  if (char === "\ufeff") return "a byte-order mark that is not at the start";
  if (/[^ \S]|\u200b/.test(char)) return "a no-break or other special space; use a plain one";
  if (/[\u2018-\u201f]/.test(char)) return "a typographic quote; use a straight one";
}

/** A position in a TOML text, and the path of what stands there. */
export class Scanner {
  at = 0;
  readonly path: Issue["path"] = [];

  constructor(readonly text: string, private readonly context: Context) {}

  /** The character at the position, or `undefined` at the end. */
  peek(): string | undefined {
    return this.text[this.at];
  }

  /** Steps over `char`, if that is next. */
  take(char: string): boolean {
    if (this.text[this.at] !== char) return false;
    this.at++;
    return true;
  }

  /** Steps over what a sticky pattern matches, and returns that. */
  match(pattern: RegExp): string {
    const start = pattern.lastIndex = this.at;
    if (pattern.test(this.text)) this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  skipBlanks(): void {
    while (this.text[this.at] === " " || this.text[this.at] === "\t") this.at++;
  }

  /** Steps over blanks and a comment. Returns the offset of the comment, or -1 if there is none. */
  skipComment(): number {
    this.skipBlanks();
    const start = this.at;
    if (!this.take("#")) return -1;
    this.match(COMMENT);
    return start;
  }

  takeLineEnd(): boolean {
    if (this.text[this.at] === "\r" && this.text[this.at + 1] === "\n") this.at++;
    return this.take("\n");
  }

  /** Refuses to open a table or an array at the current path, if that is too deep. */
  checkDepth(): void {
    if (this.path.length >= MAX_DEPTH) {
      this.throw(`nested deeper than ${MAX_DEPTH} levels`, this.at, "limit");
    }
  }

  /** Ends the parse with a syntax error. */
  stop(problem: string, offset = this.at): never {
    this.throw(`not valid TOML: ${causeOf(this.text, offset) ?? problem}`, offset);
  }

  private throw(message: string, offset: number, kind?: "limit"): never {
    throw parseError(this.text, this.context, { path: this.path, message, offset, kind });
  }
}

const BASIC_RUN = /[^"\\\0-\x08\n-\x1f\x7f]*/y;
const LITERAL_RUN = /[^'\0-\x08\n-\x1f\x7f]*/y;
const CODE_POINT = /x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}/y;
const LINE_CONTINUATION = /\\[ \t]*\r?\n/y;

export const ESCAPES: Record<string, string | undefined> = {
  b: "\b",
  t: "\t",
  n: "\n",
  f: "\f",
  r: "\r",
  e: "\x1b",
  '"': '"',
  "\\": "\\",
};

function readEscape(scanner: Scanner): string {
  const start = scanner.at++;
  const char = ESCAPES[scanner.peek() ?? ""];
  if (char) {
    scanner.at++;
    return char;
  }
  const digits = scanner.match(CODE_POINT).slice(1);
  if (!digits) {
    scanner.stop("an unknown escape; double the backslash, or use single quotes", start);
  }
  const code = parseInt(digits, 16);
  if (code > 0x10ffff || code >= 0xd800 && code <= 0xdfff) {
    scanner.stop("an escape for a code that is no Unicode character", start);
  }
  return String.fromCodePoint(code);
}

/** Reads a string in one pair of quotes, which is also what a quoted key is. */
export function readLineString(scanner: Scanner): string {
  const start = scanner.at++;
  const quote = scanner.text[start];
  let result = "";
  while (true) {
    result += scanner.match(quote === '"' ? BASIC_RUN : LITERAL_RUN);
    if (scanner.take(quote)) return result;
    if (scanner.peek() !== "\\") scanner.stop("the line ends before its string is closed");
    result += readEscape(scanner);
  }
}

/** Reads a string in triple quotes. Its line ends become `\n`, however the file was saved. */
function readLongString(scanner: Scanner): string {
  const start = scanner.at;
  const quote = scanner.text[start];
  scanner.at += 3;
  scanner.takeLineEnd();
  let result = "";
  while (true) {
    result += scanner.match(quote === '"' ? BASIC_RUN : LITERAL_RUN);
    if (scanner.peek() === quote) {
      // Up to two quotes may stand right before the closing three.
      let count = 0;
      while (count < 5 && scanner.take(quote)) count++;
      result += quote.repeat(count % 3);
      if (count >= 3) return result;
    } else if (scanner.takeLineEnd()) result += "\n";
    else if (scanner.match(LINE_CONTINUATION)) {
      do scanner.skipBlanks(); while (scanner.takeLineEnd());
    } else if (scanner.peek() === "\\") result += readEscape(scanner);
    else scanner.stop("a string that is never closed", scanner.peek() ? scanner.at : start);
  }
}

export function readString(scanner: Scanner): string {
  const { text, at } = scanner;
  const long = text[at + 1] === text[at] && text[at + 2] === text[at];
  return long ? readLongString(scanner) : readLineString(scanner);
}

// A pattern that repeats a group would use stack in proportion to the digits.
const INTEGER = /^([+-]?(0|[1-9][\d_]*)|0x[\da-fA-F][\da-fA-F_]*|0o[0-7][0-7_]*|0b[01][01_]*)$/;
const FLOAT = /^[+-]?((0|[1-9][\d_]*)(\.\d[\d_]*)?([eE][+-]?\d[\d_]*)?|inf|nan)$/;
const STRAY_UNDERSCORE = /^0x.*_(_|$)|^(?!0x).*_(\D|$)/;
const DAY = /^(\d{4})-(\d\d)-(\d\d)$/;
const TIME = /^([01]\d|2[0-3]):[0-5]\d(:([0-5]\d|60)(\.\d+)?)?$/;
const ZONE = /([Zz]|[+-]([01]\d|2[0-3]):[0-5]\d)$/;

function isDay(text: string): boolean {
  const [, year, month, day] = DAY.exec(text)?.map(Number) ?? [];
  // The calendar repeats every 400 years, and `Date.UTC` takes a year below 100 for another.
  return new Date(Date.UTC(2000 + year % 400, month - 1, day)).getUTCMonth() === month - 1;
}

function isDateOrTime(text: string): boolean {
  if (text[4] !== "-") return TIME.test(text);
  return isDay(text.slice(0, 10)) &&
    (text.length === 10 || "Tt ".includes(text[10]) && TIME.test(text.slice(11).replace(ZONE, "")));
}

/** What a value without quotes is, if it is anything. `"date"` stands for times too. */
export function kindOfBare(text: string): "boolean" | "integer" | "float" | "date" | undefined {
  if (text === "true" || text === "false") return "boolean";
  if (text.includes("_") && STRAY_UNDERSCORE.test(text)) return;
  if (INTEGER.test(text)) return "integer";
  if (FLOAT.test(text)) return "float";
  if (isDateOrTime(text)) return "date";
}

/** Why a word is no value, and what its writer may have meant. */
export function problemOfBare(text: string): string {
  if (!text) return "expected a value";
  if (/^(true|false|yes|no|on|off)$/i.test(text)) {
    return "a boolean is true or false, in lower case; text needs quotes";
  }
  if (/^[+-]?(nan|inf|infinity)$/i.test(text)) {
    return "these numbers are nan and inf, in lower case; text needs quotes";
  }
  if (/^(null|nil|none)$/i.test(text)) return "there is no null; leave the key out";
  if (/^(\d{4}-\d\d?-|\d\d?:\d)/.test(text)) {
    return "a malformed date or time, or one that does not exist; text needs quotes";
  }
  if (/^[+-]?0\d+$/.test(text)) {
    return "a leading zero; octal starts with 0o, and text needs quotes";
  }
  return /^[\d+.-]/.test(text) ? "a malformed number; text needs quotes" : "text needs quotes";
}

/** The data of a scalar, which says its own type. A date or a time is its text. */
export function resolveScalar({ text, quote }: Node, _type: unknown, context: Context): unknown {
  if (quote) return text;
  const kind = kindOfBare(text);
  if (kind === "date") return text;
  if (kind === "boolean") return text === "true";
  const digits = text.includes("_") ? text.replaceAll("_", "") : text;
  if (kind === "integer") {
    // An integer has no negative zero.
    return digits.length < 16 ? Number(digits) + 0 : BigInt(digits);
  }
  if (digits.endsWith("inf")) return digits[0] === "-" ? -Infinity : Infinity;
  const value = Number(digits);
  return Math.abs(value) === Infinity ? fail(context, "this number is too large") : value;
}
