// Random schemas of every library, with data that often breaks their refinements.
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type as ark } from "arktype";
import * as Effect from "effect/Effect";
import * as S from "effect/Schema";
import * as fc from "fast-check";
import * as v from "valibot";
import * as z from "zod";
import { mapValues } from "./random_values.js";

const TEXTS = ["", "a", " b ", "AB", "abc", "12", "no", "a@example.com", "https://example.com"];
const NUMBERS = [0, 1, 7, -3, 1.5];
const WHOLE = [0, 1, 7, -3];
const FREE = [null, true, 5, "x", [], [1], {}, { a: 1 }];
const isLong = (text) => text.length > 1;
const double = (number) => number * 2;

/**
 * Each library has `leaves`, which are a function that makes a schema and the data for it, and a
 * function for each way to combine schemas. `withDefault` and `optional` make a key of an `object`.
 */
const LIBRARIES = {
  zod: {
    leaves: [
      [() => z.string(), TEXTS],
      [() => z.string().min(2), TEXTS],
      [() => z.string().refine(isLong), TEXTS],
      [() => z.email(), TEXTS],
      [() => z.url(), TEXTS],
      [() => z.string().trim(), TEXTS],
      [() => z.string().min(2).toLowerCase(), TEXTS],
      [() => z.string().trim().min(2), TEXTS],
      [() => z.string().pipe(z.string().min(2)), TEXTS],
      [() => z.string().min(2).catch("caught"), TEXTS],
      [() => z.templateLiteral([z.number(), "px"]), ["1px", "a"]],
      [() => z.number(), [...NUMBERS, Infinity]],
      [() => z.number().max(2), NUMBERS],
      [() => z.coerce.number().positive(), NUMBERS],
      [() => z.int().min(1), WHOLE],
      [() => z.boolean(), [true, false]],
      [() => z.enum(["a", "12"]), ["a", "12"]],
      [() => z.unknown(), FREE],
    ],
    object: (keys) => z.object(keys),
    refined: (schema) => schema.refine((x) => !x.a),
    withDefault: (schema, value) => schema.default(value),
    optional: (schema) => schema.optional(),
    nullable: (schema) => schema.nullable(),
    list: (schema) => z.array(schema).min(1),
    record: (schema) => z.record(z.string(), schema),
    tuple: (items) => z.tuple(items),
    union: (members) => z.union(members),
    literal: (name) => z.literal(name),
  },
  Valibot: {
    leaves: [
      [() => v.string(), TEXTS],
      [() => v.pipe(v.string(), v.minLength(2)), TEXTS],
      [() => v.pipe(v.string(), v.check(isLong)), TEXTS],
      [() => v.pipe(v.string(), v.email()), TEXTS],
      [() => v.pipe(v.string(), v.trim()), TEXTS],
      [() => v.pipe(v.string(), v.minLength(2), v.toLowerCase()), TEXTS],
      [() => v.pipe(v.string(), v.trim(), v.minLength(2)), TEXTS],
      [() => v.pipe(v.string(), v.nonEmpty(), v.brand("Id")), TEXTS],
      [() => v.pipe(v.string(), v.minLength(2), v.string()), TEXTS],
      [() => v.fallback(v.pipe(v.string(), v.minLength(2)), "caught"), TEXTS],
      [() => v.number(), NUMBERS],
      [() => v.pipe(v.number(), v.maxValue(2)), NUMBERS],
      [() => v.pipe(v.number(), v.maxValue(2), v.transform(double)), NUMBERS],
      [() => v.pipe(v.number(), v.integer(), v.minValue(1)), WHOLE],
      [() => v.boolean(), [true, false]],
      [() => v.picklist(["a", "12"]), ["a", "12"]],
      [() => v.unknown(), FREE],
    ],
    object: (keys) => v.object(keys),
    refined: (schema) => v.pipe(schema, v.check((x) => !x.a)),
    withDefault: (schema, value) => v.optional(schema, value),
    optional: (schema) => v.optional(schema),
    nullable: (schema) => v.nullable(schema),
    list: (schema) => v.pipe(v.array(schema), v.minLength(1)),
    record: (schema) => v.record(v.string(), schema),
    tuple: (items) => v.tuple(items),
    union: (members) => v.union(members),
    literal: (name) => v.literal(name),
    finish: toStandardJsonSchema,
  },
  ArkType: {
    leaves: [
      [() => ark("string"), TEXTS],
      [() => ark("string >= 2"), TEXTS],
      [() => ark("string").narrow(isLong), TEXTS],
      [() => ark("string.email"), TEXTS],
      [() => ark("string.trim"), TEXTS],
      [() => ark("string >= 2").to("string.lower"), TEXTS],
      [() => ark("string.trim").to("string >= 2"), TEXTS],
      [() => ark("number"), NUMBERS],
      [() => ark("number <= 2"), NUMBERS],
      [() => ark("number.integer >= 1"), WHOLE],
      [() => ark("boolean"), [true, false]],
      [() => ark("'a' | '12'"), ["a", "12"]],
      [() => ark("unknown"), FREE],
    ],
    object: (keys) => ark(keys),
    refined: (schema) => schema.narrow((x) => !x.a),
    withDefault: (schema, value) => schema.default(() => structuredClone(value)),
    optional: (schema) => schema.optional(),
    nullable: (schema) => schema.or("null"),
    list: (schema) => schema.array().atLeastLength(1),
    record: (schema) => ark({ "[string]": schema }),
    tuple: (items) => ark(items),
    union: ([first, second]) => first.or(second),
    literal: (name) => ark.unit(name),
  },
  Effect: {
    leaves: [
      [() => S.String, TEXTS],
      [() => S.NonEmptyString, TEXTS],
      [() => S.String.check(S.makeFilter(isLong)), TEXTS],
      [() => S.Trim, TEXTS],
      [() => S.Trim.check(S.isMinLength(2)), TEXTS],
      [() => S.Number, NUMBERS],
      [() => S.Finite.check(S.isLessThan(2)), NUMBERS],
      [() => S.FiniteFromString, ["1", "2.0"]],
      [() => S.Int.check(S.isGreaterThan(0)), WHOLE],
      [() => S.Boolean, [true, false]],
      [() => S.Literals(["a", "12"]), ["a", "12"]],
      [() => S.Unknown, FREE],
    ],
    object: (keys) => S.Struct(keys),
    refined: (schema) => schema.check(S.makeFilter((x) => !x.a)),
    withDefault: (schema, value) => schema.pipe(S.withDecodingDefaultKey(Effect.succeed(value))),
    optional: (schema) => S.optionalKey(schema),
    nullable: (schema) => S.NullOr(schema),
    list: (schema) => S.Array(schema).check(S.isMinLength(1)),
    record: (schema) => S.Record(S.String, schema),
    tuple: (items) => S.Tuple(items),
    union: (members) => S.Union(members),
    literal: (name) => S.Literal(name),
    finish: (schema) => S.toStandardJSONSchemaV1(S.toStandardSchemaV1(schema)),
  },
  "JSON Schema": {
    leaves: [
      [() => ({ type: "string" }), TEXTS],
      [() => ({ type: "string", minLength: 2 }), TEXTS],
      [() => ({ type: ["string", "number"], pattern: "^a" }), [...TEXTS, ...NUMBERS]],
      [() => ({ type: "number", maximum: 2 }), NUMBERS],
      [() => ({ type: "integer", minimum: 1 }), WHOLE],
      [() => ({ type: "boolean" }), [true, false]],
      [() => ({ enum: ["a", "12", 1] }), ["a", "12", 1]],
      [() => ({}), FREE],
    ],
    object: (properties) => ({
      type: "object",
      properties,
      required: Object.keys(properties).filter((key) => !properties[key].$comment),
    }),
    refined: (schema) => ({ ...schema, dependentRequired: { a: ["b"] } }),
    withDefault: (schema, value) => ({ ...schema, default: value, $comment: "optional" }),
    optional: (schema) => ({ ...schema, $comment: "optional" }),
    nullable: (schema) => ({ anyOf: [schema, { type: "null" }] }),
    list: (items) => ({ type: "array", items, minItems: 1 }),
    record: (additionalProperties) => ({ type: "object", additionalProperties }),
    tuple: (prefixItems) => ({ type: "array", prefixItems }),
    union: (anyOf) => ({ anyOf }),
    literal: (name) => ({ const: name }),
  },
};

export const LIBRARY_NAMES = Object.keys(LIBRARIES);

/** A node has `code` that shows it, `make()` for its schema and `data()` for an input. */
function randomObject(library, pick) {
  const some = (make) => Array.from({ length: pick([0, 1, 2]) }, make);

  function wrapped(name, child, data, ...args) {
    const code = `${name}(${[child.code, ...args.map((x) => JSON.stringify(x))].join(", ")})`;
    return { code, make: () => library[name](child.make(), ...args), data };
  }

  function combined(name, children, data) {
    const code = `${name}([${children.map((child) => child.code).join(", ")}])`;
    return { code, make: () => library[name](children.map((child) => child.make())), data };
  }

  function key(child) {
    const orMissing = () => pick([child.data(), undefined]);
    return pick([
      child,
      wrapped("optional", child, orMissing),
      wrapped("withDefault", child, orMissing, child.data()),
    ]);
  }

  function object(depth, tag) {
    const names = ["a", "b", "c"].slice(0, pick([1, 2, 3]));
    const keys = Object.fromEntries(names.map((name) => [name, key(any(depth - 1))]));
    if (tag) keys.kind = { code: `"${tag}"`, make: () => library.literal(tag), data: () => tag };
    return {
      code: `{ ${Object.entries(keys).map(([name, { code }]) => `${name}: ${code}`).join(", ")} }`,
      make: () => library.object(mapValues(keys, (child) => child.make())),
      data: () => {
        const entries = Object.entries(mapValues(keys, (child) => child.data()));
        return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
      },
    };
  }

  function leaf() {
    const [make, inputs] = pick(library.leaves);
    return { code: String(make).slice(6), make, data: () => structuredClone(pick(inputs)) };
  }

  function any(depth) {
    if (!depth || pick([true, false])) return leaf();
    const [x, y] = [any(depth - 1), any(depth - 1)];
    const union = (members) => combined("union", members, () => pick(members).data());
    return pick([
      () => object(depth),
      (section = object(depth)) => wrapped("refined", section, section.data),
      () => wrapped("nullable", x, () => pick([x.data(), null])),
      () => wrapped("list", x, () => some(x.data)),
      () => wrapped("record", x, () => Object.fromEntries(some((_, i) => ["k" + i, x.data()]))),
      () => combined("tuple", [x, y], () => [x.data(), y.data()]),
      () => union([x, y]),
      () => union([object(depth, "x"), object(depth, "y")]),
    ])();
  }

  return object(3);
}

/**
 * An object schema of the library with that `name`, with `samples` of data. `make()` gives what
 * `fromStandardSchema` or `fromJsonSchema` takes, and throws if the library has no such schema.
 */
export function schemaCases(name) {
  const { finish = (schema) => schema, ...library } = LIBRARIES[name];
  return fc.noBias(fc.infiniteStream(fc.nat(9999))).map((numbers) => {
    const root = randomObject(library, (choices) => choices[numbers.next().value % choices.length]);
    const samples = Array.from({ length: 3 }, root.data);
    const show = () => `${root.code}\n${JSON.stringify(samples)}`;
    return { code: root.code, make: () => finish(root.make()), samples, [fc.toStringMethod]: show };
  });
}
