import { abort, type Context, finish } from "../core/_context.ts";
import { firstArgument } from "../core/_definition.ts";
import { equal, equalPlain } from "../core/_equal.ts";
import { copyIssue, newIssue } from "../core/_issue.ts";
import { type Dict, get } from "../core/_objects.ts";
import { attempt } from "../core/_trial.ts";
import { write } from "../core/_walk.ts";
import type { Given, Type } from "../core/type.ts";
import { beginReading, beginWriting, finishReading } from "./_begin.ts";
import { readWithBigints } from "./_bigints.ts";
import { readBlank } from "./_blank.ts";
import { locatedError } from "./_issues.ts";
import type { ReadOptions, WriteOptions } from "./_options.ts";
import { positionOf } from "./_position.ts";

/** A format that converts plain data, such as `JSON` or a TOML library. */
export interface Format<Text> {
  /** Turns text into plain data. */
  parse(text: Text): unknown;
  /** Turns plain data into text. */
  stringify(data: never): Text;
}

/**
 * A format that converts values of one type, and skips their defaults.
 *
 * @example Annotate an exported format
 * ```ts
 * import assert from "node:assert/strict";
 * import { number, skipSerializingDefaults, type TypedFormat } from "@defaulted/defaulted";
 *
 * const format: TypedFormat<number> = skipSerializingDefaults(number(), JSON);
 *
 * assert.equal(format.parse("1"), 1);
 * ```
 */
export interface TypedFormat<T, Text = string> {
  /** Reads a whole value. */
  parse(text: Text, options?: ReadOptions): T;
  /** Writes what differs from the default. */
  stringify(value: Given<T>, options?: Pick<WriteOptions, "keepDefaults">): Text;
}

/**
 * Joins a type to any format that has `parse` and `stringify`.
 *
 * Formats drop what they cannot express (TOML has no `null`), so `stringify` reads its own text
 * back, and throws if that gives another value.
 *
 * @example With JSON
 * ```ts
 * import assert from "node:assert/strict";
 * import { defineStruct, skipSerializingDefaults } from "@defaulted/defaulted";
 *
 * const settings = skipSerializingDefaults(defineStruct({ theme: "dark", size: 12 }), JSON);
 *
 * assert.equal(settings.stringify({ theme: "dark", size: 14 }), '{"size":14}');
 * assert.deepEqual(settings.parse("{}"), { theme: "dark", size: 12 });
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function skipSerializingDefaults<T, Text = string>(
  type: Type<T>,
  format: Format<Text>,
): TypedFormat<T, Text> {
  const impl = firstArgument(type, "join a format");
  return {
    parse(text, options) {
      const context = beginReading("parse", options, { nonFinite: true });
      const { maxLength = 2 ** 26 } = options ?? {};
      if ((text as string)?.length > maxLength) {
        abort(context, `longer than maxLength (${maxLength})`, "limit");
      }
      const unmarked = typeof text === "string" ? text.replace(/^\ufeff/, "") as Text : text;
      const data = call(format, "parse", unmarked, context);
      // YAML parsers give null for a file with nothing but comments.
      const blank = data === undefined ||
        data === null && typeof unmarked === "string" && !unmarked.replace(/#.*|^---/gm, "").trim();
      const value = blank ? readBlank(impl, context) : readWithBigints(impl, data, context);
      return finishReading(context, value) as T;
    },
    stringify(value, options) {
      const context = beginWriting("stringify", options);
      const data = finish(context, write(impl, value, context));
      const text = call(format, "stringify", data, context) as Text;
      const back = call(format, "parse", text, context);
      if (!equalPlain(back, data)) {
        const { result, issues } = attempt(readWithBigints, impl, back, context);
        if (issues.length || !equal(impl, result, value)) {
          context.path = firstDifference(data, back);
          abort(context, "the format cannot hold this, and would read back another value");
        }
      }
      return text;
    },
  };
}

/** Calls the format. The message of what it throws is dropped: it may quote the text. */
function call<Text>(
  format: Format<Text>,
  name: keyof Format<Text>,
  input: unknown,
  { action }: Context,
): unknown {
  // Checked only here, since a program that never writes needs no `stringify`.
  if (typeof format?.[name] !== "function") {
    throw new TypeError(
      `Cannot ${action}: the format has no ${name}(); ` +
        "write skipSerializingDefaults(type, { parse, stringify })",
    );
  }
  try {
    return format[name](input as never);
  } catch (error) {
    const { name: thrown = "a value" } = Object(error);
    const what = name === "parse" ? "the text" : "the data, which may hold a null that it lacks";
    const message = `the format's ${name}() threw ${thrown} on ${what}`;
    const issue = newIssue(name === "parse" ? "syntax" : "invalid", [], message);
    throw locatedError(action, [copyIssue(issue, { ...positionOf(error, input) })]);
  }
}

function firstDifference(data: unknown, back: unknown): (string | number)[] {
  if (Object(data) !== data || Object(back) !== back) return [];
  for (const [key, child] of Object.entries(data as Dict)) {
    const other = get(back as Dict, key);
    if (equalPlain(other, child)) continue;
    return [Array.isArray(data) ? +key : key, ...firstDifference(child, other)];
  }
  return [];
}
