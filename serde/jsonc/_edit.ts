// Applies a `Patch` to a JSONC text, in the indentation and spacing that the text already uses.
import type { Context } from "../../core/_context.ts";
import {
  type Bracketed,
  editBrackets,
  entryRangeOf,
  type Layout,
  layoutShown,
  type Printed,
} from "../document/_brackets.ts";
import {
  belowCommentedOut,
  commentedOutAmong,
  endOfCommentedOut,
  withSettings,
} from "../document/_commented_out.ts";
import { commentLinesIn, commentsAround, type Range } from "../document/_comments.ts";
import {
  countBefore,
  indentBefore,
  indentOfLine,
  lineEndOf,
  lineStart,
  lineStop,
  nextLine,
  type Splice,
  terminated,
} from "../document/_lines.ts";
import type { Node } from "../document/_node.ts";
import { Moved, movedIn, type Patch, replace, type Row, rowsOf } from "../document/_patch.ts";
import { reworded } from "../document/_rewording.ts";
import { type JsoncDocument, parseJsonc } from "./_parse.ts";

/** Matches the comments between an entry and the end of its line, or a closing bracket. */
const TRAILING =
  /(?:[ \t]*\/\*(?:[^*\r\n]|\*(?!\/))*\*\/)*(?:[ \t]*\/\/[^\r\n]*)?(?=[ \t]*[\r\n\]}])/y;

/** The text that is being edited, and how it is laid out. */
interface Source extends Bracketed {
  /** One level of indentation. */
  step: string;
  /** The space after a colon, which is empty in a text such as `{"a":1}`. */
  space: string;
}

export function editJsonc(
  document: JsoncDocument,
  patch: Patch,
  _: boolean,
  context: Context,
): string {
  const text = patched(document, patch);
  return belowCommentedOut(document, patch, () => parseJsonc(text, context), movesIn) ?? text;
}

function patched(document: JsoncDocument, patch: Patch): string {
  const { text, root } = document;
  const source = sourceOf(document, patch);
  const { eol } = source;
  const layout = { multiline: true, indent: "", outdent: "", space: source.space };
  if (!root) return terminated(text, eol) + print(Object(patch).data, layout, source).text + eol;
  let edited;
  if (patch.kind === "replace") {
    const { text, above = [], after = [] } = print(patch.data, layout, source);
    const left = source.moved.has(root) ? [] : commentLinesIn(source, root, [root.start, root.end]);
    const comments = [...left, ...above, ...after];
    edited = comments.map((comment) => comment + eol).join("") + text;
  } else edited = edit(root, patch, source);
  return text.slice(0, root.start) + edited + text.slice(root.end);
}

function sourceOf({ text, root, comments }: JsoncDocument, patch: Patch): Source {
  const rootLayout = root?.entries ? layoutShown(text, root) : {};
  const keyed = root?.entries?.find((entry) => entry.indicator >= 0);
  const source: Source = {
    text,
    eol: lineEndOf(text),
    step: rootLayout.multiline ? rootLayout.indent! : "  ",
    space: keyed && keyed.indicator === keyed.start ? "" : " ",
    trailing: TRAILING,
    moved: movedIn(patch),
    comments: () => comments,
    extentOf: (node) =>
      node.parent ? entryRangeOf(source, node.parent, node.index) : [node.start, node.end],
  };
  return source;
}

function isCollection(data: unknown): data is object {
  return data instanceof Moved ? !!data.node.entries : typeof data === "object" && data !== null;
}

/** Whether new data is written on several lines. A list of scalars and an empty object take one. */
function needsSeveralLines(data: unknown): boolean {
  return isCollection(data) &&
    (Array.isArray(data) ? data.some(isCollection) : Object.keys(data).length > 0);
}

function layoutOf(node: Node, rows: Row[], outer: Layout | undefined, source: Source): Layout {
  const { text, step, space } = source;
  const shown = layoutShown(text, node);
  const multiline = shown.multiline ?? ((outer?.multiline ?? true) &&
    (node.kind === "map" || rows.some((row) => needsSeveralLines(Object(row.patch).data))));
  const outdent = outer?.indent ?? indentBefore(text, node.start) ?? "";
  return { indent: multiline ? outdent + step : outdent, outdent, space, ...shown, multiline };
}

function printRow(row: Row, layout: Layout, source: Source): Printed {
  const head = headOf(row, source);
  const value = row.patch?.kind === "replace"
    ? print(row.patch.data, layout, source, row.node)
    : { text: edit(row.node!, row.patch as Patch | undefined, source, layout) };
  return { ...value, text: head + value.text };
}

/** The text of an entry before its value: the key, the colon, and any comments between them. */
function headOf(row: Row, { text, space, moved }: Source): string {
  if (row.key === undefined) return "";
  const key = JSON.stringify(row.key);
  if (!row.node) return `${key}:${space}`;
  const head = text.slice(row.node.entryStart, row.node.start);
  const [old] = /^"(?:[^"\\]|\\.)*"/.exec(head)!;
  const rest = head.slice(old.length);
  const commentsLeft = row.patch?.kind === "replace" && moved.has(row.node) && rest.includes("/");
  return (row.renamed ? key : old) + (commentsLeft ? ":" + space : rest);
}

/**
 * The text of an existing value, with a patch of its entries applied, if there is one. `outer` is
 * the layout of the collection around it.
 */
function edit(node: Node, patch: Patch | undefined, source: Source, outer?: Layout): string {
  if (!patch || patch.kind === "replace") return source.text.slice(node.start, node.end);
  const rows = rowsOf(node, patch);
  const layout = layoutOf(node, rows, outer, source);
  return editBrackets(source, node, rows, layout, (row) => printRow(row, layout, source));
}

/**
 * The text of new data, for an entry of a collection that has `layout`. `old` is the value that the
 * data replaces.
 */
function print(data: unknown, layout: Layout, source: Source, old?: Node): Printed {
  if (data instanceof Moved) return printMoved(data, layout, source);
  if (typeof data === "string" && old?.quote) {
    return { text: inEscapesOf(source.text.slice(old.start + 1, old.end - 1), data) };
  }
  if (!isCollection(data)) {
    const text = JSON.stringify(data);
    const staysFraction = old && !old.quote && /^-?\d+\.\d+$/.test(old.text);
    return { text: staysFraction && /^-?\d{1,15}$/.test(text) ? text + ".0" : text };
  }
  const { eol, step, space } = source;
  const [open, close] = Array.isArray(data) ? "[]" : "{}";
  const inner = {
    ...layout,
    indent: layout.indent + step,
    multiline: layout.multiline && needsSeveralLines(data),
  };
  const entries = Object.entries(data).map(([key, child]) =>
    printRow({ key: open === "[" ? undefined : key, patch: replace(child) }, inner, source)
  );
  if (!inner.multiline && !entries.some(({ above, after }) => above?.length || after?.length)) {
    return { text: open + entries.map(({ text }) => text).join("," + space) + close };
  }
  const lines = entries.flatMap(({ text, above = [], after = [] }, index) => [
    ...above,
    [text + (index < entries.length - 1 ? "," : ""), ...after].join(" "),
  ]);
  const body = lines.map((line) => eol + inner.indent + line).join("");
  return { text: open + body + eol + layout.indent + close };
}

/** One character of a JSON string, which may be a pair of surrogate escapes. */
const SPELLING = /\\ud[89ab]..\\ud[c-f]..|\\u....|\\.|[^]/giu;

/** `text` in quotes, with the escapes that the string it replaces had, such as `\/` or `\u00e9`. */
function inEscapesOf(body: string, text: string): string {
  if (!/\\[u/]/.test(body)) return JSON.stringify(text);
  const spellings = body.match(SPELLING)!;
  const chars = spellings.map((spelling) => JSON.parse(`"${spelling}"`));
  const old = { chars, spellings, continuations: new Map() };
  const spell = (char: string): string => JSON.stringify(char).slice(1, -1);
  return `"${reworded(old, text, spell, { surrogates: true }).spellings.join("")}"`;
}

function printMoved({ node, patch }: Moved, layout: Layout, source: Source): Printed {
  const body: Range = [node.start, node.end];
  const { above, after } = commentsAround(source, node, source.extentOf(node), body);
  if (patch?.kind === "replace") {
    const value = print(patch.data, layout, source, node);
    const inside = commentLinesIn(source, node, body).map((line) => line.trimStart());
    return {
      text: value.text,
      above: [...above, ...inside, ...value.above ?? []],
      after: [...after, ...value.after ?? []],
    };
  }
  if (!/[\r\n]/.test(source.text.slice(...body))) {
    return { text: edit(node, patch, source, layout), above, after };
  }
  const indent = indentOfLine(source.text, node.start);
  const text = edit(node, patch, source, { ...layout, indent })
    .replace(new RegExp(`(?<=[\\r\\n])${indent}(?![\\r\\n])`, "g"), layout.indent);
  return { text, above, after };
}

/** Matches the second and later lines of a commented-out value, such as `//   1,` and `// ],`. */
const REST = /^\/\/( {2}|\t| ?[\]}])/;

function hasOwnLines(text: string, { entryStart, end }: Node): boolean {
  return indentBefore(text, entryStart) !== undefined &&
    /^,?$/.test(text.slice(end, lineStop(text, end)));
}

/** Moves each added entry, such as `"size": 16`, to the line below the comment `// "size": 14,`. */
function movesIn({ text, comments }: JsoncDocument, node: Node, keys: string[]): Splice[] {
  const entries = node.entries!;
  const settings = commentedOutAmong(text, node, [node.start + 1, node.end - 1])
    .filter(({ mayBeProse }) => !mayBeProse);
  // A line that starts with `//` may be inside a block comment.
  function isApart(line: number): boolean {
    const before = countBefore(comments.length, (index) => comments[index][0] < line);
    return !before || comments[before - 1][1] <= line;
  }
  const places = new Map(
    withSettings(node, keys, settings)
      .filter(([entry, setting]) => hasOwnLines(text, entry) && isApart(setting.start))
      .map(([entry, setting]) => [entry, endOfCommentedOut(text, setting, REST)]),
  );
  if (!places.size) return [];
  const offsetOf = (entry: Node): number => places.get(entry) ?? entry.entryStart + 0.5;
  const last = entries.reduce((a, b) => offsetOf(b) > offsetOf(a) ? b : a);
  // If the object had no entries before, its last commented-out setting shows whether the file uses
  // trailing commas.
  const end = endOfCommentedOut(text, settings.at(-1)!, REST);
  const trails = keys.length < entries.length
    ? entries.at(-1)!.comma >= 0
    : text.slice(0, end).trimEnd().endsWith(",");
  return entries.flatMap((entry): Splice[] => {
    const comma = entry !== last || trails ? "," : "";
    const place = places.get(entry);
    if (place === undefined) {
      return [
        entry.comma < 0 ? [entry.end, entry.end, comma] : [entry.comma, entry.comma + 1, comma],
      ];
    }
    const top = lineStart(text, entry.entryStart);
    const lines = text.slice(top, entry.end) + comma + lineEndOf(text);
    return [[top, nextLine(text, entry.end), ""], [place, place, lines]];
  });
}
