// The parameters of a query as a tree: `a.b=1&a.c=2` is the node `a` with the children `b` and `c`.
import { MAX_DEPTH, type Path } from "../../core/_context.ts";
import { put } from "../../core/_objects.ts";
import { joinDotted } from "../_path_node.ts";
import { parseJson } from "../_typed_text.ts";
import type { Pair } from "./_input.ts";

/** The parameters at one path, and below it. */
export class Param {
  readonly children: Map<string, Param> = new Map();
  /** Those at this very path that count, and those that do not, being blank or bad. */
  readonly values: Pair[] = [];
  readonly idle: Pair[] = [];
  /** A parameter that counts is here or below. */
  isGiven = false;
  /** An entry at this path was blank or bad itself, and not only something inside it. */
  wasRefused = false;
  /** An old key that an update leaves alone sets this, or something inside. */
  isSetElsewhere = false;
  /** What it was read as, where that was a list. */
  items?: Param[];
  /** Cached by `unpacked`, so that each part of its JSON has one param. */
  json?: Param;

  readonly root: Param;

  /** It is at the first `depth` keys of `way`, which all the params along one name share. */
  constructor(readonly way: readonly string[], readonly depth: number, root?: Param) {
    this.root = root ?? this;
  }

  static of(pair: Pair): Param {
    const param = new Param(pair.path, pair.path.length);
    param.values.push(pair);
    param.isGiven = true;
    return param;
  }

  get path(): string[] {
    return this.way.slice(0, this.depth);
  }

  get key(): string {
    return this.way[this.depth - 1];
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

  /** The children that count. */
  given(): [string, Param][] {
    return [...this.children].filter(([, child]) => child.isGiven);
  }

  /** This root and the params on the way to `path`, which are made where they are missing. */
  along(path: readonly string[]): Param[] {
    const params: Param[] = [this];
    for (const key of path) {
      const { children, depth } = params.at(-1)!;
      if (!children.has(key)) children.set(key, new Param(path, depth + 1, this));
      params.push(children.get(key)!);
    }
    return params;
  }

  /** What a read had at `path`, whose indexes count the items that it was given. */
  find(path: Readonly<Path>): Param | undefined {
    return path.reduce<Param | undefined>(
      (param, key) => typeof key === "number" ? param?.items?.[key] : param?.children.get(key),
      this,
    );
  }

  /** Every parameter here and below, whether it counts or not. */
  pairs(): Pair[] {
    const below = [...this.children.values()].flatMap((child) => child.pairs());
    return [...this.values, ...this.idle, ...below];
  }
}

/** `idle` has the pairs that do not count, each with the depth of the entry that was refused. */
export function treeOf(counting: readonly Pair[], idle: ReadonlyMap<Pair, number>): Param {
  const root = new Param([], 0);
  for (const pair of counting) {
    const params = root.along(pair.path);
    for (const param of params) param.isGiven = true;
    params.at(-1)!.values.push(pair);
  }
  for (const [pair, depth] of idle) {
    const params = root.along(pair.path);
    params[depth].wasRefused = true;
    params.at(-1)!.idle.push(pair);
  }
  return root;
}

/** `param`, or if its text is a JSON object or array, a tree with one param for each part of that. */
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

/** What `param` holds, as JSON data. A number that would be respelt, such as `1.10`, stays text. */
export function packed(param: Param): unknown {
  if (param.items && param.children.size) return param.items.map(packed);
  if (param.children.size) {
    const object = {};
    for (const [key, child] of param.given()) put(object, key, packed(child));
    return object;
  }
  const items = param.values.map(({ text }) => {
    const data = parseJson(text);
    return JSON.stringify(data) === text ? data : text;
  });
  return items.length === 1 ? items[0] : items;
}
