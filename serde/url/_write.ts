// Turns a value into the paths and texts of its parameters.
import { begin, type Context, fail, finish, type Path } from "../../core/_context.ts";
import type { Impl, Writing } from "../../core/_impl.ts";
import { isUntyped } from "../../core/_kinds.ts";
import { type Dict, isPlain } from "../../core/_objects.ts";
import { write } from "../../core/_walk.ts";
import { bare, barePresent } from "../../core/_wrappers.ts";
import { type Child, levelOf } from "../../derive/_written.ts";
import { isFreeForm, parseJson, readFreeForm } from "../_typed_text.ts";
import { escapeValue } from "./_input.ts";

/** The text of one parameter, and the path that its name spells. */
export interface Written {
  path: string[];
  text: string;
}

/** Wraps the data of a type that takes several kinds, such as a union. It is written as JSON. */
class FreeForm {
  constructor(readonly data: unknown, readonly type: Impl) {}
}

/** Marks the free-form values in `data`, which is the written form of `child`. */
function marked(data: unknown, { type, value }: Child, context: Context): unknown {
  const shape = barePresent(type);
  const isSection = shape.kind === "section" && isPlain(value);
  if (isFreeForm(shape) && !isSection) return new FreeForm(data, type);
  // The fallback of a schema's `catch` is written as invalid data, such as a number for a string. A
  // URL cannot do that, since any text is a valid string.
  if (shape.kind === "string" && typeof data !== "string" && data !== null) {
    return fail(context, "no text would read back as this value") ?? null;
  }
  if (typeof data !== "object" || !data) return data;
  const level = levelOf(type, value);
  if (level.kind === "leaf") return data;
  function inside(key: string | number, child: Child): unknown {
    return marked((data as Dict)[key], child, { ...context, path: [...context.path, key] });
  }
  if (level.kind === "items") return level.items.map((item, index) => inside(index, item));
  return Object.fromEntries(
    Object.keys(data).map((key) => [key, inside(key, level.entries.get(key)!)]),
  );
}

function isScalar(item: unknown): boolean {
  return typeof (item instanceof FreeForm ? item.data : item) !== "object";
}

/** Whether a string reads back without JSON quotes: `true` does not, an untyped `662E41` does. */
function needsNoQuotes(text: string, type: Impl): boolean {
  const shape = bare(type);
  if ("inner" in shape) return text !== "null" && needsNoQuotes(text, shape.inner);
  if (parseJson(text) === undefined) return true;
  return isUntyped(shape) && readFreeForm(text, type, begin("read")) === text;
}

/** The text of a single parameter, or `undefined` for a list or an object that has entries. */
function textOf(data: unknown): string | undefined {
  if (typeof data === "string") return escapeValue(data);
  if (data instanceof FreeForm) {
    const isBare = typeof data.data === "string" && needsNoQuotes(data.data, data.type);
    return isBare ? data.data as string : JSON.stringify(data.data);
  }
  if (isScalar(data) || !Object.keys(data ?? {}).length) return JSON.stringify(data);
}

function collect(texts: Written[], data: unknown, context: Context): void {
  const text = textOf(data);
  if (text !== undefined) {
    const path = context.path.map(String);
    // `URLSearchParams` would silently turn a lone surrogate into U+FFFD.
    if (/\p{Cs}/u.test(`${path} ${text}`)) fail(context, "a URL cannot hold a lone surrogate");
    texts.push({ path, text });
  } else if (Array.isArray(data) && data.every(isScalar)) {
    for (const item of data) collect(texts, item, context);
  } else {
    for (const [key, child] of Object.entries(data as object)) {
      context.path.push(Array.isArray(data) ? +key : key);
      collect(texts, child, context);
      context.path.pop();
    }
  }
}

/**
 * The parameters for `child` at `path`: none for an unset override, and otherwise at least one.
 * Throws if the value does not fit its type. A valid value that a URL cannot hold adds an issue to
 * `writing`.
 */
export function textsFor(child: Child, path: Readonly<Path>, writing: Writing): Written[] {
  const { type, value, parent } = child;
  const container = parent && { value: parent.value, depth: path.length - 1 };
  const context = { ...writing, path: [...path], issues: [], container };
  // A one-way transform's input is looked up by `parent.key`. `path` may have an alias there, or
  // `"0"` for 0.
  const named = parent ? { ...context, path: [...path.slice(0, -1), parent.key] } : context;
  const data = finish(context, write(type, value, named));
  const texts: Written[] = [];
  if (data === undefined) return texts;
  const reporting = { ...context, issues: writing.issues };
  collect(texts, marked(data, child, reporting), reporting);
  return texts;
}
