import { type Context, fail } from "../../core/_context.ts";
import type { Impl } from "../../core/_impl.ts";
import { fitNumber } from "../document/_numbers.ts";
import { bare, isFreeForm, parseFreeForm, splitName, unescapeValue } from "./_syntax.ts";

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

/** One level of `param`, as `type` needs it. Children stay parameters until their type is known. */
export function adapt(param: unknown, type: Impl, context: Context): unknown {
  if (!(param instanceof Param)) return param;
  const { values, children } = param;
  const only = values.length === 1 ? values[0] : undefined;
  if (type.resolve || type.members || type.kind === "absent") return param;
  if (type.kind === "optional" || type.kind === "nullable") {
    // A form sends a field that was left blank, which is no value of these types.
    const blank = only === "" && /^(number|integer|bigint|boolean|date)$/.test(bare(type).kind);
    return only === "null" || blank ? null : param;
  }
  if (param.damaged) return fail(context, "its percent-escapes are not valid UTF-8");

  const freeForm = context.exact || isFreeForm(type);
  const isList = !freeForm && (type.item || type.items);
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
  if (!freeForm) return typed(only, type);
  return /^-?[1-9]\d*$/.test(only) ? fitNumber(BigInt(only), type, context) : parseFreeForm(only);
}

function itemsOf({ children }: Param, context: Context): unknown {
  const items = [];
  while (children.has(String(items.length))) items.push(children.get(String(items.length)));
  const foreign = !context.path.length && context.unknownKeys !== "reject"
    ? [...children.keys()].filter((key) => !/^\d+$/.test(key)).length
    : 0;
  return items.length + foreign === children.size
    ? items
    : fail(context, "expected a list, found keys that do not count from 0 without a gap");
}

function typed(text: string, { kind, literals, slots, rest, variants }: Impl): unknown {
  if (text === "{}" && (slots || rest || variants)) return {};
  if (kind === "boolean") {
    return /^(true|yes|on|1)$/i.test(text) || (/^(false|no|off|0)$/i.test(text) ? false : text);
  }
  const numeric = kind === "number" || kind === "integer" || typeof literals?.[0] === "number";
  const isNumber = numeric && /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text) &&
    isFinite(+text);
  return isNumber ? +text : unescapeValue(text);
}
