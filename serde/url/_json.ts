// A union is written as JSON in one parameter, as in `u={"a":1,"x":2}`. To keep an undeclared key
// such as `x`, an update looks at that JSON as if it were the parameters `u.a=1&u.x=2`.
import { MAX_DEPTH } from "../../core/_context.ts";
import { put } from "../../core/_objects.ts";
import { parseJson } from "../_bare_text.ts";
import { joinDotted } from "../_dotted.ts";
import type { Pair } from "./_names.ts";
import { Param } from "./_params.ts";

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
