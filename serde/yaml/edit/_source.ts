// Finds the ranges of entries and comments, and the indentation and quotes, of a text being edited.
import type { Range } from "../../document/_comments.ts";
import {
  indentBefore,
  lineEndOf,
  lineStop,
  nextLine,
  previousLine,
} from "../../document/_lines.ts";
import { type Bracketed, entryRangeOf } from "../../document/_brackets.ts";
import { columnOf, endOfEntry, isPair, untagged, type YamlNode } from "../_node.ts";
import type { Style } from "../_print.ts";

export interface Source extends Bracketed {
  style: Style;
}

/** Matches a comment that is about the whole file, such as `#!/bin/tool` or `# vim: ...`. */
const MODELINE =
  /^#(!|cloud-config|\s*(yaml-language-server:|-\*-|vim?:|SPDX-|yamllint |\$schema))/;

export function isBlockCollection(node: YamlNode): boolean {
  const value = untagged(node);
  return !!value.entries && !value.flow && !isPair(node);
}

/**
 * The offset where a block collection starts, including the comments directly above its first
 * entry. Comments that a blank line sets apart are not included. In `- a: 1`, it is the offset of
 * `a`.
 */
function startOfBlock(text: string, node: YamlNode): number {
  const indent = indentBefore(text, node.content);
  if (indent === undefined) return node.content;
  let start = node.content - indent.length;
  while (start > 0) {
    const above = previousLine(text, start);
    const line = text.slice(above, start);
    const depth = line.search(/\S/);
    const continuesTrailingComment = node.parent && depth > indent.length;
    if (line[depth] !== "#" || continuesTrailingComment || !node.parent && MODELINE.test(line)) {
      break;
    }
    start = above;
  }
  return start;
}

/** The offset after the last line of a block collection. */
function endOfBlock(text: string, node: YamlNode): number {
  return endOfEntry(text, node.entries!.at(-1)!, columnOf(text, node.content));
}

/**
 * The range of a value without its anchor, its tag or a `|` header, but with the comments inside
 * it.
 */
export function bodyOf(text: string, node: YamlNode): Range {
  const value = untagged(node);
  if (isBlockCollection(node)) return [startOfBlock(text, value), endOfBlock(text, value)];
  return [value.block ? nextLine(text, value.content) : value.content, value.end];
}

export function extentOf(source: Source, node: YamlNode): Range {
  const { text } = source;
  const { parent, index } = node;
  if (!parent || parent.isTag) return bodyOf(text, node);
  if (parent.flow) return entryRangeOf(source, parent, index);
  if (isPair(parent)) return [node.entryStart, node.end];
  const column = columnOf(text, parent.content);
  const previous = parent.entries![index - 1];
  const start = previous ? endOfEntry(text, previous, column) : startOfBlock(text, parent);
  return [start, endOfEntry(text, node, column)];
}

/** The range of every comment, in order. A `#` inside a scalar does not start a comment. */
export function commentsOf(text: string, root: YamlNode | undefined): Range[] {
  const comments: Range[] = [];
  let hash = text.indexOf("#");
  function skip(start: number, end: number): void {
    while (hash >= 0 && hash < start) {
      const isComment = !hash || /[ \t\r\n]/.test(text[hash - 1]);
      if (isComment) comments.push([hash, lineStop(text, hash)]);
      hash = text.indexOf("#", isComment ? comments.at(-1)![1] : hash + 1);
    }
    if (hash >= 0 && hash < end) hash = text.indexOf("#", end);
  }
  (function skipScalars(node: YamlNode | undefined): void {
    if (node?.keyNode) skipScalars(node.keyNode);
    node?.entries?.forEach(skipScalars);
    if (node?.quote) skip(...bodyOf(text, node));
  })(root);
  skip(text.length, text.length);
  return comments;
}

/**
 * Takes the indentation and the quotes from the text's first nested mapping, list and quoted
 * string.
 */
export function styleOf(text: string, root: YamlNode | undefined): Style {
  const found: Partial<Style> = {};
  let keyQuote: string | undefined;
  (function look(node: YamlNode | undefined): void {
    if (found.quote && found.step && found.listStep !== undefined) return;
    if (node?.quote === '"' || node?.quote === "'") found.quote ??= node.quote;
    if (/["']/.test(node?.keyNode?.quote ?? "")) keyQuote ??= node!.keyNode!.quote;
    for (const child of node?.entries ?? []) {
      if (node!.children && !node!.flow && !node!.isTag && isBlockCollection(child)) {
        const name = untagged(child).children ? "step" : "listStep";
        found[name] ??= columnOf(text, child.content) - columnOf(text, child.entryStart);
      }
      look(child);
    }
  })(root);
  const step = found.step ?? (found.listStep || 2);
  return { eol: lineEndOf(text), step, listStep: step, quote: keyQuote ?? '"', ...found };
}

/** The range of an entry's key, with its anchor and tag. */
export function keyRangeOf({ keyNode, entryStart, key }: YamlNode): Range {
  return keyNode ? [keyNode.start, keyNode.end] : [entryStart, entryStart + key!.length];
}
