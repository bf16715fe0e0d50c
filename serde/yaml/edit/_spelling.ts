// Spells a new scalar or key like the one that it replaces, or like its neighbours: with the same
// quotes, notation (`0x1F`, `yes`), escapes and line wrapping.
import { begin } from "../../../core/_context.ts";
import { get } from "../../../core/_objects.ts";
import { unlessRefused } from "../../../core/_trial.ts";
import { commentedOutIn } from "../../document/_commented_out.ts";
import { childOf } from "../../document/_node.ts";
import { Moved, type Patch, type Remove, replace, type View } from "../../document/_patch.ts";
import { asciiEscaper, type Pieces, reworded } from "../../document/_rewording.ts";
import { linesUnder, type YamlNode } from "../_node.ts";
import { parseYaml } from "../_parse.ts";
import { nodeOf, Scalar } from "../_print.ts";
import { canBeBare, fitsBlock, looksTyped, quoted, suitsBlock } from "../_print_scalars.ts";

/** Bare text by what other readers make of it. The first match counts. */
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
  // To a reader of numbers, 3.10 is 3.1.
  return kind === "decimal" && String(+text) !== text ? "altered decimal" : kind;
}

/** Whether `text` without quotes is to every reader the same kind of thing as the bare `model`. */
function isSameKind(text: string, model: string): boolean {
  const [kind, old] = [kindOf(text), kindOf(model)];
  return !!kind && (kind === old || kind === "decimal" && old === "altered decimal");
}

function inCaseOf(model: string, word: string): string {
  if (model === model.toUpperCase()) return word.toUpperCase();
  return model === model.toLowerCase() ? word : word[0].toUpperCase() + word.slice(1);
}

/** A boolean, a number or a time in the notation of `model`, if that is not the usual one. */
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

/** `data` in the style of the scalar `model`, where that reads back the same. */
function spellLike(model: YamlNode, data: unknown, view: View | undefined, text: string): unknown {
  if (model.kind !== "scalar" || model.tag) return data;
  if (model.quote) {
    if (typeof data !== "string" || model.block && !fitsBlock(data)) return data;
    // Quotes around one line do not say how their owner would write several.
    if (!model.block && suitsBlock(data) && !model.text.includes("\n")) return data;
    // One paragraph that becomes several lines is no longer prose.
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

/** The scalar whose style a new entry of `node` takes, if its scalars have one style. */
function modelIn(node: YamlNode): YamlNode | undefined {
  const scalars = node.entries!.filter((entry) => entry.kind === "scalar");
  // The values of a mapping have little to do with each other, but for a habit of quoting text.
  const peers = node.children
    ? scalars.filter(({ quote, text }) => quote || !looksTyped(text))
    : scalars;
  const last = peers.at(-1);
  if (!last || last.block || node.children && (peers.length < 2 || !last.quote)) return;
  return peers.every(({ quote }) => quote === last.quote) ? last : undefined;
}

/** `patch`, with each scalar that it writes spelled in the style of its place. */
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
  const edits = Object.entries(patch.edits).map(([key, edit]): [string, Patch | Remove] => {
    const oldKey = oldKeys.get(key) ?? (get(renames, key) === undefined ? key : undefined);
    const old = oldKey === undefined ? undefined : childOf(node, oldKey);
    if (edit.kind !== "remove") return [key, inEntry(old, edit, view?.at(key))];
    return [key, {
      ...edit,
      inPlace: old && edit.inPlace && inEntry(old, edit.inPlace, view?.at(key)),
    }];
  });
  const mayBeBare = edits.every(([, { kind }]) => kind === "remove") &&
    edits.length === node.entries!.length && staysBare(node, view, text);
  return { ...patch, edits: Object.fromEntries(edits), mayBeBare };
}

/** After `key: {}`, no line under it could be uncommented. */
function staysBare(node: YamlNode, view: View | undefined, text: string): boolean {
  for (let outer: YamlNode | undefined = node; outer; outer = outer.parent) {
    if (outer.anchor || outer.tag || outer.isTag || outer.merge) return false;
  }
  const body = node.key !== undefined && !node.flow && linesUnder(text, node);
  const settings = body ? commentedOutIn(text, body) : [];
  return settings.some(({ key, mayBeProse }) => !mayBeProse || childOf(node, key)) &&
    !!view?.takesNothing();
}

/** Gives the spelling for a new key among these entries, if they suggest one. */
export function keySpeller(entries: YamlNode[]): (key: string) => Scalar | undefined {
  const quoteOf = (entry: YamlNode): string => entry.keyNode?.quote ?? "";
  const quote = entries.length ? quoteOf(entries[0]) : "";
  // One key may have its quotes because it needs them.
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
