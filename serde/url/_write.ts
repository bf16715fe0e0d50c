// Makes the parameters to write: new ones from a value, and in an update the old ones that stay.
import { begin, type Context, fail, finish, type Path } from "../../core/_context.ts";
import type { Bare, Impl, Writing } from "../../core/_impl.ts";
import { isUntyped } from "../../core/_kinds.ts";
import { type Dict, isPlain } from "../../core/_objects.ts";
import { write } from "../../core/_walk.ts";
import { bare, barePresent, writtenStruct } from "../../core/_wrappers.ts";
import { entryTypeOf, itemTypesOf, startsWith, stepInto } from "../../derive/_paths.ts";
import type { Child } from "../../derive/_written.ts";
import { joinDotted } from "../_dotted.ts";
import { isFreeForm, parseJson, readFreeForm } from "../_typed_text.ts";
import { escapeValue, type Pair, type Parameter } from "./_input.ts";
import type { Param } from "./_params.ts";

/** The text of one parameter, and the path that its name spells. */
export interface Written {
  path: string[];
  text: string;
}

/** Whether a string reads back without JSON quotes: `true` does not, an untyped `662E41` does. */
function needsNoQuotes(text: string, type: Impl): boolean {
  const shape = bare(type);
  if ("inner" in shape) return text !== "null" && needsNoQuotes(text, shape.inner);
  if (parseJson(text) === undefined) return true;
  return isUntyped(shape) && readFreeForm(text, type, begin("read")) === text;
}

/** The text of a single parameter, or `undefined` for a list or an object that has entries. */
function textOf(data: unknown, type: Impl | undefined): string | undefined {
  const shape = type && barePresent(type);
  // A type that takes several kinds of data, such as a union, is written as JSON.
  if (shape && isFreeForm(shape) && !(shape.kind === "section" && isPlain(data))) {
    return typeof data === "string" && needsNoQuotes(data, type) ? data : JSON.stringify(data);
  }
  if (typeof data === "string") return escapeValue(data);
  if (typeof data !== "object" || !Object.keys(data ?? {}).length) return JSON.stringify(data);
}

/**
 * The type of the part of `data` under `key`. It is found from the written data and not from the
 * value, since a one-way transform may have made equal values of different inputs. There is none if
 * `shape` does not describe `data`, as for the bad input that a schema's `catch` has replaced.
 */
function typeUnder(shape: Bare, data: Dict, key: string): Impl | undefined {
  if (Array.isArray(data)) return itemTypesOf(shape, +key)[0];
  if (shape.kind !== "enum") {
    return stepInto(shape, key)?.type ?? entryTypeOf(writtenStruct(shape) ?? shape, key);
  }
  const spelling = shape.external ? key : data[shape.tag] as string;
  const variant = shape.variants.get(shape.names.values.get(spelling));
  return variant && typeUnder(bare(variant.form), data, key);
}

/** The text of each parameter for `data`, which `type` has written at the path of `context`. */
function textsIn(data: unknown, type: Impl | undefined, context: Context): [Path, string][] {
  const shape = type && barePresent(type);
  // The fallback of a schema's `catch` is written as invalid data, such as a number for a string. A
  // URL cannot do that, since any text is a valid string.
  if (shape?.kind === "string" && typeof data !== "string" && data !== null) {
    return fail(context, "no text would read back as this value") ?? [[context.path, "null"]];
  }
  const text = textOf(data, type);
  if (text !== undefined) return [[context.path, text]];
  const repeatsName = Array.isArray(data) && data.every((item) => typeof item !== "object");
  return Object.entries(data as Dict).flatMap(([key, child]) => {
    const inside = { ...context, path: [...context.path, Array.isArray(data) ? +key : key] };
    const texts = textsIn(child, shape && typeUnder(shape, data as Dict, key), inside);
    return repeatsName ? [[context.path, texts[0][1]]] : texts;
  });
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
  if (data === undefined) return [];
  const reporting = { ...context, issues: writing.issues };
  return textsIn(data, type, reporting).map(([path, text]) => {
    // `URLSearchParams` would silently turn a lone surrogate into U+FFFD.
    if (/\p{Cs}/u.test(`${path} ${text}`)) {
      fail({ ...reporting, path }, "a URL cannot hold a lone surrogate");
    }
    return { path: path.map(String), text };
  });
}

/** One parameter of the updated query. Its name and position are decided by `inOrder`. */
export interface Draft extends Written {
  /**
   * `written` is new or changed, and `kept` is an unchanged setting. `undeclared` is an unknown
   * key: the value does not show it, but it makes the object around it exist. `skipped` is blank or
   * bad, and has no effect on a read.
   */
  role: "written" | "kept" | "undeclared" | "skipped";
  /** The old parameter whose position this one takes, and its name if the path is the same. */
  from?: Pair;
  /** Do not reuse the old name: the index that `rows[][k]` means depends on the rows before it. */
  isRespelt?: boolean;
  fault?: string;
}

export function draftOf(pair: Pair, role: Draft["role"], path = pair.path): Draft {
  return { path, text: pair.text, fault: pair.fault, role, from: pair };
}

/** The old parameters of `param`, moved to `path`. All but the blank and bad ones get `role`. */
export function draftsOf(param: Param, path: string[], role: Draft["role"]): Draft[] {
  return [
    ...param.values.map((pair) => draftOf(pair, role, path)),
    ...param.skipped.map((pair) => draftOf(pair, "skipped", path)),
    ...[...param.children].flatMap(([key, child]) => draftsOf(child, [...path, key], role)),
  ];
}

/** New parameters for `texts`, positioned where the first of the `replaced` pairs was. */
export function inPlaceOf(replaced: readonly Pair[], texts: Written[]): Draft[] {
  const [from] = replaced.toSorted((a, b) => a.index - b.index);
  return texts.map((text) => ({ ...text, role: "written", from }));
}

function nameOf({ path, from, isRespelt }: Draft): string {
  const isSame = from && !isRespelt && from.path.length === path.length &&
    startsWith(path, from.path);
  return isSame ? from.name : joinDotted(path);
}

/** Names and sorts the parameters: old ones in their old order, and then the new ones. */
export function inOrder(drafts: Draft[]): Parameter[] {
  const olds = drafts.filter(({ from }) => from).sort((a, b) => a.from!.index - b.from!.index);
  return [...olds, ...drafts.filter(({ from }) => !from)]
    .map((draft) => ({ name: nameOf(draft), text: draft.text, fault: draft.fault }));
}
