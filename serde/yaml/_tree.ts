// Builds the tree of nodes, with every offset that editing needs, from js-yaml's parser events.
import {
  CHOMPING_MODE,
  COLLECTION_STYLE,
  type Event,
  EVENT_ID,
  getScalarValue,
  type MappingEvent,
  SCALAR_STYLE,
  type ScalarEvent,
  type SequenceEvent,
} from "js-yaml";
import { type Context, MAX_DEPTH } from "../../core/_context.ts";
import { type Fault, parseError } from "../document/_document.ts";
import { isBreak, lineStart } from "../document/_lines.ts";
import { adopt } from "../document/_node.ts";
import { asTagMapping, isCustomTag, mergeInto, YamlNode } from "./_node.ts";

const MAX_ALIASED_NODES = 1_000_000;
/**
 * Whitespace and comments. At most 100 at a time, or the regular expression overflows its stack.
 */
const TRIVIA = /(?:[ \t\r\n]+|#[^\r\n]*){1,100}/y;

export const NO_BREAK_SPACE = "a no-break space; use a plain space, or quote the text";

/** A node with an anchor, and its number of nodes and its depth once aliases are expanded. */
interface Anchored {
  node: YamlNode;
  /** -1 while the node is still being read. */
  size: number;
  height: number;
}

/** The offset of the next token at or after `offset`, skipping whitespace and comments. */
export function skipTrivia(text: string, offset: number): number {
  while (text.charCodeAt(offset) <= 32 || text[offset] === "#") {
    TRIVIA.lastIndex = offset;
    if (!TRIVIA.test(text)) break;
    offset = TRIVIA.lastIndex;
  }
  return offset;
}

/**
 * Builds the tree for the first document in `events`, and removes that document's events. Its
 * content starts at the offset `cursor`. The events have no offsets for colons, dashes, commas and
 * closing brackets, so `cursor` moves through the text to find those.
 */
export function buildTree(
  text: string,
  events: Event[],
  cursor: number,
  context: Context & { tags?: boolean },
): YamlNode {
  const anchors = new Map<string, Anchored>();
  const path: Fault["path"] = [];
  const hasNoBreakSpace = text.includes("\u00a0");
  let next = 1;
  let size = 0;
  let aliased = 0;
  let deepest = 0;
  let links = 0;

  function stop(message: string, offset: number, kind?: "limit"): never {
    throw parseError(text, context, { path, message, offset, kind });
  }

  function reach(depth: number, offset: number): void {
    if (depth > MAX_DEPTH) stop(`nested deeper than ${MAX_DEPTH} levels`, offset, "limit");
    deepest = Math.max(deepest, depth);
  }

  /** Overwrites each event once it is used, so that its memory is free for the nodes. */
  function takeEvent(): Event {
    const event = events[next];
    events[next++] = events[0];
    return event;
  }

  /** `owner` is the offset of the key or dash that the node belongs to. */
  function readNode(owner: number): YamlNode {
    const event = takeEvent();
    if (event.type === EVENT_ID.ALIAS) return readAlias(event.anchorStart - 1, event.anchorEnd);
    const { anchorStart, anchorEnd, tagStart, tagEnd } = event as ScalarEvent;
    const kind = event.type === EVENT_ID.SCALAR
      ? "scalar"
      : event.type === EVENT_ID.MAPPING
      ? "map"
      : "list";
    const node = new YamlNode(kind, cursor);
    const decorated = anchorEnd >= 0 || tagEnd >= 0;
    const start = decorated ? skipTrivia(text, cursor) : -1;
    cursor = Math.max(cursor, anchorEnd, tagEnd);
    if (tagEnd >= 0) {
      node.tag = text.slice(tagStart, tagEnd).replace(/^!<tag:yaml\.org,2002:(.*)>$/, "!!$1");
    }
    const anchored = anchorEnd < 0 ? undefined : { node, size: -1, height: 0 };
    if (anchored) anchors.set(node.anchor = text.slice(anchorStart, anchorEnd), anchored);

    const linksBefore = anchored ? links++ : links;
    const sizeBefore = size++;
    const deepestBefore = deepest;
    deepest = path.length;
    if (event.type === EVENT_ID.SCALAR) readScalar(node, event, owner);
    else readCollection(node, event as MappingEvent | SequenceEvent);
    if (anchored) {
      anchored.size = size - sizeBefore;
      anchored.height = deepest - path.length;
    }
    deepest = Math.max(deepest, deepestBefore);
    node.entryStart = node.start = decorated ? start : node.content;
    node.end = cursor;
    if (links > linksBefore) node.linked = true;
    if (tagEnd < 0 || !context.tags || !isCustomTag(node.tag)) return node;
    const mapping = asTagMapping(node);
    if (anchored) anchored.node = mapping;
    return mapping;
  }

  function readAlias(start: number, end: number): YamlNode {
    const anchored = anchors.get(text.slice(start + 1, end));
    if (!anchored) stop('an alias without an anchor; quote text that starts with "*"', start);
    if (anchored.size < 0) stop("an alias inside its own anchor, which is cyclic", start);
    size += anchored.size;
    aliased += anchored.size - 1;
    if (aliased > MAX_ALIASED_NODES) {
      stop("aliases expand to more than a million nodes", start, "limit");
    }
    reach(path.length + anchored.height, start);
    const node = new YamlNode("alias", start);
    node.target = anchored.node;
    node.linked = true;
    links++;
    node.end = cursor = end;
    return node;
  }

  function readScalar(node: YamlNode, event: ScalarEvent, owner: number): void {
    const { valueStart, valueEnd, style } = event;
    node.text = getScalarValue(text, event);
    if (valueStart < 0) node.content = cursor;
    else if (style === SCALAR_STYLE.PLAIN) {
      // A no-break space looks like indentation but is text, so its key would end up in the wrong
      // mapping.
      if (hasNoBreakSpace && /^-?\u00a0|:\u00a0/.test(node.text)) stop(NO_BREAK_SPACE, valueStart);
      node.content = valueStart;
      cursor = valueEnd;
    } else if (style === SCALAR_STYLE.SINGLE_QUOTED || style === SCALAR_STYLE.DOUBLE_QUOTED) {
      node.quote = text[node.content = valueStart - 1];
      cursor = valueEnd + 1;
    } else {
      node.quote = text[node.content = skipTrivia(text, cursor)];
      const keep = event.chomping === CHOMPING_MODE.KEEP;
      const indent = event.indent < 0 ? owner - lineStart(text, owner) + 1 : event.indent;
      node.block = { indent, keep };
      // A block scalar ends before its last line break. Trailing blank lines are part of it only
      // with `|+`.
      cursor = valueEnd;
      do {
        if (cursor < valueEnd) cursor = lineStart(text, cursor);
        if (isBreak(text[cursor - 1])) cursor -= text.endsWith("\r\n", cursor) ? 2 : 1;
      } while (!keep && cursor >= valueStart && cursor < valueEnd && isBlank(cursor, event.indent));
    }
  }

  /**
   * Whether the line that ends at `end` is blank, in a block scalar that is indented by `indent`.
   */
  function isBlank(end: number, indent: number): boolean {
    const line = text.slice(lineStart(text, end), end);
    return /^ *$/.test(line) && (indent < 0 || line.length <= indent);
  }

  function readCollection(node: YamlNode, event: MappingEvent | SequenceEvent): void {
    reach(path.length + 1, event.start);
    const inFlow = event.style === COLLECTION_STYLE.FLOW;
    // The `a: 1` in `[a: 1]` is a mapping without brackets of its own. It starts at its key or `?`.
    node.flow = inFlow && text[event.start] === (node.children ? "{" : "[");
    node.content = cursor = inFlow && !node.flow ? skipTrivia(text, cursor) : event.start;
    if (node.flow) cursor++;
    const column = inFlow ? -1 : cursor - lineStart(text, cursor);
    const linksBefore = links;
    while (events[next].type !== EVENT_ID.POP) {
      const child = node.children
        ? readUsualPair(column) ?? readPair(node, column)
        : readItem(node);
      adopt(node, child);
      if (!node.flow) continue;
      const after = skipTrivia(text, cursor);
      if (text[after] === ",") cursor = (child.comma = after) + 1;
    }
    takeEvent();
    if (node.flow) cursor = skipTrivia(text, cursor) + 1;
    if (node.children && links > linksBefore) mergeInto(node);
  }

  /** Reads the value of an entry that starts at `start`, and has the key or index `step`. */
  function readEntry(step: string | number, start: number, indicator: number): YamlNode {
    path.push(step);
    const node = readNode(start);
    path.pop();
    if (typeof step === "string") node.key = step;
    node.entryStart = start;
    node.indicator = indicator;
    return node;
  }

  function readItem(list: YamlNode): YamlNode {
    const start = skipTrivia(text, cursor);
    return readEntry(list.entries!.length, start, list.flow ? -1 : cursor = start + 1);
  }

  /**
   * Reads the next pair if it is of the usual kind, with a bare `key:` at `column`. This is faster
   * than `readPair`: it makes no node for the key, and does not scan the comments above it.
   */
  function readUsualPair(column: number): YamlNode | undefined {
    const event = events[next];
    if (event.type !== EVENT_ID.SCALAR || event.style !== SCALAR_STYLE.PLAIN) return;
    const { valueStart: start, valueEnd: end } = event;
    if (start < 0 || text[end] !== ":" || event.anchorEnd >= 0 || event.tagEnd >= 0) return;
    if (column < 0 || start - lineStart(text, start) !== column) return;
    const key = text.slice(start, end);
    if (key === "<<" || hasNoBreakSpace && key.includes("\u00a0")) return;
    takeEvent();
    size++;
    cursor = end + 1;
    return readEntry(key, start, cursor);
  }

  /** `column` is the column of the mapping's keys, or -1 for a mapping in brackets. */
  function readPair(mapping: YamlNode, column: number): YamlNode {
    const start = cursor = skipTrivia(text, cursor);
    const explicit = text[start] === "?" && /^\s?$/.test(text.charAt(start + 1));
    if (explicit) cursor++;
    const keyNode = readNode(start);
    const key = keyNode.target ?? keyNode;
    if (key.entries) mapping.badKey ??= start;
    const colon = skipTrivia(text, cursor);
    // After `? key`, a colon further left belongs to an outer mapping.
    const paired = text[colon] === ":" &&
      (column < 0 || !explicit ||
        colon - lineStart(text, colon) === start - lineStart(text, start));
    const node = readEntry(key.text, start, paired ? cursor = colon + 1 : -1);
    if (key.entries) node.key = text.slice(key.start, key.end);
    if (
      keyNode.content > start || keyNode.quote || keyNode.end - start !== key.text.length ||
      keyNode.target
    ) node.keyNode = keyNode;
    if (key.text === "<<" && (key.tag ? key.tag === "!!merge" : !key.quote)) {
      node.merge = true;
      links++;
    }
    return node;
  }

  const root = readNode(cursor);
  events.splice(0, next + 1);
  return root;
}
