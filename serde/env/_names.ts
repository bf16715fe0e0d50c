// The names of variables, and the paths that they stand for.
import { MAX_DEPTH } from "../../core/_context.ts";
import type { Impl } from "../../core/_impl.ts";
import { getOrAdd } from "../../core/_objects.ts";
import { barePresent } from "../../core/_wrappers.ts";
import { showPath } from "../../core/error.ts";
import { respell } from "../../derive/_declare.ts";
import { PathNode } from "../_path_node.ts";

/** The names of one type's variables. */
export interface Names {
  root: PathNode;
  prefix: string;
  /** The node for each name, without the prefix. A recursive type is followed for one level. */
  declared: ReadonlyMap<string, PathNode>;
  /** The name of the variable for a written path. */
  nameOf(path: readonly string[]): string;
  hasPrefix(name: string): boolean;
  /** The nodes along the path that a variable sets, or `undefined` if it matches no setting. */
  nodesOf(name: string): PathNode[] | undefined;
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

/** Throws a `TypeError` unless `type` is a struct whose settings all get different names. */
export function namesOf(type: Impl, prefix: string, action: string): Names {
  const root = PathNode.of(type);
  const start = String(prefix).toUpperCase();
  const words = new Map<PathNode, Words>();

  function refuse(problem: string): never {
    throw new TypeError(`Cannot ${action}: ${problem}`);
  }

  function refuseClash(name: string, ...both: PathNode[][]): never {
    const [a, b] = both.map((pathNodes) => showPath(pathNodes.map(({ key }) => key)));
    refuse(`${a} and ${b} would both be ${prefix}${name}; rename one`);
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
   * Throws if two paths have one name. A recursive type has endless names, so this checks one level
   * of it, and `nodesOf` checks deeper names when they are used.
   */
  function checkNames(before: string, pathNodes: PathNode[], taken: Map<string, PathNode[]>): void {
    for (const [word, children] of wordsIn(pathNodes.at(-1) ?? root).nodes) {
      for (const child of children.filter((child) => !child.isOld)) {
        const name = before + word;
        const path = [...pathNodes, child];
        const other = taken.get(name);
        if (other && other.at(-1) !== child) refuseClash(name, other, path);
        taken.set(name, path);
        const recursions = path.filter((node) => node.has(({ kind }) => kind === "lazy"));
        if (recursions.length < 2) checkNames(name + "_", path, taken);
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
    declared: new Map([...taken].map(([name, path]) => [name, path.at(-1)!])),
    nameOf: (path) => prefix + path.map(wordOf).join("_"),
    hasPrefix: (name) => name.toUpperCase().startsWith(start),
    nodesOf(variable) {
      const name = variable.toUpperCase().slice(start.length);
      const paths = pathsTo(name, []);
      // An old key `db_port` and its replacement `db.port` are both `DB_PORT`. Prefer the latter.
      const [path, ...others] = paths.filter((path) => !isOld(path));
      const other = others.find((other) => other.at(-1) !== path.at(-1));
      return other ? refuseClash(name, path, other) : path ?? paths[0];
    },
  };
}
