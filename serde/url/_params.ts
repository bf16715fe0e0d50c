import { type Context, fail } from "../../core/_context.ts";
import type { Bare, NodeReader, Reading } from "../../core/_impl.ts";
import { bare, barePresent } from "../../core/_wrappers.ts";
import { booleanWord, fitIntegerStrictly, readText, type Spelling } from "../_typed_text.ts";
import {
  hasItems,
  hasKeys,
  isFreeForm,
  parseFreeForm,
  splitName,
  unescapeValue,
} from "./_syntax.ts";

/** The parameters under one name. */
export class Param {
  readonly children: Map<string, Param> = new Map();
  /** `damaged` says that a value's percent-escapes were not UTF-8. */
  constructor(readonly values: string[] = [], public damaged = false) {}
}

export function add(root: Param, name: string, value: string, damaged: boolean): void {
  let param = root;
  for (const key of splitName(name)) {
    if (!param.children.has(key)) param.children.set(key, new Param());
    param = param.children.get(key)!;
  }
  param.values.push(value);
  param.damaged ||= damaged;
}

const SPELLING: Spelling = {
  boolean: (text) => booleanWord(text) ?? (text === "1" || (text === "0" ? false : text)),
  number: (text) =>
    /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text) && isFinite(+text) ? +text : text,
  untyped: (text) => text,
};

/** Reads parameters by their declared types. A union first takes each value for free-form. */
export function paramReader(): NodeReader {
  return { open: openWith(isFreeForm), strict: { open: openWith(() => true) } };
}

function openWith(takesFreeForm: (type: Bare) => boolean): NodeReader["open"] {
  return (param, wrapped, context) => {
    if (!(param instanceof Param)) return param;
    const type = bare(wrapped);
    const { values, children } = param;
    const only = values.length === 1 ? values[0] : undefined;
    if (type.kind === "union" || type.kind === "absent") return param;
    if (type.kind === "optional" || type.kind === "nullable") {
      // A form sends a field that was left blank, which is no value of these types.
      const isBlank = only === "" &&
        ["number", "integer", "bigint", "boolean", "date"].includes(barePresent(type).kind);
      return only === "null" || isBlank ? null : param;
    }
    if (param.damaged) return fail(context, "its percent-escapes are not valid UTF-8");

    const freeForm = takesFreeForm(type);
    const isList = !freeForm && hasItems(type);
    if (!values.length) return isList ? itemsOf(param, context) : Object.fromEntries(children);
    // Beside a whole document's one value, other parameters are someone else's.
    if (children.size && (context.path.length || context.unknownKeys === "reject")) {
      return fail(context, "given both as a value and with keys after a dot");
    }
    if (isList ? only !== "[]" : freeForm && only === undefined) {
      return values.map((value) => new Param([value]));
    }
    if (only === undefined) return fail(context, "expected one value, found the name repeated");
    if (isList) return [];
    if (!freeForm) return typed(only, type, context);
    if (!/^-?[1-9]\d*$/.test(only)) return parseFreeForm(only);
    return fitIntegerStrictly(BigInt(only), type, context);
  };
}

function itemsOf({ children }: Param, context: Reading): unknown {
  const items = [];
  while (children.has(String(items.length))) items.push(children.get(String(items.length)));
  const foreign = !context.path.length && context.unknownKeys !== "reject"
    ? [...children.keys()].filter((key) => !/^\d+$/.test(key)).length
    : 0;
  return items.length + foreign === children.size
    ? items
    : fail(context, "expected a list, found keys that do not count from 0 without a gap");
}

function typed(text: string, type: Bare, context: Context): unknown {
  if (text === "{}" && hasKeys(type)) return {};
  return type.kind === "bigint" ? text : readText(unescapeValue(text), type, SPELLING, context);
}
