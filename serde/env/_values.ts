// Turns the text of one variable into data: a scalar, JSON, or a list such as `a,b`.
import { type Context, fail } from "../../core/_context.ts";
import type { Bare, Impl } from "../../core/_impl.ts";
import { hasItems, hasKeys } from "../../core/_kinds.ts";
import { bare, barePresent } from "../../core/_wrappers.ts";
import type { PathNode } from "../_path_node.ts";
import {
  isFreeForm,
  parseJson,
  presetOf,
  readBoolean,
  readFreeForm,
  readScalar,
  refuseRounded,
} from "../_typed_text.ts";

/**
 * Trims `text`, for instance of the carriage return that a Windows `.env` file leaves. Text is not
 * trimmed if a declared type, such as a string, could take the white space as part of its value.
 */
export function trimmedFor(node: PathNode, text: string): string {
  const trimmed = text.trim();
  const stays = trimmed === text || !node.types.size || node.has((type) => takesAsIs(type, text));
  return stays ? text : trimmed;
}

function takesAsIs(type: Impl, text: string): boolean {
  switch (type.kind) {
    case "string":
    case "plain":
    case "custom":
    case "section":
      return true;
    case "position":
      return !!text.trim() || !Array.isArray(type.default());
    case "choice":
      return type.kinds?.includes("string") ?? true;
    case "literal":
      return type.values.has(text);
    default:
      return false;
  }
}

/** Reads a quoted item of a comma-separated list. `"null"` in quotes is never `null`. */
export function readQuoted(item: string, wrapped: Impl, context: Context): unknown {
  const text = unquoted(item)!;
  const type = bare(wrapped);
  return isFreeForm(type) ? parseJson(item) ?? text : readScalar(text, type, context);
}

/** For a nullable type, `\null` stands for the string "null". This removes that backslash. */
export function unescapeNull(text: string): string {
  return /^\\+null$/.test(text) ? text.slice(1) : text;
}

/** Reads a variable's text. `nodeOf` wraps each item of `a,b`, for the item type to read. */
export function readAsDeclared(
  text: string,
  wrapped: Impl,
  nodeOf: (item: string) => unknown,
  context: Context,
): unknown {
  const type = bare(wrapped);
  const looksLikeJson = /^\s*[[{]/.test(text);
  const split = (): unknown =>
    splitItems(text, type.kind === "tuple" ? type.items.length : 0)?.map((item) => nodeOf(item)) ??
      fail(context, 'the quotes of an item do not match; write "" for a quote inside, or use JSON');

  if (type.kind === "position") {
    // A key of `fromDefaults` accepts any value, so read the text as the kind that its default has.
    const preset = presetOf(wrapped);
    if (typeof preset === "string") return text;
    if (typeof preset === "boolean") return readBoolean(text) ?? readFreeForm(text, type, context);
    const isList = Array.isArray(type.default());
    if (isList && !looksLikeJson && !/^(null$|")/.test(text)) return split();
  }
  if (looksLikeJson && (hasItems(type) || hasKeys(type) || isForCollections(type))) {
    return readJson(text, context);
  }
  if (isFreeForm(type)) return readFreeForm(text, wrapped, context);
  if (hasItems(type)) {
    return hasScalarItems(type)
      ? split()
      : fail(context, "expected a JSON array, found other text");
  }
  return hasKeys(type) && !(type.kind === "enum" && type.external)
    ? fail(context, "expected a JSON object, found other text")
    : readScalar(text, type, context);
}

/** Whether an untyped key's default is a list or an object, so `[1,` is an error, not text. */
function isForCollections(type: Bare): boolean {
  return type.kind === "position" &&
    typeof type.default() === "object" && type.default() !== null;
}

function hasScalarItems(list: Bare): boolean {
  const items = "items" in list ? list.items : "item" in list ? [list.item] : undefined;
  return !!items?.map(barePresent).every((item) => !hasItems(item) && !hasKeys(item));
}

function readJson(text: string, context: Context): unknown {
  const data = parseJson(text);
  if (data === undefined) {
    return fail(context, "not valid JSON; its keys and strings need double quotes");
  }
  refuseRounded(text, context);
  return data;
}

/** The index of the quote that closes the one at `start`, or -1. `""` is an escaped quote. */
function closingQuote(text: string, start: number): number {
  let index = text.indexOf('"', start + 1);
  while (index >= 0 && text[index + 1] === '"') index = text.indexOf('"', index + 2);
  return index;
}

/**
 * Splits `a,"b,c"` into trimmed items that keep their quotes. Returns `undefined` if a quote is not
 * closed. As in CSV, a backslash is an ordinary character. Empty items at the end are dropped,
 * unless a tuple of `length` items needs them.
 */
export function splitItems(text: string, length = 0): string[] | undefined {
  const items = [];
  const openingQuote = /\s*"/y;
  for (let start = 0; start <= text.length;) {
    openingQuote.lastIndex = start;
    const isQuoted = openingQuote.test(text);
    const close = isQuoted ? closingQuote(text, openingQuote.lastIndex - 1) : start;
    if (close < 0) return;
    const comma = text.indexOf(",", close);
    const end = comma < 0 ? text.length : comma;
    // Reject `"a\"b,c"`: one item was meant, but `\"` is no escape here, so it would give two.
    if (isQuoted && text[close - 1] === "\\" && text.slice(close + 1, end).trim()) return;
    items.push(text.slice(start, end).trim());
    start = end + 1;
  }
  while (items.length > length && items.at(-1) === "") items.pop();
  return items;
}

/**
 * The text inside the quotes, or `undefined` if `item` is not wholly quoted, as `"Al" <al@a.org>`
 * is not.
 */
export function unquoted(item: string): string | undefined {
  const isQuoted = item.startsWith('"') && closingQuote(item, 0) === item.length - 1;
  return isQuoted ? item.slice(1, -1).replaceAll('""', '"') : undefined;
}
