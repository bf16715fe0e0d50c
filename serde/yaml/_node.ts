// The nodes of a YAML text, and what `<<` keys, custom tags and indented comments mean for them.
import { type Dict, put } from "../../core/_objects.ts";
import type { Range } from "../document/_comments.ts";
import { lineStart, lineStop, nextLine } from "../document/_lines.ts";
import { addFault, adopt, childOf, duplicateKey, Node } from "../document/_node.ts";

/** A node with the syntax that only YAML has. Most nodes set none of these members. */
export class YamlNode extends Node {
  declare entries: YamlNode[] | undefined;
  declare children: Record<string, YamlNode> | undefined;
  declare parent: YamlNode | undefined;
  declare target?: YamlNode;

  /** The name of the node's anchor: `x` for `&x`. */
  declare anchor?: string;
  /** Whether the node is, or contains, an anchor, an alias or a `<<` entry. */
  declare linked?: boolean;
  /** Whether this is the mapping `{ "!Ref": "X" }` that the `tags` option makes of `!Ref X`. */
  declare isTag?: boolean;
  /** The entry's key as a node. Not set for an ordinary key, such as the `a` of `a: 1`. */
  declare keyNode?: YamlNode;
  /** The offset of a mapping's first key that is a collection, as in `[a]: 1`. */
  declare badKey?: number;
  /** For a block scalar, its indentation, and whether it keeps trailing blank lines (`|+`). */
  declare block?: { indent: number; keep: boolean };
}

/**
 * Whether `node` is a mapping with no brackets of its own inside a list: the `a: 1` of `[a: 1]`.
 */
export function isPair(node: YamlNode): boolean {
  return !!node.children && !node.flow && !node.isTag && !!node.parent?.flow;
}

function valuesOfMerge(entry: YamlNode): YamlNode[] {
  const value = entry.target ?? entry;
  return (value.kind === "list" ? value.entries! : [value]).map((node) => node.target ?? node);
}

function isMapping(node: YamlNode): boolean {
  return !!node.children && !node.isTag;
}

/** The mappings that `<<: *a` or `<<: [*a, *b]` merges in. Empty if one of them is no mapping. */
export function mergeSources(entry: YamlNode): YamlNode[] {
  const sources = valuesOfMerge(entry);
  return sources.every(isMapping) ? sources : [];
}

/**
 * Adds the keys that the `<<` entries of a mapping bring in to its `children`, with their faults.
 * The mapping's own keys win, and in `<<: [*a, *b]`, `a` wins over `b`. If two separate `<<`
 * entries bring in the same key, parsers disagree on which wins, so that is reported as a
 * duplicate.
 */
export function mergeInto(node: YamlNode): void {
  const mergedBy = new Map<string, YamlNode>();
  for (const entry of node.entries!.filter((entry) => entry.merge).reverse()) {
    if (!valuesOfMerge(entry).every(isMapping)) {
      const message = '"<<" takes a mapping, or a list of mappings';
      addFault(node, { key: "<<", kind: "invalid", message, offset: entry.start });
    }
    const conflicts = new Set<YamlNode>();
    for (const source of mergeSources(entry)) {
      if (source.badKey !== undefined) node.badKey ??= source.badKey;
      for (const fault of source.faults ?? []) {
        if (!childOf(node, fault.key)) addFault(node, fault);
      }
      for (const [key, child] of Object.entries(source.children!)) {
        const earlier = mergedBy.get(key);
        if (!childOf(node, key)) {
          put(node.children as Dict, key, child);
          mergedBy.set(key, entry);
        } else if (earlier && earlier !== entry && childOf(node, key) !== child) {
          conflicts.add(earlier);
        }
      }
    }
    for (const { entryStart } of conflicts) addFault(node, duplicateKey("<<", entryStart));
  }
}

const STANDARD = /^!!(str|int|float|bool|null|binary|timestamp|map|seq|merge)$/;
/** Matches the tags that can be written without a `%TAG` directive: `!a`, `!!a` and `!<uri>`. */
const WRITABLE = /^!!?([\w\-#;/?:@&=+$.~*'()]|%[2-7][\da-f])+$|^!<[\w\-#;/?:@&=+$,.!~*'()[\]]+>$/i;

export function isCustomTag(tag: string | undefined): boolean {
  return !!tag && WRITABLE.test(tag) && !STANDARD.test(tag);
}

/** Wraps the node for `!Ref X` in the mapping `{ "!Ref": "X" }`, which gets the node's anchor. */
export function asTagMapping(node: YamlNode): YamlNode {
  const { start, content, end, anchor, linked, tag } = node;
  const mapping = Object.assign(new YamlNode("map", start), { content, end, anchor, linked });
  Object.assign(node, { key: tag, start: content, tag: undefined, anchor: undefined });
  mapping.isTag = true;
  adopt(mapping, node);
  return mapping;
}

/** For the mapping that `asTagMapping` makes of `!Ref X`, the node for `X`. Otherwise `node`. */
export function untagged(node: YamlNode): YamlNode {
  return node.isTag ? node.entries![0] : node;
}

export function columnOf(text: string, offset: number): number {
  return offset - lineStart(text, offset);
}

/**
 * The offset after the last line of an entry whose key or dash is at `column`. Comments below the
 * entry that are indented deeper, such as a commented-out child, count as lines of the entry.
 */
export function endOfEntry(text: string, entry: YamlNode, column: number): number {
  let end = nextLine(text, entry.end);
  for (let line = end; line < text.length; line = nextLine(text, line)) {
    const indent = text.slice(line, lineStop(text, line)).search(/\S/);
    if (indent < 0) continue;
    if (indent <= column || text[line + indent] !== "#") break;
    end = nextLine(text, line);
  }
  return end;
}

/**
 * The range from after a block entry's colon or dash to the end of the comments indented under it.
 */
export function linesUnder(text: string, entry: YamlNode): Range | undefined {
  if (entry.indicator < 0 || entry.parent!.flow) return;
  return [entry.indicator, endOfEntry(text, entry, columnOf(text, entry.entryStart))];
}
