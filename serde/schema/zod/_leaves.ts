// Imports the zod schemas that have no children, such as numbers, literals and coercions.
import { bytes } from "../../../alloc/bytes.ts";
import { date } from "../../../alloc/date.ts";
import { expected } from "../../../core/_context.ts";
import type { Impl, Literal, Reading } from "../../../core/_impl.ts";
import { plain } from "../../../core/_plain.ts";
import { scalar } from "../../../core/_scalar.ts";
import { integer } from "../../../core/integer.ts";
import { unionOf } from "../../../core/union.ts";
import { literals } from "../../../derive/_literals.ts";
import { choice, kindsOf } from "../_types.ts";
import { verified } from "../library/_converted.ts";
import { refined, untyped } from "../library/_refined.ts";
import { accepted, checksOf, defOf, type Importer, parse, variantOf, type Zod } from "./_schema.ts";
import { alters } from "./_transforms.ts";

/** `type`, limited to the values that `schema` accepts. That is checked even without `validate`. */
export function narrowed(type: Impl, schema: Zod): Impl {
  return verified(type, (input) => parse(schema, input));
}

export function numberOf(schema: Zod, { validate }: Importer): Impl {
  const checks = checksOf(schema);
  const isInteger = checks.some((check) => defOf(check).format?.includes("int"));
  if (isInteger && !checks.some(alters)) return integer() as Impl;
  // zod refuses `Infinity`. Like `max()`, that is enforced only with `validate`.
  return validate ? narrowed(scalar(0), variantOf(schema, { coerce: false })) : scalar(0);
}

/**
 * YAML passes a date its text, so a timestamp in milliseconds is a string of digits here, and is
 * made a number. Exactly four digits are a year, and stay a string.
 */
function asTime(data: unknown, { nodes, nonFinite }: Reading): unknown {
  const isTime = nodes?.strict && nonFinite && typeof data === "string" &&
    /^(?!\d{4}$)-?\d+(\.\d+)?$/.test(data);
  return isTime ? Number(data) : data;
}

/** `type`, which also reads whatever `schema` coerces. */
export function coerced(type: Impl, schema: Zod): Impl {
  if (!defOf(schema).coerce) return type;
  const coercion = variantOf(schema);
  const isDate = defOf(schema).type === "date";
  return refined(type, {
    decode(data, context) {
      const { result, issues } = untyped(isDate ? asTime(data, context) : data, context);
      const outcome = issues.length ? undefined : accepted(coercion, result);
      if (!outcome) return type.decode(data, context);
      return isDate ? outcome.value : type.decode(outcome.value, context);
    },
  });
}

/** A type without values, for a key that can only be missing. */
export function nothing(): Impl {
  const refuse: Impl["decode"] = (input, context) => expected(context, "nothing", input);
  return refined(plain(), { encode: refuse, decode: refuse });
}

function isName(value: unknown): value is Literal {
  return typeof value === "string" || Number.isFinite(value);
}

/** One of the values that `schema` lists. */
export function listed(schema: Zod): Impl {
  const values = [...schema._zod.values!].filter((value) => value !== undefined);
  if (!values.length) return nothing();
  if (values.every(isName)) return literals(new Map(values.map((x) => [x, x])), values[0]);
  const others = values.filter((value) => typeof value !== "bigint");
  const kinds = [...new Set(others.flatMap(kindsOf))];
  if (others.length === values.length && kinds.join() !== "boolean") {
    return choice({ kinds, values });
  }
  const [first] = values;
  const isUniform = values.every((value) => typeof value === typeof first);
  const type = isUniform
    ? scalar(first as boolean | bigint)
    : unionOf([choice({ kinds, values: others }), scalar(0n)]);
  return narrowed(type, variantOf(schema));
}

/** `z.custom()` and `z.instanceof()`. A file holds no instance of a class that has no type here. */
export function customOf(schema: Zod): Impl | undefined {
  const { Class } = schema._zod.bag;
  if (Class === Date) return date() as Impl;
  if (Class === Uint8Array) return bytes() as Impl;
  return Class ? undefined : narrowed(plain(), variantOf(schema));
}
