// Paths that are given as names, such as `editor.fontSize`: how a name splits into keys, and which
// types are declared at each path before any data is read.
import { MAX_DEPTH, type Path } from "../core/_context.ts";
import type { Impl, Migrating } from "../core/_impl.ts";
import { entryTypeOf, fieldNamed, itemTypesOf, startsWith } from "../derive/_paths.ts";
import { spellingsOf } from "../derive/_struct.ts";
import { presetOf } from "./_typed_text.ts";

/** The empty name is the value as a whole, so the empty key is spelt `\0`. */
export function joinDotted(path: Readonly<Path>): string {
  return path.map((key) => String(key).replace(/[.[\\]/g, "\\$&") || "\\0").join(".");
}

/** Keys past the limit on depth are dropped: a read that gets that far fails anyway. */
export function splitDotted(name: string): string[] {
  const keys: string[] = [];
  let start = 0;
  for (let index = 0; name && index <= name.length && keys.length <= MAX_DEPTH; index++) {
    if (name[index] === "\\" && index + 1 < name.length) index++;
    else if (name[index] === "." || index === name.length) {
      const key = name.slice(start, index);
      keys.push(key === "\\0" ? "" : key.replace(/\\([.[\\])/g, "$1"));
      start = index + 1;
    }
  }
  return keys;
}

/** A key that a migration reads, by its path from some place. */
type OldKey = Pick<Migrating, "from" | "to" | "type">;

/** The types that `type` hands its data to. */
function delegatesOf(type: Impl): readonly Impl[] {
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

/** The types that `type` has under `key`, other than that of a field. */
function undeclaredTypesOf(type: Impl, key: string): readonly Impl[] {
  const items = isIndex(key) ? itemTypesOf(type, +key) : [];
  // What a type hands its data to is asked by itself.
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

/** Migrations chain, so a key may also stand in a section that an earlier one moves. */
function oldKeysOf(type: Impl): OldKey[] {
  return migrationsOf(type).reduceRight<OldKey[]>((later, migration) => {
    const { from, to } = migration;
    const inside = later.filter((old) =>
      to && old.from.length > to.length && startsWith(old.from, to)
    )
      .map((old) => ({ ...old, from: [...from, ...old.from.slice(to!.length)] }));
    return [migration, ...inside, ...later];
  }, []);
}

/** One written path. Several types may be declared for it, by the variants or members around it. */
export class PathNode {
  /** Its key, and the aliases of that. */
  readonly spellings: Set<string>;
  /** Every type that may read the data here, with the wrappers around each. */
  readonly types: Set<Impl> = new Set();
  /** Only a migration knows this key. */
  isOld = false;
  /** A migration drops this key, with whatever is inside. */
  isRetired = false;
  /** The old keys below this place that the migrations above it read. */
  readonly #oldKeys: OldKey[] = [];
  #inside?: Map<string, PathNode>;

  constructor(readonly key: string) {
    this.spellings = new Set([key]);
  }

  static of(type: Impl): PathNode {
    return new PathNode("").#declare(type);
  }

  #declare(type: Impl): this {
    if (this.types.has(type)) return this;
    this.types.add(type);
    for (const delegate of delegatesOf(type)) this.#declare(delegate);
    return this;
  }

  has(test: (type: Impl) => boolean): boolean {
    return [...this.types].some(test);
  }

  /** The places of the declared keys. They are made on demand, since a type may contain itself. */
  get inside(): ReadonlyMap<string, PathNode> {
    if (this.#inside) return this.#inside;
    const places = this.#inside = new Map<string, PathNode>();
    const at = (key: string): PathNode =>
      places.get(key) ?? places.set(key, new PathNode(key)).get(key)!;
    for (const type of this.types) {
      for (const field of type.kind === "struct" ? type.fields : []) {
        for (const spelling of spellingsOf(field)) {
          at(field.name).#declare(field.type).spellings.add(spelling);
        }
      }
      // As overrides, the entries of a merging record's default are fields.
      for (const [key, entry] of type.kind === "merging" ? type.defaults : []) {
        at(key).#declare(entry);
      }
    }
    for (const old of [...this.#oldKeys, ...[...this.types].flatMap(oldKeysOf)]) {
      const [key, ...from] = old.from;
      if (!places.has(key)) at(key).isOld = true;
      if (from.length) at(key).#oldKeys.push({ ...old, from });
      else at(key).#declare(old.type).isRetired ||= !old.to;
    }
    return places;
  }

  /** The place of a declared key, or of its alias. */
  declared(key: string): PathNode | undefined {
    return this.inside.get(key) ??
      [...this.inside.values()].find((place) => place.spellings.has(key));
  }

  /** The place of `key`, which may also be a key of a record or one that is kept. */
  at(key: string): PathNode {
    const declared = this.declared(key);
    if (declared) return declared;
    const place = new PathNode(key);
    for (const type of this.types) {
      if ("entry" in type) place.#declare(type.entry);
      else if (type.kind === "struct" && type.rest) place.#declare(type.rest);
    }
    return place;
  }

  /** As `at`, but with every type that any variant or member has under `key`, or at that index. */
  under(key: string): PathNode {
    const declared = [...this.inside.values()].filter((place) => place.spellings.has(key));
    const others = [...this.types].flatMap((type) => undeclaredTypesOf(type, key));
    if (declared.length === 1 && !others.length) return declared[0];
    const place = new PathNode(key);
    for (const type of [...declared.flatMap(({ types }) => [...types]), ...others]) {
      place.#declare(type);
    }
    for (const other of declared) place.#oldKeys.push(...other.#oldKeys);
    return place;
  }

  /** The place of any item of the lists here. */
  item(): PathNode {
    const place = new PathNode("");
    for (const item of [...this.types].flatMap((type) => itemTypesOf(type))) {
      place.#declare(item);
    }
    return place;
  }

  /** Whether a variable's `text` sets nothing here: it is empty, and no string is declared. */
  isUnsetBy(text: string): boolean {
    return text === "" && this.types.size > 0 && !this.has(isForStrings);
  }
}

function isForStrings(type: Impl): boolean {
  if (type.kind === "choice") return !!type.kinds?.includes("string");
  if (type.kind === "literal") return type.values.has("");
  return type.kind === "string" || type.kind === "position" && typeof presetOf(type) === "string";
}
