// Random types around a transform that drops a password, and documents for them. Each password is
// a marker that no other input has, so a written text shows whose inputs it holds.
import { toStandardJsonSchema } from "@valibot/to-json-schema";
import * as fc from "fast-check";
import * as v from "valibot";
import * as z from "zod";
import * as own from "@defaulted/defaulted";
import { fromStandardSchema } from "@defaulted/defaulted/schema";

/** The markers in a text, or in data, in order. */
export function markersIn(written) {
  return JSON.stringify(written).match(/pw[A-Z]\d+x/g) ?? [];
}

/** It refuses a host alone, which would otherwise be written as it is, with no need of an input. */
export function hostOf(url) {
  if (!url.includes("@")) throw new RangeError("no password");
  return url.slice(url.indexOf("@") + 1);
}

const codeOf = (url) => hostOf(url).charCodeAt(0);
const valibotHost = () => v.pipe(v.string(), v.transform(codeOf));

const ZOD_LEAVES = [
  () => z.string().transform(hostOf),
  () => z.string().transform((url) => ({ host: hostOf(url), ports: [1] })),
  () => z.string().transform(codeOf).transform((code) => -code),
  () => z.union([z.boolean(), z.string().transform(codeOf)]),
];

const NATIVE = {
  leaves: [
    ...ZOD_LEAVES.map((leaf) => () => fromStandardSchema(leaf())),
    () => fromStandardSchema(toStandardJsonSchema(valibotHost())),
  ],
  object: (a, b) => own.defineStruct({ name: "", a: required(a), b: required(b) }),
  array: own.array,
  record: own.record,
  tuple: (a) => own.tuple([a, a]),
  map: (a) => own.map(own.string(), a),
  flattened: (a) =>
    own.defineStruct({ part: own.field(own.defineStruct({ a: required(a) }), { flatten: true }) }),
  adjacent: (a) =>
    own.defineEnum({ Off: {}, On: { a: required(a) } }, { default: "Off", content: "with" }),
  external: (a) => own.defineEnum({ Off: {}, On: required(a) }, { default: "Off", external: true }),
  root: (a, b) => own.defineStruct({ port: 80, a: own.optional(a), b: own.optional(b) }),
};

function required(type) {
  return own.field(type, { required: true });
}

const ZOD = {
  leaves: ZOD_LEAVES,
  object: (a, b) => z.object({ name: z.string(), a, b }),
  array: z.array,
  record: (a) => z.record(z.string(), a),
  tuple: (a) => z.tuple([a, a]),
  root: (a, b) =>
    fromStandardSchema(
      z.object({ port: z.number().default(80), a: a.optional(), b: b.optional() }),
    ),
};

const VALIBOT = {
  leaves: [valibotHost],
  object: (a, b) => v.object({ name: v.string(), a, b }),
  array: v.array,
  record: (a) => v.record(v.string(), a),
  root: (a, b) =>
    fromStandardSchema(toStandardJsonSchema(
      v.object({ port: v.optional(v.number(), 80), a: v.optional(a), b: v.optional(b) }),
    )),
};

/** The data of each kind of container, given a function that makes that of its child. */
const DATA = {
  object: (child, next) => ({ name: `n${next(1e6)}`, a: child(), b: child() }),
  array: (child, next) => Array.from({ length: 1 + next(3) }, child),
  record: (child) => ({ x: child(), y: child() }),
  tuple: (child) => [child(), child()],
  map: (child) => ({ x: child(), y: child() }),
  flattened: (child) => ({ a: child() }),
  adjacent: (child) => ({ type: "On", with: { a: child() } }),
  external: (child) => ({ On: child() }),
};

function subjectOf(library, leaf, nesting, seed) {
  const kinds = nesting.filter((kind) => library[kind]);
  const inner = kinds.reduceRight(
    (child, kind) => kind === "object" ? library.object(child, child) : library[kind](child),
    library.leaves[leaf % library.leaves.length](),
  );
  let state = seed;
  const next = (below) => (state = state * 48271 % 2147483647) % below;

  /** A document whose markers have that `letter`. There are two hosts, so values often repeat. */
  function document(letter) {
    let serial = 0;
    const url = () => `pg://pw${letter}${serial++}x@${"hg"[next(2)]}`;
    const make = kinds.reduceRight((child, kind) => () => DATA[kind](child, next), url);
    return { a: make(), b: make() };
  }
  return { type: library.root(inner, inner), document, toString: () => `${kinds} of leaf ${leaf}` };
}

/** `{ type, document(letter) }`. The type is a struct with a `port`, and the hosts in `a` and `b`. */
export const hostSubjects = fc.tuple(
  fc.constantFrom("native", "zod", "Valibot"),
  fc.nat(20),
  fc.array(fc.constantFrom(...Object.keys(DATA)), { maxLength: 3 }),
  fc.integer({ min: 1, max: 2 ** 30 }),
).map(([name, ...rest]) => {
  const subject = subjectOf({ native: NATIVE, zod: ZOD, Valibot: VALIBOT }[name], ...rest);
  return { ...subject, [fc.toStringMethod]: () => `${name} ${subject} ${rest[2]}` };
});
