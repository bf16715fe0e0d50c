// Writes a string with the escapes, and the `\` line continuations, of the one that it replaces.
import { ESCAPES } from "./_strings.ts";

const BASIC_PIECE = /\\[ \t]*\r?\n[ \t\r\n]*|\\(?:x.{2}|u.{4}|U.{8}|.)|\r\n|[^]/gu;
const LITERAL_PIECE = /\r\n|[^]/gu;

/** The source of a string, taken apart by its code points. */
interface Pieces {
  chars: string[];
  /** How each character is written between double quotes. */
  spellings: string[];
  /** Each line continuation with its indentation, by the index of the character after it. */
  continuations: Map<number, string>;
}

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

/** Spells a character as `old` does. If that escapes all that is not ASCII, so is a new one. */
function spellerLike({ chars, spellings }: Pieces, isLong: boolean): (char: string) => string {
  const known = new Map(chars.map((char, index) => [char, spellings[index]]));
  const foreign = spellings.filter((_, index) => chars[index] > "\x7f");
  const staysAscii = foreign.length > 0 && foreign.every((spelling) => spelling[0] === "\\");
  const isLowerCase = foreign.some((spelling) => /[a-f]/.test(spelling));
  return (char) => {
    // One `\u0020` keeps a continuation from trimming that space, and says nothing of the others.
    if (char === " ") return char;
    if (known.has(char)) return known.get(char)!;
    if (isLong && (char === '"' || char === "\n")) return char;
    if (!staysAscii || char <= "\x7f") return escaped(char);
    const hex = char.codePointAt(0)!.toString(16);
    const digits = isLowerCase ? hex : hex.toUpperCase();
    return hex.length > 4 ? "\\U" + digits.padStart(8, "0") : "\\u" + digits.padStart(4, "0");
  };
}

/** How many characters two strings share at their start, and then at their end. */
function sharedEnds(a: string[], b: string[]): [head: number, tail: number] {
  const most = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < most && a[head] === b[head]) head++;
  while (head + tail < most && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return [head, tail];
}

/** How far from its old place a continuation looks for the start of a word. */
const REACH = 40;

/** The start of the word near `index`, or best of the `word` that began the line before. */
function wordStartNear(chars: string[], index: number, word: string): number | undefined {
  const starts = Array.from({ length: 2 * REACH }, (_, step) => index - REACH + step)
    .filter((at) => at > 0 && at < chars.length && /\s/.test(chars[at - 1]) && /\S/.test(chars[at]))
    .sort((a, b) => Math.abs(a - index) - Math.abs(b - index));
  return starts.find((at) => wordAt(chars, at) === word) ?? starts[0];
}

function wordAt(chars: string[], index: number): string {
  return chars.slice(index, index + REACH).join("").split(/\s/, 1)[0];
}

/** The continuations of `old`, by their places among `chars`. */
function continuationsFor(chars: string[], old: Pieces): Map<number, string> {
  const [head, tail] = sharedEnds(old.chars, chars);
  const places = new Map<number, string>();
  let shift = 0;
  for (const [index, continuation] of old.continuations) {
    const fromEnd = old.chars.length - index;
    const place = !fromEnd
      ? chars.length
      : index <= head
      ? index
      : fromEnd < tail
      ? chars.length - fromEnd
      : wordStartNear(chars, index + shift, wordAt(old.chars, index));
    if (place === undefined) continue;
    places.set(place, continuation);
    shift = place - index;
  }
  return places;
}

/** `text` in double quotes, as many as the source `model` has. What did not change stays as it is. */
export function inEscapesOf(model: string, text: string, eol: string): string {
  const [, quotes, opening = ""] = /^("""|'''|")(\r?\n)?/.exec(model)!;
  const isLong = quotes.length > 1;
  const body = model.slice(quotes.length + opening.length, -quotes.length);
  const old = piecesOf(body, quotes[0] === "'");
  const chars = [...text];
  const [head, tail] = sharedEnds(old.chars, chars);
  const spell = spellerLike(old, isLong);
  const spellings = chars.map((char, index) => {
    if (index < head) return old.spellings[index];
    return chars.length - index <= tail ? old.spellings.at(index - chars.length)! : spell(char);
  });
  const continuations = continuationsFor(chars, old);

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
