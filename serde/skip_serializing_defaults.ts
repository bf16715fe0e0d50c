// Joins a type to another library's `parse` and `stringify`.
import { abort, type Context, finish } from "../core/_context.ts";
import { firstArgument, refuseCall } from "../core/_definition.ts";
import { equal, equalPlain } from "../core/_equal.ts";
import type { Impl, NodeReader, Reading } from "../core/_impl.ts";
import { copyIssue, newIssue } from "../core/_issue.ts";
import { type Dict, get } from "../core/_objects.ts";
import { attempt } from "../core/_trial.ts";
import { read, write } from "../core/_walk.ts";
import { barePresent } from "../core/_wrappers.ts";
import type { Issue } from "../core/error.ts";
import type { Given, Type } from "../core/type.ts";
import { beginReading, beginWriting, finishReading, locatedError } from "./_begin.ts";
import { readBlank } from "./_blank.ts";
import type { ReadOptions, WriteOptions } from "./_options.ts";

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

/** Calls `parse` or `stringify`. A thrown error's message is dropped: it may quote a secret. */
function call<Text>(
  format: Format<Text>,
  name: keyof Format<Text>,
  input: unknown,
  { action }: Context,
): unknown {
  // Checked only here, since a program that never writes needs no `stringify`.
  if (typeof format?.[name] !== "function") {
    const advice = "write skipSerializingDefaults(type, { parse, stringify })";
    refuseCall(action, `the format has no ${name}(); ${advice}`);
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

/** Converts a bigint to a number, unless `type` may accept a bigint or digits would be lost. */
function narrow(data: unknown, type: Impl): unknown {
  if (typeof data !== "bigint") return data;
  const { kind } = barePresent(type);
  if (kind === "bigint" || kind === "union") return data;
  // `integer()` gets even a rounded number, since its own error for that suggests `bigint()`.
  return kind === "integer" || String(Number(data)) === String(data) ? Number(data) : data;
}

/** A union looks first for a member that takes the bigint as it is. */
const NARROWING: NodeReader = { open: narrow, strict: { open: (data) => data } };

/**
 * Reads data from a parser that may return every integer as a bigint. Most parsers do not, so the
 * data is first read unchanged: a compiled type cannot use its fast path with a `NodeReader`.
 */
function readWithBigints(type: Impl, data: unknown, context: Reading): unknown {
  const { result, issues } = attempt(read, type, data, context);
  return issues.length ? read(type, data, { ...context, nodes: NARROWING }) : result;
}

type Position = Pick<Issue, "line" | "column">;

const isCount = (value: unknown): value is number =>
  Number.isInteger(value) && value as number >= 0;

/** Converts a parser's line and column, which count from `first`, to count from 1. */
function countedFrom(first: 0 | 1, line: unknown, column: unknown): Position | undefined {
  if (!isCount(line) || !isCount(column)) return undefined;
  return { line: line + 1 - first, column: column + 1 - first };
}

function atOffset(text: unknown, offset: unknown): Position | undefined {
  if (typeof text !== "string" || !isCount(offset) || offset > text.length) return undefined;
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return { line: lines.length, column: lines.at(-1)!.length + 1 };
}

/** V8's `JSON.parse` gives the offset only in its message: "... in JSON at position 7". */
function offsetIn(message: unknown): number {
  return Number(/ JSON at position (\d+)( \(line \d+ column \d+\))?$/.exec(String(message))?.[1]);
}

/** The line and column of a syntax error from another library's parser, if the error has them. */
function positionOf(error: unknown, text: unknown): Position | undefined {
  // Copy only enumerable keys. On Bun, Safari and Firefox every error has a non-enumerable `line`
  // or `lineNumber`, which refers to the JavaScript source and not to `text`.
  const { line, column, col, lineNumber, columnNumber, linePos, mark, location, index } = {
    ...Object(error),
  };
  return countedFrom(1, line, column) ?? // smol-toml
    countedFrom(1, lineNumber, columnNumber) ?? // json5
    countedFrom(1, linePos?.[0]?.line, linePos?.[0]?.col) ?? // yaml
    countedFrom(1, location?.start?.line, location?.start?.column) ?? // toml, and Peggy's parsers
    countedFrom(0, mark?.line, mark?.column) ?? // js-yaml
    countedFrom(0, line, col) ?? // @iarna/toml
    atOffset(text, index) ?? // toml-eslint-parser, comment-json
    atOffset(text, offsetIn(Object(error).message));
}
