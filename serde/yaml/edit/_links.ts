import type { YamlNode } from "../_node.ts";
import type { View } from "../../document/_patch.ts";

/** What one walk over a patch finds out, for the next to act on before it gets there. */
export class Survey {
  /** The nodes whose text stays in its collection. */
  staying = new Set<YamlNode>();
  /** The anchored nodes that are somewhere in the edited text. */
  written = new Set<YamlNode>();
  /** How many aliases of each anchored node find it gone. */
  orphans = new Map<YamlNode, number>();
  /** The anchored nodes that a place follows which the type does not declare. */
  followed = new Set<YamlNode>();
  /** For each anchored mapping, how much an edit of each key has others write out. */
  costs = new Map<YamlNode, Map<string, number>>();
  /** The text has a `<<`, so whatever reads it knows merges. */
  hasMerges = false;
  /** The entries that an alias or a merge would lose, and those around them. */
  missed = new Set<YamlNode>();
  /** Those of them that a place would lose which the type does not declare, so has no default. */
  needed = new Set<YamlNode>();

  /** A survey with nothing but the losses of this one. */
  losses(): Survey {
    const { missed, needed } = this;
    return Object.assign(new Survey(), { missed: new Set(missed), needed: new Set(needed) });
  }

  /** Takes note that the place with this view would lose `node`. */
  miss(node: YamlNode, view: View | undefined): void {
    for (const nodes of view ? [this.missed] : [this.missed, this.needed]) {
      for (
        let outer: YamlNode | undefined = node;
        outer && !nodes.has(outer);
        outer = outer.parent
      ) {
        nodes.add(outer);
      }
    }
  }

  charge(source: YamlNode, key: string, cost: number): void {
    const costs = this.costs.get(source) ?? new Map<string, number>();
    this.costs.set(source, costs.set(key, (costs.get(key) ?? 0) + cost));
  }
}

/** The anchors as a reader of the edited text knows them, at the point that a walk has reached. */
export class Bindings {
  /** What each anchored node means now. */
  values = new Map<YamlNode, unknown>();
  /** For each of `values` that the edit has not changed, the `copyOf` its node, which is equal. */
  unchanged = new Map<unknown, unknown>();
  #names = new Map<string, YamlNode>();
  #order: YamlNode[] = [];

  /** A name is taken where its node starts, and can be used once that has a value. */
  open(node: YamlNode): void {
    this.#names.set(node.anchor!, node);
    this.#order.push(node);
  }

  /** Whether an alias of `node` would still lead to it. */
  reaches(node: YamlNode): boolean {
    return this.#names.get(node.anchor!) === node && this.values.has(node);
  }

  /** Whether every alias in `node` still has the value that it had before the edit. */
  aliasesAreUnchanged(node: YamlNode): boolean {
    if (node.target) return this.unchanged.has(this.values.get(node.target));
    return !node.linked || (node.entries ?? []).every((entry) => this.aliasesAreUnchanged(entry));
  }

  /** Returns a function that takes back the names which are opened from here on. */
  checkpoint(): () => void {
    const { length } = this.#order;
    return () => this.#order.splice(length).forEach((node) => this.#names.delete(node.anchor!));
  }
}

/** The state of one walk over the edited text, in its order. */
export interface Walk {
  bindings: Bindings;
  /** From the walk before. */
  known: Survey;
  found: Survey;
  /** The nodes that the plan moves, and those of them that were met so far. */
  moved: Set<YamlNode>;
  arrived: Set<YamlNode>;
}
