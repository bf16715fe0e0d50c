// Spells a new scalar or key like the one that it replaces, or like its neighbours: with the same
// quotes, notation (`0x1F`, `yes`), escapes and line wrapping.
import { begin } from "../../../core/_context.ts";
import { get, mapValues } from "../../../core/_objects.ts";
import { unlessRefused } from "../../../core/_trial.ts";
import { commentedOutIn } from "../../document/_commented_out.ts";
import { childOf } from "../../document/_node.ts";
import {
  Moved,
  type Patch,
  type Remove,
  replace,
  type Row,
  type View,
} from "../../document/_patch.ts";
import { reworded, type SpelledString } from "../../document/_rewording.ts";
import { linesUnder, type YamlNode } from "../_node.ts";
import { parseYaml } from "../_parse.ts";
import { type Entry, nodeOf, Scalar } from "../_print.ts";
import { canBeBare, fitsBlock, looksTyped, quoted, suitsBlock } from "../_print_scalars.ts";

/** What YAML parsers may take a bare scalar for. The first pattern that matches decides. */
const KINDS: [name: string, pattern: RegExp][] = [
  ["boolean", /^(true|false)$/i],
  ["switch", /^(yes|no|on|off)$/i],
  ["decimal", /^-?(0|[1-9]\d*)(\.\d+)?$/],
  ["octal", /^0[0-7]+$/],
  ["hexadecimal", /^0x[\da-f]+$/i],
  ["base 60", /^\d+(:[0-5]?\d)+(\.\d+)?$/],
  ["timestamp", /^\d{4}-\d\d-\d\d([T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[-+]\d\d:\d\d)?)?$/],
  ["text", /^\d+(\.\d+){2,}$|^\d+(\.\d+)*(:\d+)+$/],
];

function kindOf(text: string): string | undefined {
  if (!looksTyped(text)) return "text";
  const kind = KINDS.find(([, pattern]) => pattern.test(text))?.[0];
  // `3.10` is a kind of its own, since a parser that reads it as a number makes it `3.1`.
  return kind === "decimal" && String(+text) !== text ? "altered decimal" : kind;
}

/**
 * Whether the bare scalars `text` and `model` are of one kind, as `1.2` and `1.3` are. Then `text`
 * can replace `model` without quotes, and other programs still read the same type.
 */
function isSameKind(text: string, model: string): boolean {
  const [kind, old] = [kindOf(text), kindOf(model)];
  return !!kind && (kind === old || kind === "decimal" && old === "altered decimal");
}

function inCaseOf(model: string, word: string): string {
  if (model === model.toUpperCase()) return word.toUpperCase();
  return model === model.toLowerCase() ? word : word[0].toUpperCase() + word.slice(1);
}

/**
 * Writes `data` in the notation of the scalar `model`: `255` is `0xFF` where `model` is `0x1F`, and
 * `true` is `on` where it is `off`. `undefined` if `model` has no such notation.
 */
function inNotationOf(model: string, data: unknown): string | undefined {
  if (typeof data === "boolean") {
    const words = [["false", "true"], ["no", "yes"], ["off", "on"]]
      .find((pair) => pair.includes(model.toLowerCase()));
    return words && inCaseOf(model, words[+data]);
  }
  if (typeof data === "string") {
    if (kindOf(model) !== "timestamp") return;
    return data.replace(model.length === 10 ? "T00:00:00.000Z" : /\.000(?=Z)/, "");
  }
  if (typeof data !== "number" || !Number.isSafeInteger(data)) return;
  if (/^-?\d+\.\d+$/.test(model)) return data + ".0";
  const [, prefix, digits] = /^(0[xob]?)([\da-fA-F]+)$/.exec(model) ?? [];
  if (!prefix || data < 0 || prefix === "0" && !/^[0-7]+$/.test(digits)) return;
  const text = data.toString(prefix === "0x" ? 16 : prefix === "0b" ? 2 : 8);
  return prefix + (/[a-f]/.test(digits) ? text : text.toUpperCase()).padStart(digits.length, "0");
}

/**
 * `data` with the quotes or notation of the scalar `model`, provided that it reads back the same.
 */
function spellLike(model: YamlNode, data: unknown, view: View | undefined, text: string): unknown {
  if (model.kind !== "scalar" || model.tag) return data;
  if (model.quote) {
    if (typeof data !== "string" || model.block && !fitsBlock(data)) return data;
    // When a quoted one-line string gets several lines, let the printer make it a `|` block.
    if (!model.block && suitsBlock(data) && !model.text.includes("\n")) return data;
    // When a `>` block of one paragraph gets line breaks, `|` shows them better.
    const unfolds = model.quote === ">" && /\n./.test(data) && !/\n./.test(model.text);
    const scalar = new Scalar(data, unfolds ? "|" : model.quote);
    if (scalar.quote === ">") {
      scalar.model = text.slice(model.content, model.end).split(/\r\n?|\n/).slice(1)
        .map((line) => line.slice(model.block!.indent));
    }
    return scalar;
  }
  const same = typeof data === "string" && looksTyped(data) && isSameKind(data, model.text);
  const candidates = [inNotationOf(model.text, data), same ? data : undefined]
    .filter((bare) => bare !== undefined && canBeBare(bare, false))
    .map((bare) => new Scalar(bare!, ""));
  return candidates.find((scalar) => view?.reads(nodeOf(scalar))) ?? data;
}

/**
 * An existing scalar of `node` whose style a new entry should copy, if all have the same quotes.
 */
function modelIn(node: YamlNode): YamlNode | undefined {
  const scalars = node.entries!.filter((entry) => entry.kind === "scalar");
  // A mapping's values are unrelated, so copy only a habit of quoting all strings.
  const peers = node.children
    ? scalars.filter(({ quote, text }) => quote || !looksTyped(text))
    : scalars;
  const last = peers.at(-1);
  if (!last || last.block || node.children && (peers.length < 2 || !last.quote)) return;
  return peers.every(({ quote }) => quote === last.quote) ? last : undefined;
}

/** `patch`, with each new scalar spelled like the one that it replaces, or like its neighbours. */
export function respell(node: YamlNode, patch: Patch, view: View | undefined, text: string): Patch {
  const inData = (data: unknown, view: View | undefined): unknown =>
    data instanceof Moved && data.patch
      ? new Moved(data.node, respell(data.node, data.patch, view, text))
      : data;
  node = node.target ?? node;
  if (patch.kind === "replace") {
    return replace(spellLike(node, inData(patch.data, view), view, text));
  }
  let model: YamlNode | null | undefined;
  function inEntry(old: YamlNode | undefined, edit: Patch, view: View | undefined): Patch {
    if (old) return respell(old, edit, view, text);
    if (model === undefined) model = modelIn(node) ?? null;
    const data = inData(Object(edit).data, view);
    // Text of several lines is better as a block than in its neighbours' quotes.
    const fits = model && !(typeof data === "string" && data.includes("\n"));
    return replace(fits ? spellLike(model!, data, view, text) : data);
  }
  if (patch.kind === "list") {
    const items = patch.items.map(({ from, patch }, index) => ({
      from,
      patch: patch && inEntry(node.entries![from ?? -1], patch, view?.at(index)),
    }));
    return { kind: "list", items };
  }
  const { renames = {} } = patch;
  const oldKeys = new Map(Object.entries(renames).map(([from, to]) => [to, from]));
  const edits = mapValues(patch.edits, (edit, key): Patch | Remove => {
    const oldKey = oldKeys.get(key) ?? (get(renames, key) === undefined ? key : undefined);
    const old = oldKey === undefined ? undefined : childOf(node, oldKey);
    if (edit.kind !== "remove") return inEntry(old, edit, view?.at(key));
    return { ...edit, inPlace: old && edit.inPlace && inEntry(old, edit.inPlace, view?.at(key)) };
  });
  const mayBeBare = Object.values(edits).every(({ kind }) => kind === "remove") &&
    Object.keys(edits).length === node.entries!.length && staysBare(node, view, text);
  return { ...patch, edits, mayBeBare };
}

/**
 * Whether a mapping that loses all its entries should become `key:` instead of `key: {}`. It should
 * if it has commented-out settings, which could not be uncommented under `key: {}`.
 */
function staysBare(node: YamlNode, view: View | undefined, text: string): boolean {
  for (let outer: YamlNode | undefined = node; outer; outer = outer.parent) {
    if (outer.anchor || outer.tag || outer.isTag || outer.merge) return false;
  }
  const body = node.key !== undefined && !node.flow && linesUnder(text, node);
  const settings = body ? commentedOutIn(text, body) : [];
  return settings.some(({ key, mayBeProse }) => !mayBeProse || childOf(node, key)) &&
    !!view?.takesNothing();
}

/** Returns a function that gives a new or renamed row of `node` its key and that key's spelling. */
export function keyNamer(node: YamlNode): (row: Row) => Omit<Entry, "data"> {
  let spell: ReturnType<typeof keySpeller> | undefined;
  return ({ key }) =>
    key === undefined ? {} : { key, spelling: (spell ??= keySpeller(node.entries!))(key) };
}

/**
 * Returns a function that spells a new key like the keys of `entries`, such as in single quotes.
 * That function returns `undefined` to let the printer choose.
 */
function keySpeller(entries: YamlNode[]): (key: string) => Scalar | undefined {
  const quoteOf = (entry: YamlNode): string => entry.keyNode?.quote ?? "";
  const quote = entries.length ? quoteOf(entries[0]) : "";
  // Quotes are a style only if some key has them without needing them.
  const habit = entries.some(({ key }) => canBeBare(key!, true) && !looksTyped(key!));
  if (/["']/.test(quote) && habit && entries.every((entry) => quoteOf(entry) === quote)) {
    return (key) => new Scalar(key, quote);
  }
  const kinds = new Set(entries.filter((entry) => !quoteOf(entry)).map(({ key }) => kindOf(key!)));
  kinds.delete(undefined);
  const lastQuote = entries.map(quoteOf).findLast((quote) => /["']/.test(quote));
  return (key) => {
    const isBare = canBeBare(key, !!entries[0]?.parent?.flow);
    if (isBare && !looksTyped(key)) return;
    if (kinds.has(kindOf(key)) && looksTyped(key) && canBeBare(key, false)) {
      return new Scalar(key, "");
    }
    return lastQuote ? new Scalar(key, lastQuote) : undefined;
  };
}

/**
 * By quote character, a pattern for one piece of a scalar's source: a line break with the
 * indentation after it (captured), an escape, or a character.
 */
const PIECE: Record<string, RegExp> = {
  '"': /(\\?[\r\n][ \t\r\n]*)|\\(?:x..|u....|U.{8}|.)|[^]/gu,
  "'": /([\r\n][ \t\r\n]*)|''|[^]/gu,
  "": /([\r\n][ \t\r\n]*)|[^]/gu,
};

function textOf(source: string): string | undefined {
  return unlessRefused(() => parseYaml(`- ${source}`, begin("read YAML")).root!.entries![0].text);
}

function piecesOf(body: string, quote: string): SpelledString {
  const pieces: SpelledString = { chars: [], spellings: [], continuations: new Map() };
  const escapes = new Map<string, string>([["''", "'"]]);
  for (const [piece, continuation] of body.matchAll(PIECE[quote])) {
    // A line break reads as a space, unless a backslash comes before it.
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

/**
 * If `node` is a string with escapes or wrapped lines, the source for the new string `data` that
 * keeps those escapes and line breaks wherever the text is unchanged. Otherwise `undefined`.
 */
export function rewordedScalar(node: YamlNode, data: unknown, text: string): string | undefined {
  const { kind, quote, block, start, content, end } = node;
  if (kind !== "scalar" || block || start < content) return;
  const string = data instanceof Scalar && quote && data.quote === quote ? data.text : data;
  // A new text of several lines is better as a block.
  if (typeof string !== "string" || string === data && string.includes("\n")) return;
  if (!quote && (!canBeBare(string, !!node.parent!.flow) || looksTyped(string))) return;
  const body = text.slice(content + quote.length, end - quote.length);
  if (!(quote === '"' ? /[\\\r\n]/ : /[\r\n]/).test(body)) return;

  const spell = (char: string): string => quote ? quoted(char, quote).slice(1, -1) : char;
  const { spellings, continuations } = reworded(piecesOf(body, quote), string, spell);
  for (const [index, continuation] of continuations) {
    if (continuation[0] === "\\") spellings[index] = continuation + (spellings[index] ?? "");
    else if (spellings[index - 1] === " ") spellings[index - 1] = continuation;
  }
  const source = quote + spellings.join("") + quote;
  // YAML trims spaces around a line break, so check that the wrapped source reads as `string`.
  return textOf(source) === string ? source : undefined;
}
