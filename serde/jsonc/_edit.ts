import {
  type BracketSyntax,
  editBrackets,
  type Layout,
  layoutShown,
} from "../document/_brackets.ts";
import { indentBefore, isBreak, lineEndOf } from "../document/_lines.ts";
import type { Node } from "../document/_node.ts";
import type { Patch } from "../document/_patch.ts";
import { countBefore } from "../document/_search.ts";
import type { JsoncDocument } from "./_parse.ts";

function isCollection(data: unknown): data is object {
  return typeof data === "object" && data !== null;
}

/** A list of scalars stays on one line. */
function deservesLines(data: unknown): boolean {
  return isCollection(data) &&
    (Array.isArray(data) ? data.some(isCollection) : Object.keys(data).length > 0);
}

export function editJsonc(document: JsoncDocument, patch: Patch): string {
  const { text, root, comments } = document;
  const eol = lineEndOf(text);
  const rootLayout = root?.entries ? layoutShown(text, root) : {};
  const step = rootLayout.multiline ? rootLayout.indent! : "  ";
  const keyed = root?.entries?.find((entry) => entry.indicator >= 0);
  const space = keyed && keyed.indicator === keyed.start ? "" : " ";

  function print(data: unknown, indent: string, multiline: boolean): string {
    if (!isCollection(data)) return JSON.stringify(data);
    multiline &&= deservesLines(data);
    const inner = indent + step;
    const list = Array.isArray(data);
    const items = Object.entries(data).map(([key, child]) =>
      (list ? "" : `${JSON.stringify(key)}:${space}`) + print(child, inner, multiline)
    );
    const body = multiline
      ? eol + inner + items.join("," + eol + inner) + eol + indent
      : items.join("," + space);
    return list ? `[${body}]` : `{${body}}`;
  }

  const syntax: BracketSyntax = {
    text,
    eol,
    trailing: /(?:[ \t]*\/\*(?:[^*\r\n]|\*(?!\/))*\*\/)*(?:[ \t]*\/\/[^\r\n]*)?(?=[ \t]*[\r\n])/y,
    commentsIn(start, end) {
      const found: string[] = [];
      const first = countBefore(comments.length, (index) => comments[index][0] < start);
      for (let index = first; comments[index]?.[0] < end; index++) {
        const [from, to] = comments[index];
        const comment = text.slice(from, to);
        const indent = indentBefore(text, from);
        const continues = found.length && !text.slice(comments[index - 1][1], from).trim();
        if (indent !== undefined || continues || /[\r\n]/.test(comment)) {
          found.push((indent ?? "") + comment);
        }
      }
      return found;
    },
    layoutOf(node: Node, rows, outer): Layout {
      const shown = layoutShown(text, node);
      const multiline = shown.multiline ?? ((outer?.multiline ?? true) &&
        (node.kind === "map" || rows.some((row) => deservesLines(Object(row.patch).data))));
      const outdent = outer?.indent ?? indentBefore(text, node.start) ?? "";
      return { indent: multiline ? outdent + step : outdent, outdent, space, ...shown, multiline };
    },
    print(row, data, { indent, multiline }) {
      const head = row.node
        ? text.slice(row.node.entryStart, row.node.start)
        : row.key === undefined
        ? ""
        : `${JSON.stringify(row.key)}:${space}`;
      return head + print(data, indent, multiline);
    },
  };

  if (!root) {
    const gap = text && !isBreak(text.at(-1)) ? eol : "";
    return text + gap + print(Object(patch).data, "", true) + eol;
  }
  const edited = patch.kind === "replace"
    ? syntax.commentsIn(root.start, root.end).map((comment) => comment + eol).join("") +
      print(patch.data, "", true)
    : editBrackets(root, patch, syntax);
  return text.slice(0, root.start) + edited + text.slice(root.end);
}
