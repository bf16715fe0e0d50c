// Writes scalars and keys as TOML 1.0. A `model` is the source text of a scalar that the new one
// replaces or stands beside. The new one copies its style: 255 after the model `0x1F` is `0xFF`.
import { reworded, type SpelledString } from "../document/_rewording.ts";
import { ESCAPES, kindOfBare } from "./_scanner.ts";

// deno-lint-ignore no-control-regex
const CONTROL = /[\0-\x08\x0b-\x1f\x7f]/;
const RADIXES: Record<string, number | undefined> = { "0x": 16, "0o": 8, "0b": 2 };

export function inQuotes(text: string, quote: string): string {
  if (quote === "'" && !CONTROL.test(text) && !/['\n]/.test(text)) return `'${text}'`;
  return JSON.stringify(text).replaceAll("\x7f", "\\u007f");
}

function inTripleQuotes(text: string, quote: string, opening: string, eol: string): string {
  const literal = quote === "'" && !CONTROL.test(text) && !/'''|'$/.test(text);
  const escaped = (line: string): string =>
    inQuotes(line, '"').slice(1, -1).replace(/\\./g, (pair) => pair === '\\"' ? '"' : pair);
  const lines = text.split("\n");
  const body = literal
    ? lines.join(eol)
    : lines.map(escaped).join(eol).replace(/"(?=""|$)/g, '\\"');
  const fence = literal ? "'''" : '"""';
  // A line end right after the opening quotes is not part of the string.
  return fence + (text[0] === "\n" ? eol : opening) + body + fence;
}

export function spellKey(key: string, quote: string): string {
  return /^[\w-]+$/.test(key) ? key : inQuotes(key, quote);
}

/** A file's preferred line end and quote character. */
export interface ScalarStyle {
  eol: string;
  quote: string;
  /** A new string must stay on one line. */
  oneLine?: boolean;
}

function spellString(text: string, { eol, quote, oneLine }: ScalarStyle, model: string): string {
  // TOML 1.0 has no time such as `07:32`, so one goes without quotes only if the model did too.
  const lacksSeconds = (time: string): boolean => /^[^:]*:\d\d(?!:)/.test(time);
  const bare = kindOfBare(model) === "date" && kindOfBare(text) === "date";
  if (bare && (lacksSeconds(model) || !lacksSeconds(text))) return text;
  if (/^["']/.test(model)) quote = model[0];
  // smol-toml keeps the `\r` of a CRLF inside a string, so a CRLF file gets `\n` escapes.
  const mayBreak = eol === "\n" || !text.includes("\n");
  const isLong = /^("""|''')/.test(model);
  const hasEscapes = /^".*[\\\t]/s.test(model);
  if (isLong && (hasEscapes || !mayBreak)) return inEscapesOf(model, text, eol);
  if (isLong) return inTripleQuotes(text, quote, /^...\r?\n/.test(model) ? eol : "", eol);
  const wantsLines = /\S[^\n]*\n/.test(text.slice(0, 1000)) && !oneLine && !model.includes("\\n");
  if (wantsLines && mayBreak) return inTripleQuotes(text, quote, eol, eol);
  return hasEscapes ? inEscapesOf(model, text, eol) : inQuotes(text, quote);
}

/** Puts `_` between groups of `size` digits, counted from the right: `1_000_000`. */
function grouped(digits: string, size: number): string {
  const head = digits.length % size || size;
  return digits.slice(0, head) + digits.slice(head).replace(new RegExp(`.{${size}}`, "g"), "_$&");
}

function spellInteger(value: number | bigint, model: string): string {
  if (kindOfBare(model) !== "integer") return String(value);
  const radix = value < 0 ? undefined : RADIXES[model.slice(0, 2)];
  if (!radix) {
    const digits = String(value).replace("-", "");
    return (value < 0 ? "-" : "") + (/\d_\d{3}$/.test(model) ? grouped(digits, 3) : digits);
  }
  const old = model.slice(2).split("_");
  const width = old[0][0] === "0" ? old.join("").length : 0;
  const lower = value.toString(radix).padStart(width, "0");
  const digits = /[A-F]/.test(model) ? lower.toUpperCase() : lower;
  return model.slice(0, 2) + (old.length > 1 ? grouped(digits, old.at(-1)!.length) : digits);
}

function spellNumber(value: number, model: string): string {
  if (Number.isNaN(value)) return "nan";
  if (!Number.isFinite(value)) return value < 0 ? "-inf" : "inf";
  if (!Number.isInteger(value)) return String(value);
  // Write `1e21` as a float: TOML's integers are exact, and limited to 64 bits.
  if (!Number.isSafeInteger(value)) return value.toExponential();
  return kindOfBare(model) === "float" ? value + ".0" : spellInteger(value, model);
}

function spellBigint(value: bigint, style: ScalarStyle, model: string): string {
  return BigInt.asIntN(64, value) === value && !/^["']/.test(model)
    ? spellInteger(value, model)
    : spellString(String(value), style, model);
}

function spellDate(date: Date, style: ScalarStyle, model: string): string {
  const [, separator = "T", zone = "Z"] =
    /^\d{4}-\d\d-\d\d(.).*([Zz]|[+-]\d\d:\d\d)$/.exec(model) ??
      [];
  const minutes = zone.length > 1 ? +(zone[0] + (+zone.slice(1, 3) * 60 + +zone.slice(4))) : 0;
  const local = new Date(date.getTime() + minutes * 60_000);
  const year = local.getUTCFullYear();
  if (!(year >= 1 && year <= 9999) || /^["']/.test(model)) {
    return spellString(date.toISOString(), style, model);
  }
  const [day, time] = local.toISOString().replace(/(\.000)?Z/, "").split("T");
  return /^\d{4}-\d\d-\d\d$/.test(model) && time === "00:00:00"
    ? day
    : day + separator + time + zone;
}

export function spellScalar(data: unknown, style: ScalarStyle, model = ""): string {
  switch (typeof data) {
    case "string":
      return spellString(data, style, model);
    case "number":
      return spellNumber(data, model);
    case "bigint":
      return spellBigint(data, style, model);
    case "boolean":
      return String(data);
    default:
      return spellDate(data as Date, style, model);
  }
}

const BASIC_PIECE = /\\[ \t]*\r?\n[ \t\r\n]*|\\(?:x.{2}|u.{4}|U.{8}|.)|\r\n|[^]/gu;
const LITERAL_PIECE = /\r\n|[^]/gu;

/** Splits the inside of a string literal into characters, spellings and `\` continuations. */
function piecesOf(body: string, isLiteral: boolean): SpelledString {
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

/**
 * Writes `text` as a `"` or `"""` string, like the string literal `model`. Characters that did not
 * change keep their escapes, such as `\u00e9`, and the `\` line continuations between them.
 */
function inEscapesOf(model: string, text: string, eol: string): string {
  const [, quotes, opening = ""] = /^("""|'''|")(\r?\n)?/.exec(model)!;
  const isLong = quotes.length > 1;
  const body = model.slice(quotes.length + opening.length, -quotes.length);
  const old = piecesOf(body, quotes[0] === "'");
  const spell = (char: string): string =>
    isLong && (char === '"' || char === "\n") ? char : inQuotes(char, '"').slice(1, -1);
  const { chars, spellings, continuations } = reworded(old, text, spell);

  let result = "";
  let continuation: string | undefined;
  for (let [index, spelling] of spellings.entries()) {
    continuation = continuations.get(index) ?? continuation;
    // Some parsers keep the `\r` of a CRLF, so write `\n` and break the line with a final `\`.
    const isEscapedBreak = spelling === "\n" && eol !== "\n";
    if (isEscapedBreak) spelling = "\\n";
    const mayClose = index + 1 === chars.length || chars[index + 1] + chars[index + 2] === '""';
    if (spelling === '"' && mayClose) spelling = '\\"';
    // A `\` continuation swallows white space after it, so delay it until another character.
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
