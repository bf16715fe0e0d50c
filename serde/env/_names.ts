// The names of variables, and the paths that they stand for.
import { MAX_DEPTH } from "../../core/_context.ts";
import type { Impl } from "../../core/_impl.ts";
import { getOrAdd } from "../../core/_objects.ts";
import { barePresent } from "../../core/_wrappers.ts";
import { showPath } from "../../core/error.ts";
import { respell } from "../../derive/_declare.ts";
import { PathNode } from "../_path_node.ts";
import { type Choice, type Named, type Place, placesIn, placesUnder } from "./_places.ts";

/** The options that say how variables are named. */
export interface NameOptions {
  /** What every derived name starts with, such as `"APP_"`. It is not added to a field's `env`. */
  prefix?: string;
  /** With `false`, the only variables are those that the option `env` of a field names. */
  deriveNames?: boolean;
}

export const NAME_OPTIONS = ["prefix", "deriveNames"];

/** A key that a variable sets. */
export interface Match {
  pathNodes: PathNode[];
  path: string[];
  place: Place;
  /**
   * Of the variables for one key, the lowest rank counts. It follows the order of the names in
   * `env`, and for each name the exact letter case comes first. Derived names all have 0.
   */
  rank: number;
}

/** Tells whether a variant is the chosen one. It is true for all if none is chosen. */
export type IsChosen = (variant: Choice) => boolean;

/** The names of one type's variables. */
export interface Names {
  root: PathNode;
  prefix: string;
  /** The fields that have an `env`. */
  named: readonly Named[];
  /**
   * For suggestions: by each name that a user might try after the prefix, the real variable. A
   * recursive type is followed for one level.
   */
  declared(): Map<string, { name: string; node: PathNode }>;
  /** The name of the variable for a written path, if it has one. */
  nameOf(path: readonly string[], isChosen?: IsChosen): string | undefined;
  hasPrefix(name: string): boolean;
  /** The keys that a variable sets: several if fields share a name. */
  matchesOf(name: string): Match[];
}

/** The keys of one section by their spelling in a variable: `FONT_SIZE` for `fontSize`. */
interface Words {
  nodes: Map<string, PathNode[]>;
  /** The length of the longest spelling. */
  longest: number;
}

/** A key in screaming snake case. Punctuation becomes `_`, since shells do not allow it. */
function wordOf(key: string): string {
  return respell(key, "SCREAMING_SNAKE_CASE").replace(/[^\p{L}\p{M}\p{N}]/gu, "_");
}

function isOld(pathNodes: readonly PathNode[]): boolean {
  return pathNodes.some((node) => node.isOld);
}

function pathOf(pathNodes: readonly PathNode[]): string[] {
  return pathNodes.map(({ key }) => key);
}

/** Throws a `TypeError` unless `type` is a struct whose derived names are all different. */
export function namesOf(type: Impl, options: NameOptions | undefined, action: string): Names {
  const prefix = options?.prefix ?? "";
  const deriveNames = options?.deriveNames ?? true;
  const root = PathNode.of(type);
  const words = new Map<PathNode, Words>();

  function refuse(problem: string): never {
    throw new TypeError(`Cannot ${action}: ${problem}`);
  }

  function refuseClash(name: string, ...both: PathNode[][]): never {
    const [a, b] = both.map((pathNodes) => showPath(pathOf(pathNodes)));
    refuse(`${a} and ${b} would both be ${name}; rename one`);
  }

  function wordsIn(parent: PathNode): Words {
    return getOrAdd(words, parent, () => {
      const found: Words = { nodes: new Map(), longest: 0 };
      for (const node of parent.inside.values()) {
        for (const word of new Set([...node.spellings].map(wordOf))) {
          getOrAdd(found.nodes, word, () => []).push(node);
          found.longest = Math.max(found.longest, word.length);
        }
      }
      return found;
    });
  }

  /** Every path that continues `pathNodes` with keys that spell `name`, such as `FONT_SIZE`. */
  function pathsTo(name: string, pathNodes: PathNode[]): PathNode[][] {
    const parent = pathNodes.at(-1) ?? root;
    // Stop searching: the read will reject a path this deep.
    if (pathNodes.length > MAX_DEPTH) return [pathNodes];
    const { nodes: byWord, longest } = wordsIn(parent);
    const paths: PathNode[][] = [];
    // In `EDITOR_FONT_SIZE`, the next key may end at either `_`, or with the name.
    for (let end = 0; end <= Math.min(name.length, longest); end++) {
      const isLast = end === name.length;
      if (!isLast && name[end] !== "_") continue;
      for (const child of byWord.get(name.slice(0, end)) ?? []) {
        const path = [...pathNodes, child];
        paths.push(...isLast ? [path] : pathsTo(name.slice(end + 1), path));
      }
    }
    return parent.isRetired && !paths.length ? [[...pathNodes, new PathNode(name)]] : paths;
  }

  /**
   * Calls `visit` for each key at any depth below `pathNodes`, with its name after `before`. A
   * recursive type has endless names, so this follows one level of it.
   */
  function eachName(
    before: string,
    pathNodes: PathNode[],
    visit: (name: string, pathNodes: PathNode[]) => void,
  ): void {
    for (const [word, children] of wordsIn(pathNodes.at(-1) ?? root).nodes) {
      for (const child of children.filter((child) => !child.isOld)) {
        const path = [...pathNodes, child];
        visit(before + word, path);
        const recursions = path.filter((node) => node.has(({ kind }) => kind === "lazy"));
        if (recursions.length < 2) eachName(before + word + "_", path, visit);
      }
    }
  }

  function nodesAlong(path: readonly string[]): PathNode[] {
    let node = root;
    return path.map((key) => node = node.at(key));
  }

  function placesAt(path: readonly string[]): Place[] {
    return path.reduce(placesUnder, [places.root]);
  }

  /** Whether the key at `pathNodes` is named after the field `named`, or else after the prefix. */
  function isNamedBy(named: Named | undefined, pathNodes: PathNode[]): boolean {
    return placesAt(pathOf(pathNodes)).some((place) => place.named === named);
  }

  /** Throws if two keys get one name by accident. `keyAfter` checks deeper in a recursion. */
  function checkNames(before: string, named?: Named): void {
    const taken = new Map<string, PathNode[]>();
    eachName(before, nodesAlong(named?.path ?? []), (name, path) => {
      if (!isNamedBy(named, path)) return;
      const other = taken.get(name);
      if (other && other.at(-1) !== path.at(-1)) refuseClash(name, other, path);
      taken.set(name, path);
    });
  }

  /** The key that `rest` spells after `before`, which is the prefix or starts a name of `named`. */
  function keyAfter(before: string, rest: string, named?: Named): PathNode[] | undefined {
    const paths = pathsTo(rest, nodesAlong(named?.path ?? []))
      .filter((path) => isNamedBy(named, path));
    // An old key `db_port` and its replacement `db.port` are both `DB_PORT`. Prefer the latter.
    const [path, ...others] = paths.filter((path) => !isOld(path));
    const other = others.find((other) => other.at(-1) !== path.at(-1));
    return other ? refuseClash(before + rest, path, other) : path ?? paths[0];
  }

  /** The declared names that are `variable` in any letter case. */
  function spellingsOf(variable: string): Spelling[] {
    const upper = variable.toUpperCase();
    const found: Spelling[] = [];
    function addAfter(before: string, named?: Named, index = 0): void {
      const rest = upper.slice(before.toUpperCase().length);
      const pathNodes = keyAfter(before, rest, named);
      if (pathNodes) found.push({ name: before + rest, pathNodes, named, index });
    }
    if (deriveNames && hasPrefix(variable)) addAfter(prefix);
    for (const { name, named, index } of byFirstWord.get(firstWordOf(variable)) ?? []) {
      if (upper.startsWith(name.toUpperCase() + "_")) addAfter(name + "_", named, index);
      else if (upper === name.toUpperCase() && named.path.length) {
        const pathNodes = nodesAlong(named.path);
        // A flattened field has no key, and its name alone does not set the struct that holds it.
        if (isNamedBy(named, pathNodes)) found.push({ name, pathNodes, named, index });
      }
    }
    return found;
  }

  function matchesOf(variable: string): Match[] {
    const all = spellingsOf(variable).flatMap(({ name, pathNodes, named, index }) => {
      const path = pathOf(pathNodes);
      const places = placesAt(path);
      const isExact = name === variable;
      const rank = named ? 2 * index + (isExact ? 0 : 1) : 0;
      // Where no variant names the key, its derived name is the same in all of them.
      const own = places.some((place) => place.named)
        ? places.filter((place) => place.named === named)
        : [{ variants: [] }];
      return own.map((place) => ({ pathNodes, path, place, rank, isExact }));
    });
    const current = preferring(all, ({ pathNodes }) => !isOld(pathNodes));
    return preferring(current, ({ isExact }) => isExact);
  }

  function nameOf(path: readonly string[], isChosen: IsChosen = () => true): string | undefined {
    const all = placesAt(path);
    const { named } = all.find(({ variants }) => variants.every(isChosen)) ?? all[0];
    const words = path.slice(named?.path.length).map(wordOf);
    if (named) return [named.names[0], ...words].join("_");
    return deriveNames ? prefix + words.join("_") : undefined;
  }

  function hasPrefix(name: string): boolean {
    return name.toUpperCase().startsWith(prefix.toUpperCase());
  }

  function declared(): ReturnType<Names["declared"]> {
    const found: ReturnType<Names["declared"]> = new Map();
    eachName("", [], (derived, pathNodes) => {
      const node = pathNodes.at(-1)!;
      const isDerived = deriveNames && isNamedBy(undefined, pathNodes);
      const name = isDerived ? prefix + derived : nameOf(pathOf(pathNodes));
      if (name === undefined) return;
      if (isDerived || !found.has(derived)) found.set(derived, { name, node });
      if (hasPrefix(name)) found.set(name.slice(prefix.length), { name, node });
    });
    return found;
  }

  if (typeof prefix !== "string" || /[=\0]/.test(prefix)) {
    refuse('"prefix" must be the start of a name, such as "APP_"');
  }
  if (typeof deriveNames !== "boolean") refuse('"deriveNames" must be a boolean');
  if (barePresent(type).kind === "union" || !root.has(({ kind }) => kind === "struct")) {
    refuse("variables are named after fields, so the type must be a struct");
  }
  const places = placesIn(type, refuse);
  const byFirstWord = new Map<string, { name: string; named: Named; index: number }[]>();
  if (deriveNames) checkNames(prefix);
  for (const named of places.named) {
    checkNames(named.names[0] + "_", named);
    named.names.forEach((name, index) => {
      getOrAdd(byFirstWord, firstWordOf(name), () => []).push({ name, named, index });
    });
  }
  return { root, prefix, named: places.named, declared, nameOf, hasPrefix, matchesOf };
}

/** The name that a key has, as its field or the prefix spells it. */
interface Spelling {
  name: string;
  pathNodes: PathNode[];
  named?: Named;
  /** Which of the names of `named` this is, or starts with. */
  index: number;
}

function firstWordOf(name: string): string {
  return name.toUpperCase().split("_", 1)[0];
}

/** The items that pass `test`, or all if none does. */
function preferring<T>(items: T[], test: (item: T) => boolean): T[] {
  return items.some(test) ? items.filter(test) : items;
}
