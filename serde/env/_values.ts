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
 * `text` without the white space around it, such as the carriage return that a Windows `.env` file
 * leaves. Where that may be a part of the value, as of a string, it stays.
 */
export function trimmedFor(place: PathNode, text: string): string {
  const trimmed = text.trim();
  const stays = trimmed === text || !place.types.size || place.has((type) => takesAsIs(type, text));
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

/** The data for an item of `a,b` that is in quotes, and so is never `null`. */
export function readQuoted(item: string, wrapped: Impl, context: Context): unknown {
  const text = unquoted(item)!;
  const type = bare(wrapped);
  return isFreeForm(type) ? parseJson(item) ?? text : readScalar(text, type, context);
}

/** Where `null` is a value, the string "null" has a backslash before it. */
export function unescapeNull(text: string): string {
  return /^\\+null$/.test(text) ? text.slice(1) : text;
}

/** The data that `text` stands for. `nodeOf` defers an item of `a,b` to the type that reads it. */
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
    // A place in a defaults document takes anything, but its default says what is meant there.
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

/** Where a list or an object is the default, broken JSON must not pass for a string. */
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

/** The index of the quote that closes the one at `start`, or -1. A doubled quote closes nothing. */
function closingQuote(text: string, start: number): number {
  let index = text.indexOf('"', start + 1);
  while (index >= 0 && text[index + 1] === '"') index = text.indexOf('"', index + 2);
  return index;
}

/**
 * The items of `text`, trimmed but with their quotes, or `undefined` if a quote is not closed.
 * Empty items at the end are dropped, unless a tuple of that `length` needs them.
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
    // Whoever wrote `"a\"b,c"` meant one item, and would get two.
    if (isQuoted && text[close - 1] === "\\" && text.slice(close + 1, end).trim()) return;
    items.push(text.slice(start, end).trim());
    start = end + 1;
  }
  while (items.length > length && items.at(-1) === "") items.pop();
  return items;
}

/** What is between the quotes of `item`, if all of it is. In `"Al" <al@a.org>` they are text. */
export function unquoted(item: string): string | undefined {
  const isQuoted = item.startsWith('"') && closingQuote(item, 0) === item.length - 1;
  return isQuoted ? item.slice(1, -1).replaceAll('""', '"') : undefined;
}
