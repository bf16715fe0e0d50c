// Schemas of each library that have the keyword `defaulted` somewhere, with data for them.
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { type as ark } from "arktype";
import * as Effect from "effect/Effect";
import * as S from "effect/Schema";
import * as SchemaTransformation from "effect/SchemaTransformation";
import * as v from "valibot";
import * as z from "zod";
import * as mini from "zod/mini";
import { fromJsonSchema, fromStandardSchema } from "@defaulted/defaulted/schema";

const same = (x) => x;
const inList = (x) => [x];
const inObject = (x) => ({ a: x });

/** For each way of wrapping a schema, the data of the wrapper, where that is not the same. */
const DATA = {
  "an object": inObject,
  "a list": inList,
  "a record": inObject,
  "the other keys": inObject,
  "a pattern of keys": inObject,
  "a condition": inObject,
  "a tuple": inList,
  "the rest of a tuple": (x) => [1, x],
  "a set": inList,
  "a map": inObject,
  "a variant": (x) => ({ type: "b", a: x }),
  "a union of objects": inObject,
  "an intersection's left": inObject,
  "an intersection's right": inObject,
  "a key of both sides": inObject,
  "a key after a pipe": inObject,
  "a recursion": (x) => ({ kids: [{ kids: [], a: x }] }),
};

let ids = 0;
const jsonObject = (properties, more) => ({ type: "object", properties, ...more });
const jsonVariant = (name, a) =>
  jsonObject({ type: { const: name }, a }, { required: ["type", "a"] });

const jsonSchema = {
  load: fromJsonSchema,
  string: () => ({ type: "string" }),
  object: (properties) => jsonObject(properties),
  annotate: (x, keywords) => ({ ...x, ...keywords }),
  withDefault: (x, data) => ({ ...x, default: data }),
  wrappers: {
    "nullable": (x) => ({ anyOf: [x, { type: "null" }] }),
    "a union": (x) => ({ oneOf: [{ type: "number" }, x] }),
    "allOf": (x) => ({ allOf: [{ title: "A" }, x] }),
    "a $ref": (x) => {
      const name = `a${ids++}`;
      return { $ref: `#${name}`, $defs: { [name]: { $anchor: name, allOf: [x] } } };
    },
    "a list": (x) => ({ type: "array", items: x }),
    "a record": (x) => ({ type: "object", additionalProperties: x }),
    "a pattern of keys": (x) => ({ type: "object", patternProperties: { "^a": x } }),
    "a condition": (x) => ({ type: "object", if: {}, then: { properties: { a: x } } }),
    "a tuple": (x) => ({ type: "array", prefixItems: [x] }),
    "the rest of a tuple": (x) => ({ type: "array", prefixItems: [{}], items: x }),
    "a variant": (x) => ({ oneOf: [jsonVariant("a", {}), jsonVariant("b", x)] }),
    "a key of both sides": (x) => ({ allOf: [jsonObject({ a: {} }), jsonObject({ a: x })] }),
    "a recursion": (x) => {
      const name = `a${ids++}`;
      const kids = { type: "array", items: { $ref: `#${name}` } };
      return jsonObject({ kids, a: x }, { $anchor: name });
    },
  },
};

const zodWith = (z) => ({
  load: fromStandardSchema,
  string: () => z.string(),
  object: (shape) => z.object(shape),
  annotate: (x, keywords) => z === mini ? x.check(z.meta(keywords)) : x.meta(keywords),
  withDefault: (x, data) => z.prefault(x, data),
  wrappers: {
    "optional": (x) => z.optional(x),
    "nullable": (x) => z.nullable(x),
    "a plain default": (x, data) => z._default(x, data),
    "readonly": (x) => z.readonly(x),
    "lazy": (x) => z.lazy(() => x),
    "a refinement": (x) => x.check(z.refine(() => true)),
    "a fallback": (x, data) => z.catch(x, data),
    "a transform": (x) => z.pipe(x, z.transform(same)),
    "a preprocess": (x) => z.pipe(z.transform(same), x),
    "a pipe's output": (x) => z.pipe(z.any(), x),
    "a codec": (x) => z.codec(x, z.any(), { decode: same, encode: same }),
    "a codec's output": (x) => z.codec(z.any(), x, { decode: same, encode: same }),
    "a key after a pipe": (x) => z.pipe(z.object({ a: z.any() }), z.object({ a: x })),
    "a union": (x) => z.union([z.number(), x]),
    "a nested union": (x) => z.union([z.number(), z.union([z.boolean(), x])]),
    "a list": (x) => z.array(x),
    "a record": (x) => z.record(z.string(), x),
    "a pattern of keys": (x) => z.looseRecord(z.string().check(z.regex(/^a/)), x),
    "the other keys": (x) => z.object({}).clone({ type: "object", shape: {}, catchall: x }),
    "a tuple": (x) => z.tuple([x]),
    "the rest of a tuple": (x) => z.tuple([z.number()], x),
    "a set": (x) => z.set(x),
    "a map": (x) => z.map(z.string(), x),
    "a variant": (x) =>
      z.discriminatedUnion("type", [
        z.object({ type: z.literal("a"), a: z.number() }),
        z.object({ type: z.literal("b"), a: x }),
      ]),
    "a union of objects": (x) => z.union([z.object({ b: z.number() }), z.object({ a: x })]),
    "a side": (x) => z.intersection(z.unknown(), x),
    "an intersection's left": (x) => z.intersection(z.object({ a: x }), z.object({})),
    "an intersection's right": (x) =>
      z.intersection(z.record(z.string(), z.any()), z.object({ a: x })),
    "a key of both sides": (x) => z.intersection(z.object({ a: z.any() }), z.object({ a: x })),
    "a recursion": (x) => {
      const tree = z.object({ kids: z.array(z.lazy(() => tree)), a: z.optional(x) });
      return tree;
    },
  },
});

const valibot = {
  load: (x, options) => fromStandardSchema(toStandardJsonSchema(x), options),
  string: () => v.string(),
  object: (entries) => v.object(entries),
  annotate: (x, keywords) => v.pipe(x, v.metadata(keywords)),
  withDefault: (x, data) => v.optional(x, data),
  wrappers: {
    "optional": (x) => v.optional(x),
    "nullable": (x) => v.nullable(x),
    "lazy": (x) => v.lazy(() => x),
    "a refinement": (x) => v.pipe(x, v.check(() => true)),
    "a fallback": (x, data) => v.fallback(x, data),
    "a transform": (x) => v.pipe(x, v.transform(same)),
    "a pipe's output": (x) => v.pipe(v.any(), v.transform(same), x),
    "a key after a pipe": (x) => v.pipe(v.object({ a: v.any() }), v.object({ a: x })),
    "a union": (x) => v.union([v.number(), x]),
    "a list": (x) => v.array(x),
    "a record": (x) => v.record(v.string(), x),
    "the other keys": (x) => v.objectWithRest({}, x),
    "a tuple": (x) => v.tuple([x]),
    "the rest of a tuple": (x) => v.tupleWithRest([v.number()], x),
    "a variant": (x) =>
      v.variant("type", [
        v.object({ type: v.literal("a"), a: v.number() }),
        v.object({ type: v.literal("b"), a: x }),
      ]),
    "a union of objects": (x) => v.union([v.object({ b: v.number() }), v.object({ a: x })]),
    "an intersection's left": (x) => v.intersect([v.object({ a: x }), v.object({})]),
    "a key of both sides": (x) => v.intersect([v.object({ a: v.any() }), v.object({ a: x })]),
    "a recursion": (x) => {
      const tree = v.object({ kids: v.array(v.lazy(() => tree)), a: v.optional(x) });
      return tree;
    },
  },
};

const arkType = {
  load: fromStandardSchema,
  string: () => ark("string"),
  object: (definition) => ark(definition),
  annotate: (x, keywords) => x.configure(keywords),
  withDefault: (x, data) => x.default(typeof data === "object" ? () => data : data),
  wrappers: {
    "nullable": (x) => x.or("null"),
    "a refinement": (x) => x.narrow(() => true),
    "a transform": (x) => x.pipe(same),
    "a pipe's output": (x) => ark("unknown").pipe(same, x),
    "a union": (x) => ark("number").or(x),
    "a list": (x) => x.array(),
    "a record": (x) => ark({ "[string]": x }),
    "a tuple": (x) => ark([x]),
    "the rest of a tuple": (x) => ark(["number", "...", x.array()]),
    "a variant": (x) => ark({ type: "'a'", a: "number" }).or({ type: "'b'", a: x }),
    "an intersection's left": (x) => ark({ a: x }).and({ "b?": "number" }),
    "a key of both sides": (x) => ark({ a: "unknown" }).and({ a: x }),
    "a recursion": (x) => ark.module({ tree: { kids: "tree[]", "a?": x } }).tree,
  },
};

const unchanged = () => SchemaTransformation.transform({ decode: same, encode: same });

const effect = {
  load: (x, options) =>
    fromStandardSchema(S.toStandardJSONSchemaV1(S.toStandardSchemaV1(x)), options),
  string: () => S.String,
  object: (fields) => S.Struct(fields),
  annotate: (x, keywords) => x.annotate(keywords),
  withDefault: (x, data) => x.pipe(S.withDecodingDefaultKey(Effect.succeed(data))),
  wrappers: {
    "optional": (x) => S.optional(x),
    "nullable": (x) => S.NullOr(x),
    "lazy": (x) => S.suspend(() => x),
    "a refinement": (x) => x.check(S.makeFilter(() => true)),
    "a transform": (x) => x.pipe(S.decodeTo(S.Unknown, unchanged())),
    "a pipe's output": (x) => S.Unknown.pipe(S.decodeTo(x, unchanged())),
    "a union": (x) => S.Union([S.Finite, x]),
    "a list": (x) => S.Array(x),
    "a record": (x) => S.Record(S.String, x),
    "a tuple": (x) => S.Tuple([x]),
    "the rest of a tuple": (x) => S.TupleWithRest(S.Tuple([S.Finite]), [x]),
    "a variant": (x) =>
      S.Union([
        S.Struct({ type: S.Literal("a"), a: S.Finite }),
        S.Struct({ type: S.Literal("b"), a: x }),
      ]),
    "a union of objects": (x) => S.Union([S.Struct({ b: S.Finite }), S.Struct({ a: x })]),
    "a recursion": (x) => {
      const tree = S.Struct({ kids: S.Array(S.suspend(() => tree)), a: S.optionalKey(x) });
      return tree;
    },
  },
};

export const LIBRARIES = {
  "JSON Schema": jsonSchema,
  "zod": zodWith(z),
  "zod/mini": zodWith(mini),
  "Valibot": valibot,
  "ArkType": arkType,
  "Effect": effect,
};

for (const library of Object.values(LIBRARIES)) {
  library.wrappers["an object"] = (x) => library.object({ a: x });
}

/** The data of a string `text` inside the wrappers `names`, innermost first. */
export function dataIn(names, text) {
  return names.reduce((data, name) => (DATA[name] ?? same)(data), text);
}

/**
 * A string's schema inside the wrappers `names`, innermost first. `keywords` are put on after
 * `depth` of them. A default or a fallback has the text "secret-default".
 */
export function wrapped(library, names, depth, keywords) {
  const at = (level, x) => level === depth ? library.annotate(x, keywords) : x;
  return names.reduce(
    (x, name, level) =>
      at(level + 1, library.wrappers[name](x, dataIn(names.slice(0, level), "secret-default"))),
    at(0, library.string()),
  );
}
