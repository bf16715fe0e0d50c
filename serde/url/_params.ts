// The parameters of a query as a tree: `a.b=1&a.c=2` is the node `a` with the children `b` and `c`.
import { MAX_DEPTH, type Path } from "../../core/_context.ts";
import { getOrAdd } from "../../core/_objects.ts";
import { joinDotted } from "../_dotted.ts";
import { parseJson } from "../_typed_text.ts";
import type { Pair } from "./_input.ts";

/** The parameters at one path, and below it. */
export class Param {
  readonly children: Map<string, Param> = new Map();
  /** The parameters at exactly this path. `values` are read, and `skipped` are blank or bad. */
  readonly values: Pair[] = [];
  readonly skipped: Pair[] = [];
  /** Whether this node or one below it has any `values`. */
  isGiven = false;
  /** Whether the entry at this very path was blank or bad, as opposed to an entry inside it. */
  wasRefused = false;
  /** Whether a migration fills this path, or one below, from an old key still in the query. */
  isSetElsewhere = false;
  /** The nodes of the items, if this node was read as a list. */
  items?: Param[];
  /** The cached result of `unpacked`, so that each part of the JSON always has the same node. */
  json?: Param;

  readonly root: Param;

  /**
   * This node's path is the first `depth` keys of `fullPath`. Sharing one array saves a copy for each
   * level.
   */
  constructor(readonly fullPath: readonly string[], readonly depth: number, root?: Param) {
    this.root = root ?? this;
  }

  static of(pair: Pair): Param {
    const param = new Param(pair.path, pair.path.length);
    param.values.push(pair);
    param.isGiven = true;
    return param;
  }

  get path(): string[] {
    return this.fullPath.slice(0, this.depth);
  }

  get key(): string {
    return this.fullPath[this.depth - 1];
  }

  get isLeftOut(): boolean {
    return this.wasRefused && !this.isGiven;
  }

  /** `tag=a&tag=b` is a list, and `filter={}` a map, as `filter.size=2` is. */
  get kind(): "scalar" | "list" | "map" {
    const start = this.values[0]?.text[0];
    if (this.items || start === "[") return "list";
    return this.children.size || start === "{" ? "map" : "scalar";
  }

  /** The children that have a parameter which is neither blank nor bad. */
  given(): [string, Param][] {
    return [...this.children].filter(([, child]) => child.isGiven);
  }

  /** The nodes from this root down to `path`, both included. Missing nodes are added. */
  along(path: readonly string[]): Param[] {
    const params: Param[] = [this];
    for (const key of path) {
      const { children, depth } = params.at(-1)!;
      params.push(getOrAdd(children, key, () => new Param(path, depth + 1, this)));
    }
    return params;
  }

  /** The node at the path of an issue or a migration. A number is an index into `items`. */
  find(path: Readonly<Path>): Param | undefined {
    return path.reduce<Param | undefined>(
      (param, key) => typeof key === "number" ? param?.items?.[key] : param?.children.get(key),
      this,
    );
  }

  /** Every parameter at and below this node, including blank and bad ones. */
  pairs(): Pair[] {
    const below = [...this.children.values()].flatMap((child) => child.pairs());
    return [...this.values, ...this.skipped, ...below];
  }
}

/** Builds the tree. `skipped` maps each blank or bad pair to the depth of the rejected entry. */
export function treeOf(usable: readonly Pair[], skipped: ReadonlyMap<Pair, number>): Param {
  const root = new Param([], 0);
  for (const pair of usable) {
    const params = root.along(pair.path);
    for (const param of params) param.isGiven = true;
    params.at(-1)!.values.push(pair);
  }
  for (const [pair, depth] of skipped) {
    const params = root.along(pair.path);
    params[depth].wasRefused = true;
    params.at(-1)!.skipped.push(pair);
  }
  return root;
}

/**
 * A union is written as JSON in one parameter. This returns `u={"a":1,"x":2}` as if it were
 * `u.a=1&u.x=2`, so that an update can keep an unknown key such as `x`. Other nodes are returned
 * unchanged.
 */
export function unpacked(param: Param): Param {
  if (param.values.length !== 1 || param.children.size) return param;
  const [pair] = param.values;
  const data = param.json ? undefined : parseJson(pair.text);
  const canUnpack = typeof data === "object" && data && !isTooDeep(data, param.depth);
  return param.json ??= canUnpack ? treeFor(data, param.path, pair, param.root) : param;
}

function isTooDeep(data: unknown, depth: number): boolean {
  if (typeof data !== "object" || !data) return false;
  return depth > MAX_DEPTH || Object.values(data).some((child) => isTooDeep(child, depth + 1));
}

function treeFor(data: unknown, path: string[], pair: Pair, root: Param): Param {
  const param = new Param(path, path.length, root);
  param.isGiven = true;
  for (const [key, child] of typeof data === "object" && data ? Object.entries(data) : []) {
    param.children.set(key, treeFor(child, [...path, key], pair, root));
  }
  if (!param.children.size) {
    const isBare = typeof data === "string" && parseJson(data) === undefined;
    const text = isBare ? data : JSON.stringify(data);
    param.values.push({ ...pair, name: joinDotted(path), path, text });
  } else if (Array.isArray(data)) param.items = [...param.children.values()];
  return param;
}

/** The inverse of `unpacked`: `param` as JSON data. `1.10` stays a string, to keep its zero. */
export function packed(param: Param): unknown {
  if (param.items && param.children.size) return param.items.map(packed);
  if (param.children.size) {
    return Object.fromEntries(param.given().map(([key, child]) => [key, packed(child)]));
  }
  const items = param.values.map(({ text }) => {
    const data = parseJson(text);
    return JSON.stringify(data) === text ? data : text;
  });
  return items.length === 1 ? items[0] : items;
}
