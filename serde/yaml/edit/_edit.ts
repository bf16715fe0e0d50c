// Applies a patch to a YAML text. This file edits the root and places new keys under their
// commented-out lines. _block.ts and _flow.ts edit the collections.
import type { Context } from "../../../core/_context.ts";
import {
  belowCommentedOut,
  commentedOutAmong,
  endOfCommentedOut,
  withSettings,
} from "../../document/_commented_out.ts";
import { type MovedComments, type Range, unmovedCommentsIn } from "../../document/_comments.ts";
import {
  indentBefore,
  isBreak,
  lineStart,
  lineStop,
  nextLine,
  type Splice,
  terminated,
} from "../../document/_lines.ts";
import { CAUTIOUS_VIEW, Moved, movedIn, type Patch, type View } from "../../document/_patch.ts";
import { linesUnder, untagged, type YamlNode } from "../_node.ts";
import { parseYaml, type YamlDocument } from "../_parse.ts";
import { needsLines, printDocument } from "../_print.ts";
import { blockMark, resolveBlockMarks, shiftLines } from "../_print_scalars.ts";
import { skipTrivia } from "../_tree.ts";
import { adjustForAnchors } from "./_anchors.ts";
import {
  commentsAbove,
  commentsLeftBelow,
  commentsLeftIn,
  editBlock,
  markAfter,
  moveInBlock,
} from "./_block.ts";
import { applicablePatch } from "./_copies.ts";
import { editInline, flowStyleFor } from "./_flow.ts";
import {
  bodyOf,
  commentsOf,
  extentOf,
  isBlockCollection,
  type Source,
  styleOf,
} from "./_source.ts";
import { respell } from "./_spelling.ts";

export function editYaml(
  document: YamlDocument,
  planned: Patch,
  mayBeBlank: boolean,
  context: Context,
  view: View = CAUTIOUS_VIEW,
): string {
  const { text, root } = document;
  const patch = root ? adjustForAnchors(root, respell(root, planned, view, text), view) : planned;
  if (!patch) return text;
  const source = sourceOf(document, patch);
  const { eol } = source.style;
  let edited = root
    ? editRoot(root, patch, mayBeBlank, source)
    : fillBlank(document, patch, source);
  // If the old text has no final line end, the new one has none either, unless it ends in a block
  // scalar, whose value includes that line end. Such a text ends in the NUL of a `blockMark`.
  const mayLackEnd = root && !isBreak(text.at(-1)) && !edited.endsWith("\0");
  const parseEdited = () => parseYaml(terminated(resolveBlockMarks(edited), eol), context);
  edited = belowCommentedOut(document, planned, parseEdited, movesIn) ?? edited;
  return resolveBlockMarks(
    mayLackEnd && edited.endsWith(eol) ? edited.slice(0, -eol.length) : edited,
  );
}

function fillBlank({ text, end }: YamlDocument, patch: Patch, { style }: Source): string {
  const content = printDocument(Object(patch).data, style);
  return terminated(text.slice(0, end), style.eol) + content + text.slice(end);
}

function sourceOf({ text, root, tags }: YamlDocument, patch: Patch): Source {
  let comments: Range[] | undefined;
  const style = styleOf(text, root);
  const source: Source = {
    text,
    eol: style.eol,
    trailing: /[ \t]+#[^\r\n]*/y,
    moved: movedIn(patch),
    comments: () => comments ??= commentsOf(text, root),
    extentOf: (node) => extentOf(source, node),
    style: {
      ...style,
      tags,
      editor: {
        afterBlock: blockMark,
        above: (moved, column) => commentsAbove(moved, column, source),
        inBlock: (moved, place) => moveInBlock(moved, place, source),
      },
    },
  };
  return source;
}

function editRoot(root: YamlNode, planned: Patch, mayBeBlank: boolean, source: Source): string {
  const { text } = source;
  const mayVanish = mayBeBlank && root.children && !root.flow && root.start === root.content;
  const patch = mayVanish ? planned : applicablePatch(root, planned);
  if (patch?.kind === "replace") return replaceRoot(root, patch.data, source);
  const [start, end] = bodyOf(text, root);
  if (!isBlockCollection(root)) {
    return text.slice(0, start) + editInline(root, patch, source) + text.slice(end);
  }
  const [head, lines] = [text.slice(0, start), editBlock(untagged(root), patch, source)];
  // If every entry is removed, drop the blank lines above them, or they would join those below.
  const above = lines || !/^[ \t]*([\r\n]|$)/.test(text.slice(end))
    ? head
    : head.slice(0, head.trim() ? nextLine(head, head.trimEnd().length) : 0);
  return above + lines + text.slice(end);
}

function replaceRoot(root: YamlNode, data: unknown, source: Source): string {
  const { text, style } = source;
  const { eol } = style;
  const isBlock = isBlockCollection(root);
  const [bodyStart, bodyEnd] = bodyOf(text, root);
  const start = Math.min(root.start, bodyStart);
  const before = indentBefore(text, start) === undefined
    ? text.slice(0, start).trimEnd() + eol
    : text.slice(0, lineStart(text, start));
  const stays = !source.moved.has(root);
  const end = isBlock ? bodyEnd : nextLine(text, root.end);
  const comments = commentsLeftIn(root, [start, stays ? root.end : bodyStart], source);
  const after = (stays ? commentsLeftBelow(root, end, source) : "") + text.slice(end);
  const lastLineMoves = isBlock &&
    (!stays || !unmovedCommentsIn(source, root, [root.end, lineStop(text, root.end)]).length);
  const rest = lastLineMoves ? "" : text.slice(root.end, lineStop(text, root.end));
  const content = printRoot(data, source);
  const trailingComment = rest.trim() && rest.trim() + eol;
  return !trailingComment || needsLines(data, style) || data instanceof Moved
    ? before + comments + trailingComment + content + after
    : before + comments + content.trimEnd() + rest + eol + after;
}

function printRoot(data: unknown, source: Source): string {
  const { style } = source;
  if (data instanceof Moved && isBlockCollection(data.node) && data.patch?.kind !== "replace") {
    // Print the collection as a list item, then remove the item's indentation. The blank `comment`
    // puts any anchor or tag on a line of its own.
    const value = moveInBlock(data, { column: 0, item: true, comment: " " }, source);
    const header = value.slice(0, lineStop(value, 0)).trim();
    return commentsAbove(data, 0, source) + (header && header + style.eol) +
      shiftLines(value.slice(nextLine(value, 0)), -2);
  }
  const movedComments: MovedComments = { above: [], after: [] };
  const content = printDocument(data, flowStyleFor(movedComments, data, "", source));
  return [...movedComments.above, ...movedComments.after].map((line) => line + style.eol).join("") +
    content;
}

/** Matches a continuation line of a commented-out setting, such as `#   b: 1` or `# - 1`. */
const CONTINUATION = /^#( {2}| ?- )/;

/**
 * Moves each added entry of a block mapping to just below its commented-out line: `size: 16` below
 * `# size: 14`. The text must end in a line end. The splices have `blockMark`s.
 */
function movesIn({ text, start }: YamlDocument, node: YamlNode, keys: string[]): Splice[] {
  if (node.isTag || !isBlockCollection(node)) return [];
  const indent = indentBefore(text, node.entries!.at(-1)!.entryStart);
  const [from, to] = linesUnder(text, node) ?? [start, skipTrivia(text, node.end)];
  const body: Range = [node.start < node.content ? node.start : from, to];
  const settings = commentedOutAmong(text, node, body).filter((line) => line.indent === indent);
  const places = new Map(withSettings(node, keys, settings));
  let previous: YamlNode | undefined;
  return node.entries!.flatMap((entry): Splice[] => {
    const setting = places.get(entry);
    if (!setting || entry.linked || indentBefore(text, entry.entryStart) === undefined) {
      previous = entry;
      return [];
    }
    const [top, end] = [lineStart(text, entry.entryStart), nextLine(text, entry.end)];
    const below = endOfCommentedOut(text, setting, CONTINUATION);
    // Once the entry has moved, the lines after it may directly follow a block scalar.
    const mark = previous && nextLine(text, previous.end) === top ? markAfter(previous) : "";
    return [[top, end, mark], [below, below, text.slice(top, end) + markAfter(entry)]];
  });
}
