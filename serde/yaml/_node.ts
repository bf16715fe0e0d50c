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

/** The pair in `[a: 1]` is a mapping without brackets of its own. */
export function isPair(node: YamlNode): boolean {
  return !!node.children && !node.flow && !node.isTag && !!node.parent?.flow;
}

function namedBy(entry: YamlNode): YamlNode[] {
  const value = entry.target ?? entry;
  return (value.kind === "list" ? value.entries! : [value]).map((node) => node.target ?? node);
}

function isMapping(node: YamlNode): boolean {
  return !!node.children && !node.isTag;
}

/** The mappings that the value of a `<<` key names. None, if it names anything else. */
export function mergeSources(entry: YamlNode): YamlNode[] {
  const sources = namedBy(entry);
  return sources.every(isMapping) ? sources : [];
}

/**
 * Gives a mapping the keys that it merges, and what is wrong with those. Its own keys win, and an
 * earlier source over a later one. Readers disagree on a key that two `<<` entries bring in, so
 * that is a duplicate.
 */
export function mergeInto(node: YamlNode): void {
  const bringers = new Map<string, YamlNode>();
  for (const entry of node.entries!.filter((entry) => entry.merge).reverse()) {
    if (!namedBy(entry).every(isMapping)) {
      const message = '"<<" takes a mapping, or a list of mappings';
      addFault(node, { key: "<<", kind: "invalid", message, offset: entry.start });
    }
    const rivals = new Set<YamlNode>();
    for (const source of mergeSources(entry)) {
      if (source.badKey !== undefined) node.badKey ??= source.badKey;
      for (const fault of source.faults ?? []) {
        if (!childOf(node, fault.key)) addFault(node, fault);
      }
      for (const [key, child] of Object.entries(source.children!)) {
        const bringer = bringers.get(key);
        if (!childOf(node, key)) {
          put(node.children as Dict, key, child);
          bringers.set(key, entry);
        } else if (bringer && bringer !== entry && childOf(node, key) !== child) {
          rivals.add(bringer);
        }
      }
    }
    for (const { entryStart } of rivals) addFault(node, duplicateKey("<<", entryStart));
  }
}

const STANDARD = /^!!(str|int|float|bool|null|binary|timestamp|map|seq|merge)$/;
/** The tags that need no `%TAG` directive. */
const WRITABLE = /^!!?([\w\-#;/?:@&=+$.~*'()]|%[2-7][\da-f])+$|^!<[\w\-#;/?:@&=+$,.!~*'()[\]]+>$/i;

export function isCustomTag(tag: string | undefined): boolean {
  return !!tag && WRITABLE.test(tag) && !STANDARD.test(tag);
}

/** The mapping that a node with a custom tag is read as. It takes over the node's anchor. */
export function asTagMapping(node: YamlNode): YamlNode {
  const { start, content, end, anchor, linked, tag } = node;
  const mapping = Object.assign(new YamlNode("map", start), { content, end, anchor, linked });
  Object.assign(node, { key: tag, start: content, tag: undefined, anchor: undefined });
  mapping.isTag = true;
  adopt(mapping, node);
  return mapping;
}

/** The value that stands in the text for `node`: itself, or the one after its custom tag. */
export function untagged(node: YamlNode): YamlNode {
  return node.isTag ? node.entries![0] : node;
}

export function columnOf(text: string, offset: number): number {
  return offset - lineStart(text, offset);
}

/**
 * The offset after the last line of an entry at `column`. The comments below it that are indented
 * deeper are its own, as a key that was commented out is, so nothing may come between.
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

/** What follows the colon of an entry in block style, with the comments that are under it. */
export function linesUnder(text: string, entry: YamlNode): Range | undefined {
  if (entry.indicator < 0 || entry.parent!.flow) return;
  return [entry.indicator, endOfEntry(text, entry, columnOf(text, entry.entryStart))];
}
