// Which types are declared at each path that a name such as `editor.fontSize` can give, before any
// data is read.
import type { Impl, Migrating } from "../core/_impl.ts";
import { getOrAdd } from "../core/_objects.ts";
import { entryTypeOf, fieldNamed, itemTypesOf } from "../derive/_paths.ts";
import { spellingsOf } from "../derive/_struct.ts";
import { joinDotted } from "./_dotted.ts";
import { presetOf } from "./_typed_text.ts";

/** A key that a migration reads. `from` is relative to the node that holds this record. */
type OldKey = Pick<Migrating, "from" | "to" | "type">;

/** The types that read the same data as `type`, such as a union's members or a wrapped type. */
export function delegatesOf(type: Impl): readonly Impl[] {
  switch (type.kind) {
    case "union":
      return type.members;
    case "choice":
      return [type.pick({})];
    case "flattened":
      return [type.flat];
    case "section":
      return [type.struct];
    case "enum":
      return [...type.variants.values()].map((variant) => variant.form);
    case "lazy":
      return [type.resolve()];
    default:
      return "inner" in type ? [type.inner] : [];
  }
}

/** The types of the items, entries and undeclared keys of `type`. */
export function contentsOf(type: Impl): Impl[] {
  const entries = "entry" in type ? [type.entry] : "fields" in type ? [type.rest] : [];
  const other = type.kind === "map" ? type.key : type.kind === "custom" ? type.data : undefined;
  return [...itemTypesOf(type), ...entries, other].filter((child) => child !== undefined);
}

/** Every type right inside `type` that data may be read by. */
export function childTypesOf(type: Impl): Impl[] {
  const fields = "fields" in type ? type.fields.filter((field) => !field.skip) : [];
  return [...delegatesOf(type), ...fields.map((field) => field.type), ...contentsOf(type)];
}

/** The types under `key` other than fields: a list's item, a record's entry or an unknown key. */
function undeclaredTypesOf(type: Impl, key: string): readonly Impl[] {
  const items = isIndex(key) ? itemTypesOf(type, +key) : [];
  // A `PathNode` also holds a wrapper's or a union's delegates, and those give the entry type.
  const isTaken = delegatesOf(type).length || type.kind === "struct" && fieldNamed(type, key);
  const entry = !items.length && !isTaken && entryTypeOf(type, key);
  return entry ? [entry] : items;
}

export function isIndex(key: string): boolean {
  return /^\d+$/.test(key);
}

export function migrationsOf(type: Impl): readonly Migrating[] {
  return type.kind === "migrated" ? type.migrations : [];
}

/**
 * The old keys that the migrations of `type` read. Migrations chain: if one moves `a` to `b` and a
 * later one reads `b.x`, then `a.x` is an old key too.
 */
function oldKeysOf(type: Impl): OldKey[] {
  const keys: OldKey[] = [];
  /** The keys of the later migrations, under the dotted name of each section around them. */
  const bySection = new Map<string, OldKey[]>();
  for (const migration of migrationsOf(type).toReversed()) {
    const { from, to } = migration;
    const inside = (to && bySection.get(joinDotted(to)) || [])
      .map((old) => ({ ...old, from: [...from, ...old.from.slice(to!.length)] }));
    for (const old of [...inside, migration]) {
      keys.push(old);
      for (let depth = 0; depth < old.from.length; depth++) {
        getOrAdd(bySection, joinDotted(old.from.slice(0, depth)), () => []).push(old);
      }
    }
  }
  return keys.reverse();
}

/** The types declared at one written path. Each variant of an enum or union may add one. */
export class PathNode {
  /** This node's key and the key's aliases. */
  readonly spellings: Set<string>;
  /** Every type that may read the data here: for `optional(string())`, both of those. */
  readonly types: Set<Impl> = new Set();
  /** Whether this is an old key, which a migration reads and no field declares. */
  isOld = false;
  /** Whether a migration drops this key and everything under it. */
  isRetired = false;
  /** The old keys below this node that the migrations of its ancestors read. */
  readonly #oldKeys: OldKey[] = [];
  #inside?: Map<string, PathNode>;
  #bySpelling?: Map<string, PathNode[]>;

  constructor(readonly key: string) {
    this.spellings = new Set([key]);
  }

  static of(type: Impl): PathNode {
    return new PathNode("").#declare([type]);
  }

  #declare(types: readonly Impl[]): this {
    for (const type of types) {
      if (this.types.has(type)) continue;
      this.types.add(type);
      this.#declare(delegatesOf(type));
    }
    return this;
  }

  has(test: (type: Impl) => boolean): boolean {
    return [...this.types].some(test);
  }

  /** The child node for each declared key, made on demand because a type may contain itself. */
  get inside(): ReadonlyMap<string, PathNode> {
    if (this.#inside) return this.#inside;
    const nodes = this.#inside = new Map<string, PathNode>();
    const at = (key: string): PathNode => getOrAdd(nodes, key, () => new PathNode(key));
    for (const type of this.types) {
      for (const field of type.kind === "struct" ? type.fields : []) {
        for (const spelling of spellingsOf(field)) {
          at(field.name).#declare([field.type]).spellings.add(spelling);
        }
      }
      // Each key in the default of a merging record can be set by name, as a field can.
      for (const [key, entry] of type.kind === "merging" ? type.defaults : []) {
        at(key).#declare([entry]);
      }
    }
    for (const old of [...this.#oldKeys, ...[...this.types].flatMap(oldKeysOf)]) {
      const [key, ...from] = old.from;
      if (!nodes.has(key)) at(key).isOld = true;
      if (from.length) at(key).#oldKeys.push({ ...old, from });
      else at(key).#declare([old.type]).isRetired ||= !old.to;
    }
    return nodes;
  }

  /** The child node for a declared key or its alias. */
  declared(key: string): PathNode | undefined {
    return this.inside.get(key) ?? this.#spelt(key)[0];
  }

  /** The children that have `key` as a name or an alias. Two variants may each have one. */
  #spelt(key: string): PathNode[] {
    if (!this.#bySpelling) {
      this.#bySpelling = new Map();
      for (const node of this.inside.values()) {
        for (const spelling of node.spellings) {
          getOrAdd(this.#bySpelling, spelling, () => []).push(node);
        }
      }
    }
    return this.#bySpelling.get(key) ?? [];
  }

  /** The child node for `key`, be that a declared key, a record's key or a kept unknown key. */
  at(key: string): PathNode {
    const declared = this.declared(key);
    if (declared) return declared;
    const node = new PathNode(key);
    for (const type of this.types) {
      if ("entry" in type) node.#declare([type.entry]);
      else if (type.kind === "struct" && type.rest) node.#declare([type.rest]);
    }
    return node;
  }

  /** As `at`, but with every type that any variant or member has under `key`, or at that index. */
  under(key: string): PathNode {
    const declared = this.#spelt(key);
    const others = [...this.types].flatMap((type) => undeclaredTypesOf(type, key));
    if (declared.length === 1 && !others.length) return declared[0];
    const own = declared.flatMap(({ types }) => [...types]);
    const node = new PathNode(key).#declare([...own, ...others]);
    for (const other of declared) node.#oldKeys.push(...other.#oldKeys);
    return node;
  }

  /** A node with the item types of every list or tuple that is declared here. */
  item(): PathNode {
    return new PathNode("").#declare([...this.types].flatMap((type) => itemTypesOf(type)));
  }

  /** Whether `text` counts as not set. `PORT=` does for a number, but for a string it is `""`. */
  isUnsetBy(text: string): boolean {
    return text === "" && this.types.size > 0 && !this.has(isForStrings);
  }
}

function isForStrings(type: Impl): boolean {
  if (type.kind === "choice") return !!type.kinds?.includes("string");
  if (type.kind === "literal") return type.values.has("");
  return type.kind === "string" || type.kind === "position" && typeof presetOf(type) === "string";
}
