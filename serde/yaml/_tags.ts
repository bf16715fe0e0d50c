// With the `tags` option, `!Ref X` is the mapping `{ "!Ref": "X" }`.
import { adopt } from "../document/_node.ts";
import { YamlNode } from "./_node.ts";
import { Moved } from "../document/_patch.ts";
import { Anchored, Collection, collectionOf, type Entry, Scalar } from "./_data.ts";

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

/** The one entry of a mapping that can be written as a tag. */
export function tagIn(data: unknown): Entry | undefined {
  const collection = collectionOf(data);
  const entry = collection?.entries.length === 1 && !collection.tag && collection.entries[0];
  return entry && isCustomTag(entry.key) && takesTag(entry.data) ? entry : undefined;
}

/** A value has one tag at most, an alias has none, and an anchor would cover the tag too. */
function takesTag(data: unknown): boolean {
  if (data instanceof YamlNode || data instanceof Anchored) return false;
  if (data instanceof Moved) {
    const { node, patch } = data;
    return patch?.kind === "replace"
      ? takesTag(patch.data)
      : node.start === node.content && !node.target && !patch;
  }
  return !((data instanceof Scalar || data instanceof Collection) && data.tag) && !tagIn(data);
}
