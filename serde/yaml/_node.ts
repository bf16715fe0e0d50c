import { Node } from "../document/_node.ts";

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
