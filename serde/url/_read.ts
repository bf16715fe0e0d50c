// Reads the parameters of a query by their declared types.
import { adopt, begin, fail } from "../../core/_context.ts";
import type { Bare, Impl, Move, NodeReader, Reading, Recovered } from "../../core/_impl.ts";
import { newIssue } from "../../core/_issue.ts";
import { hasItems, hasKeys, writtenAs } from "../../core/_kinds.ts";
import { attempt } from "../../core/_trial.ts";
import { read } from "../../core/_walk.ts";
import { bare, barePresent, unwrap } from "../../core/_wrappers.ts";
import { readBlank } from "../_blank.ts";
import { type Pass, readPairs } from "../_pairs.ts";
import { isIndex, PathNode } from "../_path_node.ts";
import { isFreeForm, readBoolean, readFreeForm, readScalar } from "../_typed_text.ts";
import { isEmptyMark, type Pair, type Parameter, unescapeValue, withPaths } from "./_input.ts";
import { Param, treeOf } from "./_params.ts";

/** One attempt to read the query: its tree of parameters, and the keys that migrations moved. */
export interface Round {
  root: Param;
  moves: Move[];
}

/** The result of reading a query. */
export interface ReadQuery {
  value: unknown;
  /** All parameters of the query, including those that the type does not declare. */
  pairs: Pair[];
  /** Each round drops the parameters that the previous one found bad. The last gave `value`. */
  rounds: Round[];
}

/** Reads `parameters` by `type`, and reports problems to `context`. */
export function readQuery(type: Impl, parameters: Parameter[], context: Reading): ReadQuery {
  const pathNode = PathNode.of(type);
  const pairs = withPaths(parameters, pathNode);
  const own = context.unknownKeys === "reject" ? pairs : ownPairs(pairs, type, pathNode);
  const skipped = new Map<Pair, number>();
  for (const pair of own) if (isUnset(pair, pathNode)) skipped.set(pair, pair.path.length);
  const rounds: Round[] = [];

  function passOver(usable: readonly Pair[]): Pass<Pair> {
    const root = treeOf(usable, skipped);
    const moves: Move[] = [];
    rounds.push({ root, moves });
    function leaveOut({ entry }: Recovered): Pair[] {
      const param = entry && root.find(entry);
      if (!param?.isGiven) return [];
      const bad = param.pairs();
      for (const pair of bad) skipped.set(pair, param.depth);
      return bad;
    }
    return {
      read: (reading) =>
        root.isGiven ? read(type, root, { ...reading, moves }) : readBlank(type, reading),
      pairsOf: leaveOut,
    };
  }

  const value = readPairs(own.filter((pair) => !skipped.has(pair)), passOver, context);
  return { value, pairs, rounds };
}

/** The pairs that `type` reads, without others such as `utm_source`. */
function ownPairs(pairs: readonly Pair[], type: Impl, root: PathNode): Pair[] {
  const shape = barePresent(type);
  if (!hasKeys(shape)) {
    const hasIndex = pairs.some(({ path: [key] }) => isIndex(key));
    return pairs.filter(({ path: [key] }) =>
      key === undefined || (hasItems(shape) ? isIndex(key) : hasIndex)
    );
  }
  const names = shape.kind === "enum" && shape.external ? shape.names : undefined;
  const isKnown = (key: string): boolean =>
    !!root.declared(key) || root.at(key).types.size > 0 || !!names?.values.has(key);
  const own = pairs.filter(({ path: [key], text }) =>
    key === undefined ? /^(null$|\{)/.test(text) || names && text : isKnown(key)
  );
  // If an enum accepts unknown variants and no known one is given, any parameter may name one.
  return own.length || names?.other === undefined ? own : [...pairs];
}

function readsBlank(type: Impl): boolean {
  if (type.kind === "optional" || type.kind === "nullable") return isNoneIfBlank(type);
  if (unwrap(type) || type.kind === "absent" || type.kind === "union") return false;
  return !attempt(read, type, "", { ...begin("read"), path: [0] }).issues.length;
}

/** Whether a type declared here reads `name=` as a value. For a list, it may be an empty item. */
function takesBlank(pathNode: PathNode, seen = new Set<Impl>()): boolean {
  const types = [...pathNode.types].filter((type) => !seen.has(type) && seen.add(type));
  return types.some(readsBlank) || types.length > 0 && takesBlank(pathNode.item(), seen);
}

/** Whether `pair` counts as not set: a form's blank `page=`, where no type accepts `""`. */
function isUnset({ path, text, fault }: Pair, root: PathNode): boolean {
  if (text || fault) return false;
  let [parent, pathNode] = [root, root];
  for (const key of path) [parent, pathNode] = [pathNode, pathNode.under(key)];
  // A merging record's entry can be `null`, which removes it, so it reads as a nullable one does.
  if (parent.has((type) => type.kind === "merging" && isNoneIfBlank(type.entry))) return false;
  return pathNode.types.size > 0 && !takesBlank(pathNode);
}

/**
 * Reads parameters by their declared types. A union first tries `strict`, which reads each text as
 * JSON if it can, so `3` goes to a numeric member before a string one.
 */
export function paramReader(note?: NodeReader["note"]): NodeReader {
  return { open: openWith(isFreeForm), note, strict: { open: openWith(() => true), note } };
}

/** Whether a form's blank field, such as `age=`, is no value for an optional or nullable type. */
function isNoneIfBlank(maybe: Impl): boolean {
  const shape = barePresent(maybe);
  return writtenAs(shape) === "number" || writtenAs(shape) === "boolean" || shape.kind === "date";
}

function openWith(readsAsJson: (type: Bare) => boolean): NodeReader["open"] {
  return (param, wrapped, context) => {
    if (!(param instanceof Param)) return param;
    const type = bare(wrapped);
    const { values } = param;
    const only = values.length === 1 && !values[0].fault ? values[0].text : undefined;
    if (type.kind === "union" || type.kind === "absent") return param;
    if (type.kind === "optional" || type.kind === "nullable") {
      return only === "null" || only === "" && isNoneIfBlank(type) ? null : param;
    }

    const asJson = readsAsJson(type);
    const isList = !asJson && hasItems(type);
    // An item such as `rows.0.circle.r=` is all blank, but `circle` still names its variant.
    const children = param.isGiven || type.kind !== "enum"
      ? param.given()
      : [...param.children].filter(([, child]) => !child.isLeftOut);
    const byKeys = (): unknown =>
      isList ? itemsOf(param, type, context) : Object.fromEntries(children);
    if (!param.isGiven && !hasKeys(type) && !hasItems(type)) {
      return fail(context, "expected a value, found it blank or left out");
    }
    if (!values.length) return byKeys();
    if (children.length) {
      const prefersKeys = hasKeys(type) || hasItems(type);
      if (prefersKeys && only !== undefined && isEmptyMark(only)) return byKeys();
      // At the root, `=5&utm=x` is no conflict: the named parameters are for other code.
      if (context.path.length || context.unknownKeys === "reject") {
        if (!reportDuplicate("given both as a value and with keys after a dot", context)) return;
        if (prefersKeys) return byKeys();
      }
    }
    if (isList && only === "[]") return [];
    if (isList || asJson && values.length > 1) return param.items = values.map(Param.of);

    const { text, fault } = oneOf(values, type, context) ?? {};
    if (text === undefined) return;
    if (fault) return fail(context, fault);
    if (asJson) return readFreeForm(text, wrapped, context);
    return text === "{}" && hasKeys(type) ? {} : readScalar(unescapeValue(text), type, context);
  };
}

/** Reports a duplicate. Returns whether reading goes on, which it does if there is an `onIssue`. */
function reportDuplicate(message: string, context: Reading): boolean {
  const issue = newIssue("duplicate", [...context.path], message);
  if (context.recovered) context.recovered.push({ issues: [issue] });
  else adopt(context, [issue]);
  return !!context.recovered;
}

/** Picks the parameter to read where a type takes one value but the name may be repeated. */
function oneOf(values: Pair[], type: Bare, context: Reading): Pair | undefined {
  const filled = values.filter(({ text, fault }) => text || fault);
  if (filled.length < 2) return filled[0] ?? values[0];
  // Forms put a hidden field before a checkbox, so a checked one sends `a=off&a=on`. The last wins.
  const isCheckbox = type.kind === "boolean" &&
    filled.slice(0, -1).every(({ text }) => readBoolean(text) === false);
  if (isCheckbox || reportDuplicate("expected one value, found the name repeated", context)) {
    return filled.at(-1);
  }
}

/**
 * The items of `a.0=x&a.1=y`. An item whose fields are all blank is kept if a later item is given,
 * so that indexes do not shift. An item that was itself rejected is dropped.
 */
function itemsOf(param: Param, type: Bare, context: Reading): Param[] | undefined {
  const { children } = param;
  const items: Param[] = [];
  while (children.has(String(items.length))) items.push(children.get(String(items.length))!);
  if (items.filter((item) => item.isGiven).length < param.given().length) {
    return fail(context, "expected a list, found keys that do not count from 0 without a gap");
  }
  if (type.kind === "tuple") return param.items = items;
  const length = items.findLastIndex((item) => item.isGiven) + 1;
  return param.items = items.slice(0, length).filter((item) => !item.isLeftOut);
}
