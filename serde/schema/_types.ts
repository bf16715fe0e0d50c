import { expected, fail } from "../../core/_context.ts";
import { equal, equalPlain } from "../../core/_equal.ts";
import type { Impl, Struct, Writing } from "../../core/_impl.ts";
import { type Dict, get, isPlain, put, same } from "../../core/_objects.ts";
import { plain } from "../../core/_plain.ts";
import { presetTo } from "../../core/_scalar.ts";
import { at, type Step, write, writeOrOmit } from "../../core/_walk.ts";
import { writtenStruct } from "../../core/_wrappers.ts";
import { integer } from "../../core/integer.ts";
import { whole } from "../../derive/_default.ts";
import { MISSING } from "../../derive/_struct.ts";
import { refined } from "./library/_refined.ts";

/** What a schema allows at a place where that is more than one kind of value. */
export interface Choices {
  /** JSON Schema's names of the kinds, if it limits them. */
  kinds?: string[];
  values?: unknown[];
  object?: Impl;
  array?: Impl;
}

export function kindsOf(value: unknown): string[] {
  if (Number.isInteger(value)) return ["integer", "number"];
  return [value === null ? "null" : Array.isArray(value) ? "array" : typeof value];
}

/** People expect a section to get the defaults of its keys, but no library does that unasked. */
export function missingSection(emptyDefault: string): string {
  return `${MISSING}; to fill in this section's defaults, declare it with ${emptyDefault}`;
}

/** Up to this many digits, a number is as it was written. With more, a parser may have rounded it. */
const EXACT_DIGITS = 15;

/** JSON Schema's `integer`, which unlike `integer()` may be as large as `1e18`. */
export function wholeNumber(): Impl {
  const safe = integer() as Impl;
  const check: Impl["encode"] = (value, context) =>
    Number.isInteger(value) && Number((value as number).toPrecision(EXACT_DIGITS)) === value
      ? value
      : safe.encode(value, context);
  return { ...safe, encode: check, decode: check };
}

/** A value of one of several kinds, told apart by what it is. */
export function choice({ kinds, values, object, array }: Choices): Impl {
  const anything = plain();
  const typeOf = (value: unknown): Impl =>
    (Array.isArray(value) ? array : isPlain(value) ? object : undefined) ?? anything;
  const convert = (method: "encode" | "decode"): Impl["encode"] => (input, context) => {
    if (kinds && !kindsOf(input).some((kind) => kinds.includes(kind))) {
      return expected(context, `a value of type ${kinds.join(" or ")}`, input);
    }
    const result = typeOf(input)[method](input, context);
    const value = method === "encode" ? input : result;
    return values && !values.some((allowed) => equalPlain(value, allowed))
      ? fail(context, `expected one of ${values.map((x) => JSON.stringify(x)).join(", ")}`)
      : result;
  };
  const zeros: Dict = { string: "", number: 0, integer: 0, boolean: false };
  function initial(): unknown {
    if (values?.length) return structuredClone(values[0]);
    if (object && writtenStruct(object)?.fields.length && (kinds?.includes("object") ?? true)) {
      return object.default();
    }
    if (!kinds || kinds.includes("null")) return null;
    return kinds[0] === "array" ? [] : zeros[kinds[0]] ?? object?.default() ?? null;
  }
  return {
    kind: "choice",
    kinds,
    pick: typeOf,
    default: initial,
    isDefaulted: (value) => equal(typeOf(value), value, initial()),
    equals: (a, b) => equal(typeOf(b), a, b),
    encode: convert("encode"),
    decode: convert("decode"),
  };
}

/** A struct that writes some keys, default or not, whenever it writes others that need them. */
export function withNeeds(struct: Struct): Impl {
  const encodeBy = (step: Step<Writing>) => (value: unknown, context: Writing): unknown => {
    const data = step(struct, value, context) as Dict | undefined;
    const written = new Set(Object.keys(data ?? {}));
    for (const other of written) {
      for (const { key, type, neededBy } of struct.fields) {
        if (!neededBy?.includes(other) || written.has(key)) continue;
        const child = get(value as Dict, key);
        put(
          data!,
          key,
          at(key, write, type, child === undefined ? type.default() : child, context),
        );
        written.add(key);
      }
    }
    return data;
  };
  return refined(struct, {
    rebase: (value, cascade) => cascade(struct, value),
    encode: encodeBy(write),
    encodeOrOmit: encodeBy(writeOrOmit),
  });
}

/**
 * `type`, which refuses to spell out `initial`, a default such as `Infinity`: the schema's library
 * refuses the string "Infinity". That string is still read, since releases have stored it.
 */
export function refusingDefault(type: Impl, initial: number): Impl {
  // An edit reads its text and then writes the whole value, under one action. A text that has the
  // string already must not make an edit of another key fail.
  const editsThatHaveIt = new Set<string>();
  return refined(type, {
    decode(data, context) {
      if (data === String(initial)) editsThatHaveIt.add(context.action);
      return type.decode(data, context);
    },
    encodeOrOmit: undefined,
    encode: (value, context) =>
      same(value, initial) && !context.nonFinite && !editsThatHaveIt.has(context.action)
        ? fail(context, `the schema has ${initial} only as the default of a missing key; unset it`)
        : write(type, value, context),
  });
}

/** `type` with an infinity as its default, which no schema takes as text, and so is always left out. */
export function withUnwrittenDefault(type: Impl, value: number): Impl {
  return whole(refusingDefault(type, value), {
    ...presetTo(value),
    encodeOrOmit: (other, context) => same(other, value) ? undefined : write(type, other, context),
  });
}
