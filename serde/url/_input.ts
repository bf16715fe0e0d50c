// Turns a query, in any form that is accepted, into a list of parameters with their paths.
import { abort, type Context, MAX_DEPTH } from "../../core/_context.ts";
import { hasRole } from "../../core/_kinds.ts";
import { classOf, isPlain } from "../../core/_objects.ts";
import { tryTo } from "../../core/_trial.ts";
import { bare } from "../../core/_wrappers.ts";
import type { ReadOptions } from "../_options.ts";
import { joinDotted, splitDotted } from "../_dotted.ts";
import { isIndex, type PathNode } from "../_path_node.ts";
import { toText } from "../_text.ts";
import { isFreeForm } from "../_typed_text.ts";

/** A query string, a URL, a form, or the object that a framework has made of a query. */
export type Query =
  | string
  | URL
  | URLSearchParams
  | FormData
  | { readonly [name: string]: QueryValue };

/** The value for one name in a query object, such as Express's `req.query`. */
export type QueryValue =
  | string
  | null
  | undefined
  | readonly QueryValue[]
  | { readonly [key: string]: QueryValue };

/** One parameter of a query, after percent-decoding. */
export interface Parameter {
  name: string;
  text: string;
  /** An error message if the input was not text: invalid UTF-8, or a form's file. */
  fault?: string;
}

const ABSOLUTE = /^([a-z][a-z\d+.-]*:\/)?\//i;
/** The start of a relative URL, such as `list?a=1` or `#/list`, as opposed to a bare query. */
const RELATIVE = /^(#[/!]|[^?=&]+\?)/;

/** The query of a URL, or failing that of a route in its fragment, as in `/#/list?a=1`. */
function queryOfUrl(url: string): string {
  return /^(?:[^?#]*|[^?#]*#[/!][^?#]*|#[^?#]*)\?([^#]*)/.exec(url)?.[1] ?? "";
}

function queryIn(text: string): string {
  if (ABSOLUTE.test(text) || RELATIVE.test(text)) return queryOfUrl(text);
  if (text[0] === "#") return text.includes("=") ? text.slice(1) : "";
  // Drop a trailing `#fragment`, but not a `#` that starts a value, as in `?color=#fff`.
  return text[0] === "?" ? text.slice(1).replace(/(?<!=)#[^&#]+$/, "") : text;
}

/** Whether `encoded` has escapes that are not UTF-8, such as `%FF`, which decodes to U+FFFD. */
function hasInvalidEscapes(encoded: string): boolean {
  const runs = encoded.match(/(%[\da-f]{2})+/gi) ?? [];
  return runs.some((escapes) => tryTo(() => decodeURIComponent(escapes)) === undefined);
}

function decoded(query: string): Parameter[] {
  const encoded = query.split("&").filter(Boolean);
  return Array.from(new URLSearchParams("?" + query), ([name, text], index) => {
    const fault = hasInvalidEscapes(encoded[index])
      ? "its percent-escapes are not valid UTF-8"
      : undefined;
    return { name, text, fault };
  });
}

function parametersFor(name: string, value: unknown, depth: number, context: Context): Parameter[] {
  if (value === undefined) return [];
  // Routers such as Vue's give `null` for a name without `=`, as in `?debug`.
  if (typeof value === "string" || value === null) return [{ name, text: value ?? "" }];
  if (!Array.isArray(value) && !isPlain(value)) {
    return [{ name, text: "", fault: `expected text, found a value of class ${classOf(value)}` }];
  }
  if (depth > MAX_DEPTH) {
    abort(context, `nested deeper than ${MAX_DEPTH} levels, or cyclic`, "limit");
  }
  const repeats = Array.isArray(value) && !value.some((item) => item && typeof item === "object");
  return Object.entries(value).flatMap(([key, inner]) =>
    parametersFor(repeats ? name : `${name}.${joinDotted([key])}`, inner, depth + 1, context)
  );
}

export function parametersIn(input: Query, context: Context & ReadOptions): Parameter[] {
  const kind = classOf(input);
  if (typeof input === "string") return decoded(queryIn(toText(input, context)));
  if (kind === "URL") return decoded(queryOfUrl(toText(String(input), context)));
  if (kind === "URLSearchParams") return decoded(toText(String(input), context));
  if (kind !== "FormData" && !isPlain(input)) {
    abort(context, "expected a query string, a URL, URLSearchParams, FormData or a plain object");
  }
  const entries = isPlain(input) ? Object.entries(input) : [...input as URLSearchParams];
  const parameters = entries.flatMap(([name, value]) => parametersFor(name, value, 1, context));
  const { maxLength = 2 ** 26 } = context;
  const length = parameters.reduce((sum, { name, text }) => sum + name.length + text.length, 0);
  if (length > maxLength) abort(context, `longer than maxLength (${maxLength})`, "limit");
  return parameters;
}

/** `null`, `[]` and `{}` are not read as strings, so those strings get a backslash: `\null`. */
const RESERVED = /^\\*(null|\[\]|\{\})$/;

export function escapeValue(text: string): string {
  return RESERVED.test(text) ? "\\" + text : text;
}

export function unescapeValue(text: string): string {
  return text[0] === "\\" && RESERVED.test(text) ? text.slice(1) : text;
}

/** Whether `text` is `[]` or `{}`, which says only that a list or an object exists. */
export function isEmptyMark(text: string): boolean {
  return text === "{}" || text === "[]";
}

/** A parameter with the path that its name was parsed into. */
export interface Pair extends Parameter {
  /** The parameter's position in the query. */
  index: number;
  path: string[];
  /** Whether the name is like `rows[][k]`, whose index depends on the parameters before it. */
  isAppended: boolean;
}

/** One key of a name, or `undefined` for the `[]` in `rows[][k]`. */
type Step = string | undefined;

/** Splits a name at its brackets: `a.b[c].d` has the parts `a.b`, `c` and `d`. */
function partsOf(name: string): { text: string; inBrackets: boolean }[] {
  const parts = [];
  let start = 0;
  function addUpTo(end: number): void {
    const text = name.slice(start && name[start] === "." ? start + 1 : start, end);
    if (text) parts.push({ text, inBrackets: false });
  }
  for (const { 0: all, 1: text, index } of name.matchAll(/\\.|\[([^[\]]*)\]/gs)) {
    if (text === undefined) continue;
    if (parts.length > MAX_DEPTH) return parts;
    addUpTo(index);
    parts.push({ text, inBrackets: true });
    start = index + all.length;
  }
  addUpTo(name.length);
  return parts;
}

/**
 * Whether `[a.b]` is the one key `a.b`. It is two keys if the type declares `a`, or if the
 * parameter is a scalar and an entry named `a.b` would have to be an object.
 */
function isOneKey(keys: string[], parent: PathNode, endsInValue: boolean): boolean {
  if (parent.declared(keys.join("."))) return true;
  if (parent.declared(keys[0]) || isIndex(keys[0]) && parent.item().types.size) return false;
  const entry = parent.at(keys.join("."));
  const needsKeys = entry.has((type) => hasRole(type, "section") || "entry" in type);
  return !endsInValue || !needsKeys || entry.has((type) => isFreeForm(bare(type)));
}

function stepsOf({ name, text: value }: Parameter, root: PathNode): Step[] {
  const parts = partsOf(name);
  const steps: Step[] = [];
  let pathNode = root;
  for (const [index, { text, inBrackets }] of parts.entries()) {
    if (!text) {
      const item = pathNode.item();
      if (!item.types.size) continue;
      steps.push(undefined);
      pathNode = item;
      continue;
    }
    const keys = splitDotted(text);
    const endsInValue = index === parts.length - 1 && !isEmptyMark(value) && value !== "null";
    const isWhole = inBrackets && keys.length > 1 && isOneKey(keys, pathNode, endsInValue);
    for (const key of isWhole ? [keys.join(".")] : keys) {
      if (steps.length > MAX_DEPTH) return steps;
      steps.push(key);
      pathNode = pathNode.under(key);
    }
  }
  return steps;
}

/** By each list's dotted name: the index that `[]` now means, and the keys set in that item. */
type OpenItems = Map<string, { index: number; taken: Set<string> }>;

/** Numbers each `[]`. As in Rails, `rows[][k]` starts a new row if the last row has a `k`. */
function pathOf(steps: Step[], items: OpenItems): string[] {
  const path: string[] = [];
  for (const [depth, step] of steps.entries()) {
    if (step !== undefined) path.push(step);
    // A final `[]` adds no key: `tag[]=a&tag[]=b` is read as `tag=a&tag=b`.
    else if (depth < steps.length - 1) {
      const [list, rest] = [joinDotted(path), steps.slice(depth + 1)];
      const name = JSON.stringify(rest);
      let item = items.get(list);
      if (!item || item.taken.has(name) && !rest.includes(undefined)) {
        items.set(list, item = { index: item ? item.index + 1 : 0, taken: new Set() });
      }
      item.taken.add(name);
      path.push(String(item.index));
    }
  }
  return path;
}

/** Parses each parameter's name. What brackets mean depends on the types declared in `root`. */
export function withPaths(parameters: readonly Parameter[], root: PathNode): Pair[] {
  const items: OpenItems = new Map();
  return parameters.map((parameter, index) => {
    const { name, text, fault } = parameter;
    const steps = name.includes("[") ? stepsOf(parameter, root) : undefined;
    const path = steps ? pathOf(steps, items) : splitDotted(name);
    const isAppended = !!steps?.slice(0, -1).includes(undefined);
    return { name, text, fault, index, path, isAppended };
  });
}
