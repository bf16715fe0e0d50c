// Reading a piece of text by the type that is declared for it: a YAML scalar, a URL's parameter,
// an environment variable. The type decides what the text may be, and the format how that is spelt.
import { type Context, fail } from "../core/_context.ts";
import type { Bare, Of } from "../core/_impl.ts";
import { writtenAs } from "../core/_kinds.ts";
import { TOO_LARGE } from "../core/_scalar.ts";

/** How a format spells scalars. Each method returns what its type should refuse, if nothing fits. */
export interface Spelling {
  boolean(text: string, context: Context): unknown;
  /** An integer that a number might round comes as a bigint, for `fitInteger`. */
  number(text: string, context: Context): unknown;
  /** What the text looks like, where no type says what it is. */
  untyped(text: string, context: Context): unknown;
}

/** The data that `text` stands for, where `type` is declared. */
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
      // A type that takes no scalar will say what was found in its place.
      return spelling.untyped(text, context);
  }
}

/** Whether `text` is no number, for an enum: it has none, or has this text and not that number. */
function namesText({ values }: Of<"literal">, text: string): boolean {
  if (values.has(text)) return !text.trim() || !values.has(Number(text));
  return [...values.keys()].every((spelling) => typeof spelling === "string");
}

/** `true`/`false`, `yes`/`no` and `on`/`off`, in any letter case. */
export function booleanWord(text: string): boolean | undefined {
  if (/^(true|yes|on)$/i.test(text)) return true;
  if (/^(false|no|off)$/i.test(text)) return false;
}

/** Gives `type` an integer that was read exactly. It is never rounded, save for `number()`. */
export function fitInteger(value: bigint, type: Bare, context: Context): unknown {
  if (type.kind === "bigint") return value;
  return type.kind === "number" ? Number(value) : fitIntegerStrictly(value, type, context);
}

/** As `fitInteger`, but where the type is only one of those that the integer may be for. */
export function fitIntegerStrictly(value: bigint, type: Bare, context: Context): unknown {
  const near = Number(value);
  // A double that prints as these digits is what a writer meant by them.
  if (String(near) === String(value)) return near;
  if (type.kind === "bigint") return value;
  if (type.kind === "integer") return fail(context, `expected an integer, found ${TOO_LARGE}`);
  return fail(context, "this integer is too large to be exact; quote it, or declare a bigint()");
}
