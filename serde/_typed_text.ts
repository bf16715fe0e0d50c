// Reads a piece of text by its declared type: a YAML scalar, a URL parameter or an environment
// variable. `1` is a number for `number()`, a string for `string()`, and may be `true` for a boolean.
import { begin, type Context, fail } from "../core/_context.ts";
import type { Bare, Impl, Of } from "../core/_impl.ts";
import { writtenAs } from "../core/_kinds.ts";
import { TOO_LARGE } from "../core/_scalar.ts";
import { tryTo } from "../core/_trial.ts";
import { write } from "../core/_walk.ts";
import { bare, layersOf } from "../core/_wrappers.ts";

/**
 * How a format spells scalars. For text that does not fit, each method returns other data, such as
 * the text itself, so that the type reports the mismatch.
 */
export interface Spelling {
  boolean(text: string, context: Context): unknown;
  /** Returns a bigint for an integer that a `number` might round. `fitInteger` then converts it. */
  number(text: string, context: Context): unknown;
  /** Reads text by its syntax alone, for a type that does not say which kind of scalar it takes. */
  untyped(text: string, context: Context): unknown;
}

/** Reads `text` as the kind of scalar that `type` takes, in the format's `spelling`. */
export function readText(text: string, type: Bare, spelling: Spelling, context: Context): unknown {
  // An enum's variant without fields may be written as its name alone.
  if (type.kind === "enum") return text;
  if (type.kind === "literal" && namesText(type, text)) return text;
  switch (writtenAs(type)) {
    case "text":
      return text;
    case "boolean":
      return spelling.boolean(text, context);
    case "number":
    case "name":
      return spelling.number(text, context);
    default:
      // A struct or a list gets here too, and then reports the kind of scalar that it was given.
      return spelling.untyped(text, context);
  }
}

/**
 * Whether to read `text` as a string for a choice of literals. `1` is a string for `["1", "2"]` and
 * for `["1", 2]`, and a number for `["1", 1]`.
 */
function namesText({ values }: Of<"literal">, text: string): boolean {
  if (values.has(text)) return !text.trim() || !values.has(Number(text));
  return [...values.keys()].every((spelling) => typeof spelling === "string");
}

/** `true`/`false`, `yes`/`no` and `on`/`off`, in any letter case. */
export function booleanWord(text: string): boolean | undefined {
  if (/^(true|yes|on)$/i.test(text)) return true;
  if (/^(false|no|off)$/i.test(text)) return false;
}

/** Converts an exactly parsed integer for `type`. Only `number()` accepts one that gets rounded. */
export function fitInteger(value: bigint, type: Bare, context: Context): unknown {
  if (type.kind === "bigint") return value;
  return type.kind === "number" ? Number(value) : fitIntegerStrictly(value, type, context);
}

/** As `fitInteger`, but never rounds. For a union's member, since another member may be exact. */
export function fitIntegerStrictly(value: bigint, type: Bare, context: Context): unknown {
  const near = Number(value);
  // Accept an unsafe integer such as 1e20 if the nearest `number` prints with the same digits.
  if (String(near) === String(value)) return near;
  if (type.kind === "bigint") return value;
  if (type.kind === "integer") return fail(context, `expected an integer, found ${TOO_LARGE}`);
  return fail(context, "this integer is too large to be exact; quote it, or declare a bigint()");
}

/** Reads a boolean in a URL or a variable: `1`, `0`, or a word such as `yes` or `off`. */
export function readBoolean(text: string): boolean | undefined {
  return text === "1" || text === "0" ? text === "1" : booleanWord(text);
}

function readNumber(text: string): number | undefined {
  const isDecimal = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text);
  return isDecimal && isFinite(+text) ? +text : undefined;
}

const SPELLING: Spelling = {
  boolean: (text) => readBoolean(text.trim()) ?? text,
  number: (text) => readNumber(text.trim()) ?? text,
  untyped: (text) => text,
};

/** Reads the text of a URL parameter or a variable as the kind of scalar that `type` takes. */
export function readScalar(text: string, type: Bare, context: Context): unknown {
  return type.kind === "bigint" ? text : readText(text, type, SPELLING, context);
}

/** Whether `type` takes several kinds of value, as `jsonValue()` does, and so is read as JSON. */
export function isFreeForm(type: Bare): boolean {
  if (type.kind !== "literal") return writtenAs(type) === "any";
  return new Set([...type.spellings.values()].map((spelling) => typeof spelling)).size > 1;
}

/** Parses JSON, and returns `undefined` if `text` is not valid. */
export function parseJson(text: string): unknown {
  return tryTo(() => JSON.parse(text));
}

/** Reports an integer in the JSON `text` that parsing has rounded. */
export function refuseRounded(text: string, context: Context): void {
  const withoutStrings = text.replace(/\\./g, "").replace(/"[^"]*"/g, "");
  const integers = withoutStrings.match(/(?<![\d.])\d{16,}(?![\d.e])/gi) ?? [];
  if (integers.some((digits) => String(Number(digits)) !== digits)) {
    fail(context, "an integer in its JSON is too large to be exact; quote it");
  }
}

/** The default of `type` if that is a fixed primitive, such as 80. Otherwise `undefined`. */
export function presetOf(type: Impl): unknown {
  return layersOf(type).find((layer) => layer.kind !== "lazy")!.preset;
}

/** Whether a schema's list of JSON types, such as `["string", "null"]`, allows `data`. */
function takes({ kinds }: Of<"choice">, data: unknown): boolean {
  const kind = data === null ? "null" : Array.isArray(data) ? "array" : typeof data;
  return kinds?.some((other) => kind === (other === "integer" ? "number" : other)) ?? true;
}

/** Whether numeric-looking `text` is a number, and not a string such as the version `1.10`. */
function meansNumber(text: string, wrapped: Impl): boolean {
  const type = bare(wrapped);
  // As a number, `1.10`, `662E41` or a long id would not come back as it was.
  const survives = String(Number(text)) === text;
  switch (type.kind) {
    case "plain":
    case "position":
    case "section":
      return survives || typeof presetOf(wrapped) === "number";
    case "custom":
      return survives || typeof write(type, type.default(), begin("write", {})) !== "string";
    case "choice": {
      const fallback = presetOf(wrapped) ?? type.default();
      return survives || typeof fallback === "number" || !takes(type, "");
    }
    // `string()` gets here only in a union, where a numeric member should get `3` first.
    case "string":
      return survives;
    case "literal":
      return survives || !type.values.has(text);
    default:
      return true;
  }
}

/** Reads `text` as JSON if it is valid JSON that suits `type`, and otherwise as a string. */
export function readFreeForm(text: string, type: Impl, context: Context): unknown {
  const data = parseJson(text);
  if (data === undefined) return text;
  const shape = bare(type);
  if (shape.kind === "choice" && !takes(shape, data) && takes(shape, text)) return text;
  if (typeof data !== "number") {
    refuseRounded(text, context);
    return data;
  }
  if (!meansNumber(text, type)) return text;
  return /^-?[1-9]\d*$/.test(text) ? fitIntegerStrictly(BigInt(text), shape, context) : data;
}
