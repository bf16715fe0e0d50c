import type { Context } from "../../../core/_context.ts";
import { uncommentedBy } from "../../document/_additions.ts";
import { type Range, type Remarks, unclaimedIn } from "../../document/_comments.ts";
import { indentBefore, isBreak, lineStart, lineStop, nextLine } from "../../document/_lines.ts";
import type { YamlNode } from "../_node.ts";
import { Moved, movedIn, type Patch, type View, WHOLE_VIEW } from "../../document/_patch.ts";
import { untangle } from "./_anchors.ts";
import { blockMark, sealBlocks, shiftLines } from "../_block_scalars.ts";
import { untagged } from "../_data.ts";
import { belowOf, editBlock, leftOf } from "./_block.ts";
import { collecting, editInline } from "./_flow.ts";
import { commentsAbove, moveInBlock } from "./_move.ts";
import { parseYaml, type YamlDocument } from "../_parse.ts";
import { belowCommentedOut } from "./_placing.ts";
import { needsLines, printDocument } from "../_print.ts";
import { inShape } from "./_shape.ts";
import {
  bodyOf,
  commentsOf,
  extentOf,
  isBlockCollection,
  type Source,
  styleOf,
  terminated,
} from "./_source.ts";
import { respell } from "./_spelling.ts";

export function editYaml(
  document: YamlDocument,
  planned: Patch,
  mayBeBlank: boolean,
  context: Context,
  view: View = WHOLE_VIEW,
): string {
  const { text, root } = document;
  const patch = root ? untangle(root, respell(root, planned, view, text), view) : planned;
  if (!patch) return text;
  const source = sourceOf(document, patch);
  const { eol } = source.style;
  let edited = root
    ? editRoot(root, patch, mayBeBlank, source)
    : fillBlank(document, patch, source);
  // A block scalar at the end needs its line end, and has its mark after that.
  const mayLackEnd = root && !isBreak(text.at(-1)) && !edited.endsWith("\0");
  const additions = uncommentedBy(text, root, planned);
  if (additions.length) {
    edited = belowCommentedOut(parseYaml(terminated(sealBlocks(edited), eol), context), additions);
  }
  return sealBlocks(mayLackEnd && edited.endsWith(eol) ? edited.slice(0, -eol.length) : edited);
}

function fillBlank({ text, end }: YamlDocument, patch: Patch, { style }: Source): string {
  const content = printDocument(Object(patch).data, style);
  return terminated(text.slice(0, end), style.eol) + content + text.slice(end);
}

function sourceOf({ text, root, tags }: YamlDocument, patch: Patch): Source {
  let comments: Range[] | undefined;
  const source: Source = {
    text,
    trailing: /[ \t]+#[^\r\n]*/y,
    moved: movedIn(patch),
    comments: () => comments ??= commentsOf(text, root),
    extentOf: (node) => extentOf(source, node),
    style: {
      ...styleOf(text, root),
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
  const patch = mayVanish ? planned : inShape(root, planned);
  if (patch?.kind === "replace") return replaceRoot(root, patch.data, source);
  const [start, end] = bodyOf(text, root);
  if (!isBlockCollection(root)) {
    return text.slice(0, start) + editInline(root, patch, source) + text.slice(end);
  }
  const [head, lines] = [text.slice(0, start), editBlock(untagged(root), patch, source)];
  // With nothing left between them, the blank lines above and below would come together.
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
  const comments = leftOf(root, [start, stays ? root.end : bodyStart], source);
  const after = (stays ? belowOf(root, end, source) : "") + text.slice(end);
  const lastLineMoves = isBlock &&
    (!stays || !unclaimedIn(source, root, [root.end, lineStop(text, root.end)]).length);
  const rest = lastLineMoves ? "" : text.slice(root.end, lineStop(text, root.end));
  const content = printRoot(data, source);
  const aside = rest.trim() && rest.trim() + eol;
  return !aside || needsLines(data, style) || data instanceof Moved
    ? before + comments + aside + content + after
    : before + comments + content.trimEnd() + rest + eol + after;
}

function printRoot(data: unknown, source: Source): string {
  const { style } = source;
  if (data instanceof Moved && isBlockCollection(data.node) && data.patch?.kind !== "replace") {
    // It is printed as an item whose dash is off the page, with its properties on a line above.
    const value = moveInBlock(data, { column: 0, item: true, comment: " " }, source);
    const header = value.slice(0, lineStop(value, 0)).trim();
    return commentsAbove(data, 0, source) + (header && header + style.eol) +
      shiftLines(value.slice(nextLine(value, 0)), -2);
  }
  const remarks: Remarks = { above: [], after: [] };
  const content = printDocument(data, collecting(remarks, data, { indent: "" }, source));
  return [...remarks.above, ...remarks.after].map((line) => line + style.eol).join("") + content;
}
