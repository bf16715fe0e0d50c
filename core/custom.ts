import { adopt, type Context, report } from "./_context.ts";
import { flawed, invalid, isSchema, isType } from "./_definition.ts";
import { equalPlain } from "./_equal.ts";
import type { Impl } from "./_impl.ts";
import { copyIssue, issuesThrown } from "./_issue.ts";
import { classOf } from "./_objects.ts";
import { plain } from "./_plain.ts";
import { refuseMisspelt } from "./_suggest.ts";
import { attempt } from "./_trial.ts";
import { read } from "./_walk.ts";
import type { Type } from "./type.ts";

/** The behaviour of a {@linkcode custom} type. */
export interface CustomOptions<T, Data> {
  /** Makes a fresh default value. */
  default: () => T;
  /** Turns a value into JSON-safe data. Throw to refuse it. */
  encode: (value: T) => Data;
  /**
   * Turns data back into a value. The data is whatever the input held, so throw to refuse it. The
   * issues of a `DefaultedError` are shown. Any other error may quote the data, and is the `cause`.
   */
  decode: (data: Data) => T;
  /** Equality by content. Without it, what `encode` returns is compared. */
  equals?: (a: T, b: T) => boolean;
}

/**
 * A type for a value that you convert yourself: a `URL`, a Temporal object, a class.
 *
 * @example A URL
 * ```ts
 * import assert from "node:assert/strict";
 * import { custom, defineStruct, toJson } from "@defaulted/defaulted";
 *
 * const url = custom({
 *   default: () => new URL("https://example.com/"),
 *   encode: (value) => value.href,
 *   decode: (href) => new URL(href),
 * });
 * const Site = defineStruct({ home: url });
 *
 * assert.equal(toJson(Site, { home: new URL("https://example.com/") }), "{}");
 * ```
 *
 * @__NO_SIDE_EFFECTS__
 */
export function custom<T, Data = unknown>(options: CustomOptions<T, Data>): Type<T> {
  const isOptions = Object(options) === options && !isType(options) && !isSchema(options);
  if (!isOptions || arguments.length === 2 && arguments[1] !== undefined) {
    invalid("custom() takes one object; write custom({ default: () => value, encode, decode })");
  }
  refuseMisspelt("define a type", options, ["default", "encode", "decode", "equals"]);
  for (const name of ["default", "encode", "decode", "equals"] as const) {
    if (typeof options[name] !== "function" && (name !== "equals" || options.equals)) {
      return flawed(`custom() needs a function as "${name}"`) as Type<T>;
    }
  }
  const { default: create, encode, decode, equals } = options as CustomOptions<unknown, unknown>;
  const data = plain();

  function isEqual(a: unknown, b: unknown): boolean {
    try {
      return equals ? equals(a, b) : equalPlain(encode(a), encode(b));
    } catch {
      // The callback threw, so `a` is not a value of this type. Writing `a` will report that.
      return false;
    }
  }

  const type: Impl = {
    kind: "custom",
    data,
    default: () => create(),
    isDefaulted: (value) => isEqual(value, create()),
    equals: isEqual,
    encode: (value, context) => guard("encode", encode, value, context, data.encode),
    decode(input, context) {
      const { result, issues } = attempt(read, data, input, context);
      adopt(context, issues);
      if (!issues.length) return guard("decode", decode, result, context, (x) => x);
    },
  };
  return type as Type<T>;
}

/** Gives `call(input)` to `then`. If `call`, the user's callback `name`, throws, that is an issue. */
function guard(
  name: string,
  call: (input: unknown) => unknown,
  input: unknown,
  context: Context,
  then: (result: unknown, context: Context) => unknown,
): unknown {
  let result;
  try {
    result = call(input);
  } catch (error) {
    const kind = classOf(input).toLowerCase();
    const describe = (thrown: string): string =>
      `the custom type's ${name}() refused this ${kind} by throwing ${thrown}`;
    const issues = issuesThrown(error, describe);
    return report(context, issues.map((issue) => copyIssue(issue, {}, { cause: error })));
  }
  return then(result, context);
}
