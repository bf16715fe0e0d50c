// The tokens of TOML: blanks, comments, quoted strings, and values without quotes.
// deno-lint-ignore-file no-control-regex
import { type Context, fail, MAX_DEPTH } from "../../core/_context.ts";
import type { Issue } from "../../core/error.ts";
import { parseError } from "../document/_document.ts";
import type { Node } from "../document/_node.ts";

// The scanner compares character codes, which is faster than comparing one-character strings.
const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const HASH = 35;

const COMMENT = /[^\0-\x08\n-\x1f\x7f]*/y;

/** The error message for a character that is hard to see, such as a no-break space. */
function oddCharacterMessage(text: string, offset: number): string | undefined {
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

/** A cursor in a TOML text. `path` has the keys of the value being parsed, for errors. */
export class Scanner {
  at = 0;
  readonly path: Issue["path"] = [];

  constructor(readonly text: string, private readonly context: Context) {}

  /** The next character, or `undefined` at the end of the text. */
  peek(): string | undefined {
    return this.text[this.at];
  }

  /** The code of the next character, or -1 at the end. Reading past the end slows V8 for good. */
  private code(): number {
    return this.at < this.text.length ? this.text.charCodeAt(this.at) : -1;
  }

  isDone(): boolean {
    return this.at === this.text.length;
  }

  isAt(char: string): boolean {
    return this.code() === char.charCodeAt(0);
  }

  /** Skips `char` if it is next, and returns whether it was. */
  take(char: string): boolean {
    if (!this.isAt(char)) return false;
    this.at++;
    return true;
  }

  /** Skips the text that the sticky `pattern` matches here, and returns that text. */
  match(pattern: RegExp): string {
    const start = this.at;
    this.skip(pattern);
    return this.text.slice(start, this.at);
  }

  private skip(pattern: RegExp): void {
    pattern.lastIndex = this.at;
    if (pattern.test(this.text)) this.at = pattern.lastIndex;
  }

  skipBlanks(): void {
    for (let code = this.code(); code === SPACE || code === TAB; code = this.code()) this.at++;
  }

  /** Skips blanks and a comment. Returns the offset of the comment, or -1 if there is none. */
  skipComment(): number {
    this.skipBlanks();
    const start = this.at;
    if (this.code() !== HASH) return -1;
    this.skip(COMMENT);
    return start;
  }

  takeLineEnd(): boolean {
    const code = this.code();
    const length = code === LF ? 1 : code === CR && this.text[this.at + 1] === "\n" ? 2 : 0;
    this.at += length;
    return length > 0;
  }

  /** Throws if a table or an array at the current path would be nested too deeply. */
  checkDepth(): void {
    if (this.path.length >= MAX_DEPTH) {
      this.throw(`nested deeper than ${MAX_DEPTH} levels`, this.at, "limit");
    }
  }

  /** Throws a syntax error for the character at `offset`. */
  stop(problem: string, offset = this.at): never {
    this.throw(`not valid TOML: ${oddCharacterMessage(this.text, offset) ?? problem}`, offset);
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

/** Reads a one-line string or a quoted key: `"a"` or `'a'`. */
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
      // A string may end in one or two quotes: `"""a""""` is `a"`.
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
  const quote = text.charCodeAt(at);
  const long = text.charCodeAt(at + 1) === quote && text.charCodeAt(at + 2) === quote;
  return long ? readLongString(scanner) : readLineString(scanner);
}

// These accept `1__0`, and `STRAY_UNDERSCORE` then rejects it. An exact pattern such as `\d(_?\d)*`
// would overflow the stack on a very long number.
const INTEGER = /^([+-]?(0|[1-9][\d_]*)|0x[\da-fA-F][\da-fA-F_]*|0o[0-7][0-7_]*|0b[01][01_]*)$/;
const FLOAT = /^[+-]?((0|[1-9][\d_]*)(\.\d[\d_]*)?([eE][+-]?\d[\d_]*)?|inf|nan)$/;
const STRAY_UNDERSCORE = /^0x.*_(_|$)|^(?!0x).*_(\D|$)/;
const DAY = /^(\d{4})-(\d\d)-(\d\d)$/;
const TIME = /^([01]\d|2[0-3]):[0-5]\d(:([0-5]\d|60)(\.\d+)?)?$/;
const ZONE = /([Zz]|[+-]([01]\d|2[0-3]):[0-5]\d)$/;

function isDay(text: string): boolean {
  const [, year, month, day] = DAY.exec(text)?.map(Number) ?? [];
  // `Date.UTC` reads the year 50 as 1950. Leap years repeat every 400 years, so shift the year.
  return new Date(Date.UTC(2000 + year % 400, month - 1, day)).getUTCMonth() === month - 1;
}

function isDateOrTime(text: string): boolean {
  if (text[4] !== "-") return TIME.test(text);
  return isDay(text.slice(0, 10)) &&
    (text.length === 10 || "Tt ".includes(text[10]) && TIME.test(text.slice(11).replace(ZONE, "")));
}

/** The kind of a value without quotes, or `undefined` if it is invalid. Times are `"date"` too. */
export function kindOfBare(text: string): "boolean" | "integer" | "float" | "date" | undefined {
  if (text === "true" || text === "false") return "boolean";
  if (text.includes("_") && STRAY_UNDERSCORE.test(text)) return;
  if (INTEGER.test(text)) return "integer";
  if (FLOAT.test(text)) return "float";
  if (isDateOrTime(text)) return "date";
}

/** The error message for an invalid value without quotes, such as `True` or `007`. */
export function invalidValueMessage(text: string): string {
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

/** The data of a scalar. TOML's syntax decides its kind, not the declared type. Dates stay text. */
export function resolveScalar({ text, quote }: Node, _type: unknown, context: Context): unknown {
  if (quote) return text;
  // The parser has checked the syntax, so most numbers need no pattern.
  const number = text.length < 16 ? Number(text) : NaN;
  if (number && Number.isFinite(number)) return number;
  const kind = kindOfBare(text);
  if (kind === "date") return text;
  if (kind === "boolean") return text === "true";
  const digits = text.includes("_") ? text.replaceAll("_", "") : text;
  if (kind === "integer") {
    // Adding 0 turns `-0` into `0`, since TOML's integers have no negative zero.
    return digits.length < 16 ? Number(digits) + 0 : BigInt(digits);
  }
  if (digits.endsWith("inf")) return digits[0] === "-" ? -Infinity : Infinity;
  const value = Number(digits);
  return Math.abs(value) === Infinity ? fail(context, "this number is too large") : value;
}
