// What the printer takes beside plain data and `Moved`: values that say how they are written. An
// alias is its own `YamlNode`.
import { YamlNode } from "./_node.ts";
import { Moved } from "../document/_patch.ts";

/** A scalar in a given spelling, which keeps its meaning for every type. */
export class Scalar {
  /** As a node's: `""` for none, else one of `"'|>`. */
  constructor(readonly text: string, readonly quote: string, readonly tag?: string) {}
  /** For a folded block, the old lines that are to stay lines of their own. */
  declare model?: string[];
}

export class Collection {
  constructor(
    readonly kind: "map" | "list",
    readonly entries: Entry[],
    readonly flow = false,
    readonly tag?: string,
  ) {}
}

export class Anchored {
  constructor(readonly name: string, readonly data: unknown) {}
}

export interface Entry {
  /** A list has none. */
  key?: string;
  data: unknown;
  /** The key as it is written, where that is known. */
  spelling?: Scalar | Anchored | YamlNode;
  /** The old entry that this one continues. */
  origin?: YamlNode;
}

export function scalarOf({ text, quote, tag }: YamlNode): Scalar {
  return new Scalar(text, quote, tag);
}

/** A node for a type to read, which is in no text. */
export function nodeOf({ text, quote, tag }: Scalar): YamlNode {
  return Object.assign(new YamlNode("scalar", 0), { text, quote, tag });
}

/** `data` as a collection, if it is one. */
export function collectionOf(data: unknown): Collection | undefined {
  if (typeof data !== "object" || !data) return;
  if (data instanceof Collection) return data;
  if (Array.isArray(data)) return new Collection("list", data.map((data) => ({ data })));
  const special = data instanceof Scalar || data instanceof Anchored || data instanceof Moved;
  if (special || data instanceof YamlNode) return;
  return new Collection("map", Object.entries(data).map(([key, data]) => ({ key, data })));
}

export function withEntries({ kind, flow, tag }: Collection, entries: Entry[]): Collection {
  return new Collection(kind, entries, flow, tag);
}

/** The value that stands in the text for `node`: itself, or the one after its custom tag. */
export function untagged(node: YamlNode): YamlNode {
  return node.isTag ? node.entries![0] : node;
}
