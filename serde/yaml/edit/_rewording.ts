// Changes a string in its place, so that it keeps its escapes and the lines that it is wrapped over.
import { begin } from "../../../core/_context.ts";
import { unlessRefused } from "../../../core/_trial.ts";
import type { YamlNode } from "../_node.ts";
import { asciiEscaper, type Pieces, reworded } from "../../document/_rewording.ts";
import { Scalar } from "../_data.ts";
import { parseYaml } from "../_parse.ts";
import { canBeBare, looksTyped, quoted } from "../_strings.ts";

/** A line continuation or a character, by the kind of quotes around it. */
const PIECE: Record<string, RegExp> = {
  '"': /(\\?[\r\n][ \t\r\n]*)|\\(?:x..|u....|U.{8}|.)|[^]/gu,
  "'": /([\r\n][ \t\r\n]*)|''|[^]/gu,
  "": /([\r\n][ \t\r\n]*)|[^]/gu,
};

function textOf(source: string): string | undefined {
  return unlessRefused(() => parseYaml(`- ${source}`, begin("read YAML")).root!.entries![0].text);
}

function piecesOf(body: string, quote: string): Pieces {
  const pieces: Pieces = { chars: [], spellings: [], continuations: new Map() };
  const escapes = new Map<string, string>([["''", "'"]]);
  for (const [piece, continuation] of body.matchAll(PIECE[quote])) {
    // A line end reads as a space, unless a backslash is before it.
    if (continuation?.[0] !== "\\") {
      const isEscape = quote === '"' && piece[0] === "\\";
      if (isEscape && !escapes.has(piece)) escapes.set(piece, textOf(`"${piece}"`) ?? "");
      pieces.chars.push(continuation ? " " : escapes.get(piece) ?? piece);
      pieces.spellings.push(continuation ? " " : piece);
    }
    if (continuation) pieces.continuations.set(pieces.chars.length, continuation);
  }
  return pieces;
}

/** The source for `data` in the place of `node`, if that is a string with escapes or several lines. */
export function rewordedScalar(node: YamlNode, data: unknown, text: string): string | undefined {
  const { kind, quote, block, start, content, end } = node;
  if (kind !== "scalar" || block || start < content) return;
  const string = data instanceof Scalar && quote && data.quote === quote ? data.text : data;
  // A new text of several lines is better as a block.
  if (typeof string !== "string" || string === data && string.includes("\n")) return;
  if (!quote && (!canBeBare(string, !!node.parent!.flow) || looksTyped(string))) return;
  const body = text.slice(content + quote.length, end - quote.length);
  if (!(quote === '"' ? /[\\\r\n]/ : /[\r\n]/).test(body)) return;

  const old = piecesOf(body, quote);
  const toAscii = asciiEscaper(old);
  const spell = (char: string): string =>
    quote ? toAscii(char) ?? quoted(char, quote).slice(1, -1) : char;
  const { spellings, continuations } = reworded(old, string, spell);
  for (const [index, continuation] of continuations) {
    if (continuation[0] === "\\") spellings[index] = continuation + (spellings[index] ?? "");
    else if (spellings[index - 1] === " ") spellings[index - 1] = continuation;
  }
  const source = quote + spellings.join("") + quote;
  // The blanks around a line end are trimmed, so not every text can be wrapped as the old one was.
  return textOf(source) === string ? source : undefined;
}
