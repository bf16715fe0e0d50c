// Reads the parameters of a query by their declared types.
import { adopt, begin, fail } from "../../core/_context.ts";
import type { Bare, Impl, Move, NodeReader, Reading, Recovered } from "../../core/_impl.ts";
import { newIssue } from "../../core/_issue.ts";
import { hasItems, hasKeys, writtenAs } from "../../core/_kinds.ts";
import { attempt } from "../../core/_trial.ts";
import { read } from "../../core/_walk.ts";
import { bare, barePresent, unwrap } from "../../core/_wrappers.ts";
import { readBlank } from "../_blank.ts";
import { type Pass, readPairs } from "../_issues.ts";
import { isIndex, PathNode } from "../_path_node.ts";
import { isFreeForm, readBoolean, readFreeForm, readScalar } from "../_typed_text.ts";
import { isEmptyMark, type Pair, type Parameter, unescapeValue, withPaths } from "./_input.ts";
import { Param, treeOf } from "./_params.ts";

/** One read of the parameters that counted at the time. */
export interface Round {
  root: Param;
  moves: Move[];
}

/** A query, as a type has read it. */
export interface ReadQuery {
  value: unknown;
  /** All of its parameters, those of others too. */
  pairs: Pair[];
  /** Each round leaves out what the one before found bad. The last has given `value`. */
  rounds: Round[];
}

/** Reads `parameters` by `type`, and reports problems to `context`. */
export function readQuery(type: Impl, parameters: Parameter[], context: Reading): ReadQuery {
  const place = PathNode.of(type);
  const pairs = withPaths(parameters, place);
  const own = context.unknownKeys === "reject" ? pairs : ownPairs(pairs, type, place);
  const idle = new Map<Pair, number>();
  for (const pair of own) if (isUnset(pair, place)) idle.set(pair, pair.path.length);
  const rounds: Round[] = [];

  function passOver(counting: readonly Pair[]): Pass<Pair> {
    const root = treeOf(counting, idle);
    const moves: Move[] = [];
    rounds.push({ root, moves });
    function leaveOut({ entry }: Recovered): Pair[] {
      const param = entry && root.find(entry);
      if (!param?.isGiven) return [];
      const bad = param.pairs();
      for (const pair of bad) idle.set(pair, param.depth);
      return bad;
    }
    return {
      read: (reading) =>
        root.isGiven ? read(type, root, { ...reading, moves }) : readBlank(type, reading),
      pairsOf: leaveOut,
    };
  }

  const value = readPairs(own.filter((pair) => !idle.has(pair)), passOver, context);
  return { value, pairs, rounds };
}

/** The pairs that are meant for `type`, whose place is `root`. */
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
  // The key of a variant that is not known cannot be told from the parameter of someone else.
  return own.length || names?.other === undefined ? own : [...pairs];
}

function readsBlank(type: Impl): boolean {
  if (type.kind === "optional" || type.kind === "nullable") return isNoneIfBlank(type);
  if (unwrap(type) || type.kind === "absent" || type.kind === "union") return false;
  return !attempt(read, type, "", { ...begin("read"), path: [0] }).issues.length;
}

/** A name that repeats is a list, so the empty text may be for an item. */
function takesBlank(place: PathNode, seen = new Set<Impl>()): boolean {
  const types = [...place.types].filter((type) => !seen.has(type) && seen.add(type));
  return types.some(readsBlank) || types.length > 0 && takesBlank(place.item(), seen);
}

/** Whether `pair` sets nothing: it is empty, and no type that is declared for it takes that. */
function isUnset({ path, text, fault }: Pair, root: PathNode): boolean {
  if (text || fault) return false;
  const place = path.reduce((parent, key) => parent.under(key), root);
  return place.types.size > 0 && !takesBlank(place);
}

/** Reads parameters by their declared types. A union first takes each text by its looks. */
export function paramReader(note?: NodeReader["note"]): NodeReader {
  return { open: openWith(isFreeForm), note, strict: { open: openWith(() => true), note } };
}

/** A form sends a field that was left blank, which for these types is the lack of a value. */
function isNoneIfBlank(maybe: Impl): boolean {
  const shape = barePresent(maybe);
  return writtenAs(shape) === "number" || writtenAs(shape) === "boolean" || shape.kind === "date";
}

function openWith(goesByLooks: (type: Bare) => boolean): NodeReader["open"] {
  return (param, wrapped, context) => {
    if (!(param instanceof Param)) return param;
    const type = bare(wrapped);
    const { values } = param;
    const only = values.length === 1 && !values[0].fault ? values[0].text : undefined;
    if (type.kind === "union" || type.kind === "absent") return param;
    if (type.kind === "optional" || type.kind === "nullable") {
      return only === "null" || only === "" && isNoneIfBlank(type) ? null : param;
    }

    const byLooks = goesByLooks(type);
    const isList = !byLooks && hasItems(type);
    // An item that only holds its place still has the key that names its variant.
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
      // Beside a whole document's one value, other parameters are someone else's.
      if (context.path.length || context.unknownKeys === "reject") {
        if (!goesOnAfter("given both as a value and with keys after a dot", context)) return;
        if (prefersKeys) return byKeys();
      }
    }
    if (isList && only === "[]") return [];
    if (isList || byLooks && values.length > 1) return param.items = values.map(Param.of);

    const { text, fault } = oneOf(values, type, context) ?? {};
    if (text === undefined) return;
    if (fault) return fail(context, fault);
    if (byLooks) return readFreeForm(text, wrapped, context);
    return text === "{}" && hasKeys(type) ? {} : readScalar(unescapeValue(text), type, context);
  };
}

/** Reports a problem that costs no entry, and tells whether the user has asked to go on past it. */
function goesOnAfter(message: string, context: Reading): boolean {
  const issue = newIssue("duplicate", [...context.path], message);
  if (context.recovered) context.recovered.push({ issues: [issue] });
  else adopt(context, [issue]);
  return !!context.recovered;
}

/** The parameter that counts, for a type that takes one. */
function oneOf(values: Pair[], type: Bare, context: Reading): Pair | undefined {
  const filled = values.filter(({ text, fault }) => text || fault);
  if (filled.length < 2) return filled[0] ?? values[0];
  // A form has a hidden "off" before a checkbox, which sends nothing unless it is checked.
  const isCheckbox = type.kind === "boolean" &&
    filled.slice(0, -1).every(({ text }) => readBoolean(text) === false);
  if (isCheckbox || goesOnAfter("expected one value, found the name repeated", context)) {
    return filled.at(-1);
  }
}

/** An item with nothing that counts still holds its place before another, unless it is left out. */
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
