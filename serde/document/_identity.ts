// Knowing the objects that a read handed out again, in the text that is being updated.
import { classOf, isObject } from "../../core/_objects.ts";
import { originOf } from "../../core/_origins.ts";
import type { Child } from "../../derive/_written.ts";
import type { Document } from "./_document.ts";
import type { Node } from "./_node.ts";
import { contentOf, hiddenIn, type Old, readOld } from "./_old.ts";
import type { Origin } from "./_origin.ts";
import { type Twins, twinsOf } from "./_twins.ts";

function* childrenOf(value: object): Iterable<unknown> {
  if (classOf(value) === "Map") {
    for (const pair of value as Map<unknown, unknown>) yield* pair;
  } else if (Array.isArray(value) || classOf(value) === "Set") yield* value as Iterable<unknown>;
  else if (isObject(value)) yield* Object.values(value);
}

/**
 * What is known of the objects in a new value. One that was read from this very text is its entry
 * for certain. One from another text has only a lead, unless its entry's data confirms that.
 */
export class Identities {
  readonly #document: Document;
  readonly #root: Old;
  readonly #value: unknown;
  readonly #twins = new Map<Document, Twins>();
  readonly #assigned = new Map<unknown, Old>();
  #places: Map<Node, Old[]> | undefined;
  #claims: Map<Node, number> | undefined;

  constructor(document: Document, root: Old, value: unknown) {
    this.#document = document;
    this.#root = root;
    this.#value = value;
  }

  /** The node that `value` is, if that is certain. */
  nodeOf(value: unknown): Node | undefined {
    const origin = originOf(value) as Origin | undefined;
    return origin && this.#twinsIn(origin.document).get(origin.node) ||
      this.#assigned.get(value)?.node;
  }

  /** The entry that `value` is, if that is certain. */
  entryOf(value: unknown): Old | undefined {
    const node = this.nodeOf(value);
    return node && this.#placesOf(node)[0];
  }

  /** What the entry that `child` came from was like, where that was in another text. */
  leadOn({ type, value }: Child): Old | undefined {
    const origin = originOf(value) as Origin | undefined;
    if (!origin || this.nodeOf(value)) return;
    const { node, nodes } = origin;
    return readOld(node, node.key ?? 0, type, { ...this.#root.reading, nodes, recovered: [] });
  }

  /** Settles that a copy is the entry `old`. */
  assign(value: unknown, old: Old): void {
    this.#assigned.set(value, old);
    this.#claims = undefined;
  }

  /** Whether the object of `old` is in the new value, so that no other can stand for it. */
  readonly isClaimed = (old: Old): boolean => {
    if (old.node.kind === "scalar") return false;
    const claims = (this.#claims ??= this.#countClaims()).get(old.node);
    // Behind an alias, one node is the entry of several objects.
    return !!claims && claims >= this.#placesOf(old.node).length;
  };

  /** Whether no object in the new value is known to be an entry of the text. */
  areAllNew(): boolean {
    return !(this.#claims ??= this.#countClaims()).size;
  }

  /** What `old` hides, without the parts that go their own way. */
  atStakeIn(old: Old): string {
    return hiddenIn(old, this.isClaimed);
  }

  #twinsIn(other: Document): Twins {
    if (!this.#twins.has(other)) this.#twins.set(other, twinsOf(other, this.#document, this.#root));
    return this.#twins.get(other)!;
  }

  #placesOf(node: Node): Old[] {
    if (!this.#places) {
      const places = this.#places = new Map<Node, Old[]>();
      (function visit(old: Old): void {
        if (old.node.kind === "scalar") return;
        if (!places.get(old.node)?.push(old)) places.set(old.node, [old]);
        contentOf(old).shown.forEach(visit);
      })(this.#root);
    }
    return this.#places.get(node) ?? [];
  }

  #countClaims(): Map<Node, number> {
    const claims = new Map<Node, number>();
    const objects = new Set([this.#value]);
    for (const object of objects) {
      if (typeof object !== "object" || !object) continue;
      const node = this.nodeOf(object);
      if (node) claims.set(node, (claims.get(node) ?? 0) + 1);
      for (const child of childrenOf(object)) if (typeof child === "object") objects.add(child);
    }
    return claims;
  }
}
