// The names of variables, and the paths that they stand for.
import { MAX_DEPTH } from "../../core/_context.ts";
import type { Impl } from "../../core/_impl.ts";
import { barePresent } from "../../core/_wrappers.ts";
import { showPath } from "../../core/error.ts";
import { respell } from "../../derive/_declare.ts";
import { PathNode } from "../_path_node.ts";

/** The names of one type's variables. */
export interface Names {
  root: PathNode;
  prefix: string;
  /** The place of each name, without the prefix. A recursion is followed for one level. */
  declared: ReadonlyMap<string, PathNode>;
  /** The name of the variable for a written path. */
  nameOf(path: readonly string[]): string;
  hasPrefix(name: string): boolean;
  /** The places on the way to what a variable with the prefix sets, if it sets anything. */
  placesOf(name: string): PathNode[] | undefined;
}

/** The keys of one section, by their part of a name. */
interface Words {
  places: Map<string, PathNode[]>;
  /** The length of the longest. */
  longest: number;
}

/** A key in screaming snake case. A shell takes no punctuation in a name. */
function wordOf(key: string): string {
  return respell(key, "SCREAMING_SNAKE_CASE").replace(/[^\p{L}\p{M}\p{N}]/gu, "_");
}

function isOld(places: readonly PathNode[]): boolean {
  return places.some((place) => place.isOld);
}

/** Throws unless `type` has keys, and each has a name of its own. `action` is for that error. */
export function namesOf(type: Impl, prefix: string, action: string): Names {
  const root = PathNode.of(type);
  const start = String(prefix).toUpperCase();
  const words = new Map<PathNode, Words>();

  function refuse(problem: string): never {
    throw new TypeError(`Cannot ${action}: ${problem}`);
  }

  function refuseClash(name: string, ...both: PathNode[][]): never {
    const [a, b] = both.map((places) => showPath(places.map(({ key }) => key)));
    refuse(`${a} and ${b} would both be ${prefix}${name}; rename one`);
  }

  function wordsIn(parent: PathNode): Words {
    if (words.has(parent)) return words.get(parent)!;
    const found: Words = { places: new Map(), longest: 0 };
    for (const place of parent.inside.values()) {
      for (const word of new Set([...place.spellings].map(wordOf))) {
        found.places.set(word, [...found.places.get(word) ?? [], place]);
        found.longest = Math.max(found.longest, word.length);
      }
    }
    words.set(parent, found);
    return found;
  }

  /** Every way to go on from the last of `places` to something that is called `name`. */
  function waysTo(name: string, places: PathNode[]): PathNode[][] {
    const parent = places.at(-1) ?? root;
    // A read that gets this deep fails.
    if (places.length > MAX_DEPTH) return [places];
    const { places: byWord, longest } = wordsIn(parent);
    const ways: PathNode[][] = [];
    // In `EDITOR_FONT_SIZE`, the next key may end at either `_`, or with the name.
    for (let end = 0; end <= Math.min(name.length, longest); end++) {
      const isLast = end === name.length;
      if (!isLast && name[end] !== "_") continue;
      for (const child of byWord.get(name.slice(0, end)) ?? []) {
        const way = [...places, child];
        ways.push(...isLast ? [way] : waysTo(name.slice(end + 1), way));
      }
    }
    return parent.isRetired && !ways.length ? [[...places, new PathNode(name)]] : ways;
  }

  /** Names have no end in a recursion. Past its first level, `placesOf` finds a clash. */
  function checkNames(before: string, places: PathNode[], taken: Map<string, PathNode[]>): void {
    for (const [word, children] of wordsIn(places.at(-1) ?? root).places) {
      for (const child of children.filter((child) => !child.isOld)) {
        const name = before + word;
        const way = [...places, child];
        const other = taken.get(name);
        if (other && other.at(-1) !== child) refuseClash(name, other, way);
        taken.set(name, way);
        const recursions = way.filter((place) => place.has(({ kind }) => kind === "lazy"));
        if (recursions.length < 2) checkNames(name + "_", way, taken);
      }
    }
  }

  if (typeof prefix !== "string" || /[=\0]/.test(prefix)) {
    refuse('"prefix" must be the start of a name, such as "APP_"');
  }
  if (barePresent(type).kind === "union" || !root.has(({ kind }) => kind === "struct")) {
    refuse("variables are named after fields, so the type must be a struct");
  }
  const taken = new Map<string, PathNode[]>();
  checkNames("", [], taken);

  return {
    root,
    prefix,
    declared: new Map([...taken].map(([name, way]) => [name, way.at(-1)!])),
    nameOf: (path) => prefix + path.map(wordOf).join("_"),
    hasPrefix: (name) => name.toUpperCase().startsWith(start),
    placesOf(variable) {
      const name = variable.toUpperCase().slice(start.length);
      const ways = waysTo(name, []);
      // A key that has moved may have kept its name.
      const [way, ...others] = ways.filter((way) => !isOld(way));
      const rival = others.find((other) => other.at(-1) !== way.at(-1));
      return rival ? refuseClash(name, way, rival) : way ?? ways[0];
    },
  };
}
