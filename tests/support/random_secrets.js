// Random types with secrets in them, whose every string tells where it came from.
//
// A subject has `type`, `source`, and `make(origin, isInSecret)`, which returns a value. A string
// in a secret is "secret-<origin>-<n>", and any other is "open-<origin>-<n>". A default's origin is
// "default".
import * as fc from "fast-check";
import * as d from "@defaulted/defaulted";

let count = 0;

function marker(origin, isInSecret) {
  return `${isInSecret ? "secret" : "open"}-${origin}-${count++}`;
}

export function markersIn(written, pattern) {
  const text = typeof written === "string" ? written : JSON.stringify(written);
  return text.match(new RegExp(`${pattern}-\\d+`, "g")) ?? [];
}

/** A step makes a subject from the one inside it. `mark` gives a new string for a default. */
const STEPS = {
  optional: ({ type, make, isMaybe }) => ({
    type: isMaybe ? type : d.optional(type),
    make,
    isMaybe: true,
  }),
  lazy: (inner) => ({ ...inner, type: d.lazy(() => inner.type) }),
  compile: (inner) => ({ ...inner, type: d.compile(inner.type) }),
  check: (inner) => ({ ...inner, type: d.field(inner.type, { check() {} }) }),
  "secret: false": (inner) => ({ ...inner, type: d.field(inner.type, { secret: false }) }),
  default: (inner, isInSecret) => ({
    ...inner,
    type: d.field(inner.type, { default: inner.make("default", isInSecret) }),
  }),
  "cascade: false": (inner, isInSecret) => ({
    ...inner,
    type: d.field(inner.type, { default: inner.make("default", isInSecret), cascade: false }),
  }),
  array: ({ type, make }) => ({ type: d.array(type), make: (...at) => [make(...at), make(...at)] }),
  set: ({ type, make }) => ({ type: d.set(type), make: (...at) => new Set([make(...at)]) }),
  tuple: ({ type, make }) => ({
    type: d.tuple([d.string(), type]),
    make: (...at) => [marker(...at), make(...at)],
  }),
  record: ({ type, make }) => ({ type: d.record(type), make: (...at) => ({ k: make(...at) }) }),
  merge: ({ type, make, isMaybe }) => ({
    type: d.record(type, { merge: !isMaybe }),
    make: (...at) => ({ k: make(...at) }),
  }),
  map: ({ type, make }) => ({
    type: d.map(d.string(), type),
    make: (...at) => new Map([["k", make(...at)]]),
  }),
  pairs: ({ type, make }) => ({
    type: d.map(d.date(), type),
    make: (...at) => new Map([[new Date(0), make(...at)]]),
  }),
  union: (inner) => ({ ...inner, type: d.union([inner.type, d.boolean()]) }),
  "second member": (inner) => ({ ...inner, type: d.union([d.boolean(), inner.type]) }),
  struct: (inner, isInSecret) => structOf(inner, isInSecret, {}),
  renamed: (inner, isInSecret) => structOf(inner, isInSecret, { rename: "as", alias: ["was"] }),
  required: (inner, isInSecret) => structOf(inner, isInSecret, { required: true }),
  migrated(inner, isInSecret) {
    const { type, make } = structOf(inner, isInSecret, {});
    return { type: d.withMigrations(type, [{ from: "old", to: "it" }]), make };
  },
  flatten: (inner, isInSecret) => flattened(structOf(inner, isInSecret, {}), {}),
  "flattened record": (inner) => flattened(STEPS.record(inner), {}),
  ...Object.fromEntries(
    [{}, { content: "c" }, { external: true }].flatMap((form) => [
      [`variant ${JSON.stringify(form)}`, ({ type, make }) => ({
        type: d.defineEnum({ A: { it: "" }, B: { it: type } }, { default: "B", ...form }),
        make: (...at) => ({ type: "B", it: make(...at) }),
      })],
      [`newtype ${JSON.stringify(form)}`, ({ type, make }) => ({
        type: d.defineEnum({ A: {}, B: d.lazy(() => type) }, { default: "A", ...form }),
        make: (...at) => ({ type: "B", value: make(...at) }),
      })],
    ]),
  ),
};

function structOf({ type, make }, isInSecret, options) {
  return {
    type: d.defineStruct({ it: d.field(type, options), name: marker("default", isInSecret) }),
    make: (...at) => ({ it: make(...at), name: marker(...at) }),
  };
}

function flattened({ type, make }, options) {
  return {
    type: d.defineStruct({ part: d.field(type, { flatten: true, ...options }), beside: "" }),
    make: (origin, isInSecret) => ({
      part: make(origin, isInSecret || options.secret),
      beside: marker(origin, isInSecret),
    }),
  };
}

/** The ways to make what is inside secret. */
const MARKS = {
  secret: (inner) => ({
    ...inner,
    type: d.field(inner.type, { secret: true }),
    make: (origin) => inner.make(origin, true),
  }),
  "flattened secret": (inner) => flattened(structOf(inner, true, {}), { secret: true }),
  "flattened secret record": (inner) => flattened(STEPS.record(inner), { secret: true }),
};

function subjectOf([inside, mark, outside]) {
  const leaf = { type: d.field(marker("default", true), {}), make: marker };
  const secret = MARKS[mark](inside.reduce((inner, name) => STEPS[name](inner, true), leaf));
  const { type, make } = outside.reduce((inner, name) => STEPS[name](inner, false), secret);
  return {
    type: d.defineStruct({ setting: type, port: 0 }),
    make: (origin) => ({ setting: make(origin, false), port: 0 }),
    [fc.toStringMethod]: () => [...inside, mark, ...outside].join(" in "),
  };
}

const steps = (maxLength) => fc.array(fc.constantFrom(...Object.keys(STEPS)), { maxLength });

export const secretSubjects = fc.tuple(
  steps(2),
  fc.constantFrom("secret", ...Object.keys(MARKS)),
  steps(4),
).map(subjectOf);
