// Writes a string with the escapes, and the `\` line continuations, of the one that it replaces.
import { asciiEscaper, type Pieces, reworded } from "../document/_rewording.ts";
import { ESCAPES } from "./_strings.ts";

const BASIC_PIECE = /\\[ \t]*\r?\n[ \t\r\n]*|\\(?:x.{2}|u.{4}|U.{8}|.)|\r\n|[^]/gu;
const LITERAL_PIECE = /\r\n|[^]/gu;

function escaped(char: string): string {
  return char === "\x7f" ? "\\u007f" : JSON.stringify(char).slice(1, -1);
}

function piecesOf(body: string, isLiteral: boolean): Pieces {
  const [chars, spellings]: string[][] = [[], []];
  const continuations = new Map<number, string>();
  for (const [piece] of body.matchAll(isLiteral ? LITERAL_PIECE : BASIC_PIECE)) {
    if (/^\\\s/.test(piece)) {
      continuations.set(chars.length, (continuations.get(chars.length) ?? "") + piece);
    } else if (/^\\./.test(piece)) {
      chars.push(ESCAPES[piece[1]] ?? String.fromCodePoint(parseInt(piece.slice(2), 16)));
      spellings.push(piece);
    } else {
      const char = piece === "\r\n" ? "\n" : piece;
      chars.push(char);
      spellings.push(char === "\\" ? "\\\\" : char);
    }
  }
  return { chars, spellings, continuations };
}

/** `text` in double quotes, as many as the source `model` has. What did not change stays as it is. */
export function inEscapesOf(model: string, text: string, eol: string): string {
  const [, quotes, opening = ""] = /^("""|'''|")(\r?\n)?/.exec(model)!;
  const isLong = quotes.length > 1;
  const body = model.slice(quotes.length + opening.length, -quotes.length);
  const old = piecesOf(body, quotes[0] === "'");
  const toAscii = asciiEscaper(old);
  const spell = (char: string): string =>
    isLong && (char === '"' || char === "\n") ? char : toAscii(char) ?? escaped(char);
  const { chars, spellings, continuations } = reworded(old, text, spell);

  let result = "";
  let continuation: string | undefined;
  for (let [index, spelling] of spellings.entries()) {
    continuation = continuations.get(index) ?? continuation;
    // Some readers would keep the carriage return of a CRLF, unless a continuation drops it.
    const isEscapedBreak = spelling === "\n" && eol !== "\n";
    if (isEscapedBreak) spelling = "\\n";
    const mayClose = index + 1 === chars.length || chars[index + 1] + chars[index + 2] === '""';
    if (spelling === '"' && mayClose) spelling = '\\"';
    // A continuation trims the blanks after it, so it waits for the next other character.
    if (continuation && !/^[ \t\n]/.test(spelling)) {
      result += continuation;
      continuation = undefined;
    }
    result += spelling;
    if (isEscapedBreak) continuation = "\\" + eol;
  }
  result += continuations.get(chars.length) ?? continuation ?? "";
  const fence = isLong ? '"""' : '"';
  // A line end right after the opening quotes is not part of the string.
  return fence + (result[0] === "\n" ? eol : opening) + result + fence;
}
