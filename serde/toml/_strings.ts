// deno-lint-ignore-file no-control-regex
import type { Scanner } from "./_scanner.ts";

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
