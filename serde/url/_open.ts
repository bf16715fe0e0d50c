// How parameters become the data that each type expects.
import { adopt, fail } from "../../core/_context.ts";
import type { Bare, Impl, NodeReader, Reading } from "../../core/_impl.ts";
import { newIssue } from "../../core/_issue.ts";
import { hasItems, hasKeys, writtenAs } from "../../core/_kinds.ts";
import { bare, barePresent } from "../../core/_wrappers.ts";
import { isFreeForm, readBoolean, readFreeForm, readScalar } from "../_bare_text.ts";
import { isEmptyMark, unescapeValue } from "./_escapes.ts";
import type { Pair } from "./_names.ts";
import { Param } from "./_params.ts";

/** Reads parameters by their declared types. A union first takes each text by its looks. */
export function paramReader(note?: NodeReader["note"]): NodeReader {
  return { open: openWith(isFreeForm), note, strict: { open: openWith(() => true), note } };
}

/** A form sends a field that was left blank, which for these types is the lack of a value. */
export function isNoneIfBlank(maybe: Impl): boolean {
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
