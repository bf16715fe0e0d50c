// Randomly built zod schemas, with data for them.
import * as fc from "fast-check";
import * as z from "zod";

/**
 * A node has a `schema`, and `code` that shows it. `data()` is a written form that it mostly takes,
 * and `revive(data)` is what zod has to be given for that: a `Date` for its text, and so on.
 */
const node = (code, schema, data, revive = (x) => x) => ({ code, schema, data, revive });

const TEXTS = ["", "a", " b ", "AB", "12", "true", "a,b", "https://example.com/ "];
const NUMBERS = [0, 1, 2, 7, -3, 1.5];
const DAYS = ["1970-01-01T00:00:00.000Z", "2001-02-03T04:05:06.000Z"];
const JUNK = [null, true, 5, "x", [], [1], {}, { a: 1 }];

const isObject = (x) => typeof x === "object" && x !== null && !Array.isArray(x);
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, x]) => [key, change(x, key)]));

/** Leaves whose input is plain data. */
const PLAIN = [
  [() => z.string(), TEXTS],
  [() => z.string().min(2), TEXTS],
  [() => z.string().trim(), TEXTS],
  [() => z.string().trim().toLowerCase().max(2), TEXTS],
  [() => z.url(), ["https://example.com/", " https://example.com/a "]],
  [() => z.email(), ["a@example.com", "a@example.com", "a"]],
  [() => z.iso.datetime(), DAYS],
  [() => z.templateLiteral([z.number(), "px"]), ["1px", "12px"]],
  [() => z.number(), NUMBERS],
  [() => z.number().max(2), NUMBERS],
  [() => z.int(), NUMBERS],
  [() => z.number().overwrite((n) => n * 2), NUMBERS],
  [() => z.boolean(), [true, false]],
  [() => z.null(), [null]],
  [() => z.unknown(), JUNK],
  [() => z.json(), JUNK],
  [() => z.enum(["a", "b", "12"]), ["a", "b", "12"]],
  [() => z.literal([1, 2]), [1, 2]],
  [() => z.literal(true), [true]],
  [() => z.literal(["a", 1, false, null]), ["a", 1, false, null]],
  [() => z.coerce.number(), [1, "12", "", true]],
  [() => z.coerce.string(), ["a", 1, true]],
  [() => z.coerce.boolean(), [true, false, "false", 0]],
  [() => z.coerce.date(), [...DAYS, 86400000]],
  [() => z.coerce.bigint(), ["12", 7]],
  [() => z.stringbool(), ["true", "no", "1"]],
  [() => z.string().transform((s) => s.split(",")), TEXTS],
  [() => z.string().transform((s) => s.length), TEXTS],
  [() => z.string().transform((s) => s || undefined), TEXTS],
  [() => z.string().transform((s) => s.trim()).pipe(z.string().min(1)), TEXTS],
  [() => z.string().pipe(z.coerce.number()), ["1", "12"]],
  [() => z.preprocess((x) => typeof x === "string" ? [x] : x, z.array(z.string())), ["a", ["b"]]],
  [() =>
    z.codec(z.iso.datetime(), z.date(), {
      decode: (text) => new Date(text),
      encode: (date) => date.toISOString(),
    }), DAYS],
];

/** Leaves that zod takes in another form than a file has. */
const REVIVED = [
  [() => z.date(), DAYS, (x) => DAYS.includes(x) ? new Date(x) : x],
  [() => z.bigint(), ["0", "12"], (x) => typeof x !== "object" && /^\d+$/.test(x) ? BigInt(x) : x],
];

/** `hasJunk()` tells whether the data that is being made may have values of the wrong kind. */
function builder(pick, hasJunk) {
  const times = (most, make) => Array.from({ length: pick([...Array(most + 1).keys()]) }, make);
  const oneIn = (count) => pick([...Array(count).keys()]) === count - 1;
  const dataOf = (child) => hasJunk() && oneIn(10) ? structuredClone(pick(JUNK)) : child.data();
  const eachItem = (revive) => (x) => Array.isArray(x) ? x.map(revive) : x;
  const eachValue = (revive) => (x) => isObject(x) ? mapValues(x, revive) : x;
  const entries = (keys, child) => Object.fromEntries(times(2, () => [pick(keys), dataOf(child)]));

  function leaf(isPlain) {
    const [make, samples, revive] = pick(isPlain ? PLAIN : [...PLAIN, ...REVIVED, ...REVIVED]);
    return node(String(make).slice(6), make(), () => structuredClone(pick(samples)), revive);
  }

  function object(next, keys = ["a", "b", "c"], maker = pick(OBJECTS), tag = {}) {
    const own = keys.slice(0, pick([1, 2, 3])).map((key) => [key, next()]);
    const children = { ...tag, ...Object.fromEntries(own) };
    const code = Object.entries(children).map(([key, child]) => `${key}: ${child.code}`);
    const data = () => ({
      ...oneIn(5) && { other: 1 },
      ...Object.fromEntries(
        Object.entries(children)
          .filter(([, child]) => !oneIn(child.schema.safeParse(undefined).success ? 2 : 20))
          .map(([key, child]) => [key, dataOf(child)]),
      ),
    });
    return node(
      `z.${maker}({ ${code.join(", ")} })`,
      z[maker](mapValues(children, (child) => child.schema)),
      data,
      eachValue((x, key) => children[key] ? children[key].revive(x) : x),
    );
  }

  const wrapped = (child, code, schema, data = child.data) =>
    node(child.code + code, schema, data, child.revive);

  const refined = (x) =>
    wrapped(x, ".refine(isNoSeven)", x.schema.refine((y) => y !== 7 && y?.a !== 7));
  const transformed = (x) =>
    wrapped(x, ".transform((held) => ({ held }))", x.schema.transform((held) => ({ held })));

  /** `child` with a value of its own for a missing key or a bad one. */
  function withValue(child, method) {
    const data = child.data();
    const parsed = parsedBy(child, data);
    if (!parsed || parsed.value === undefined) return child;
    const make = () => method === "prefault" ? child.revive(data) : parsedBy(child, data).value;
    const code = `.${method}(/* of */ ${JSON.stringify(data)})`;
    return wrapped(child, code, child.schema[method](oneIn(2) ? make : make()));
  }

  function holder(child, code, schema, data, revive) {
    return node(code.replace("#", () => child.code), schema, data, revive);
  }

  function tagged(next) {
    const variants = ["x", "y"].map((name) =>
      object(next, ["a", "b"], "object", {
        kind: node(`z.literal("${name}")`, z.literal(name), () => name),
      })
    );
    return node(
      `z.discriminatedUnion("kind", [${variants.map((x) => x.code).join(", ")}])`,
      z.discriminatedUnion("kind", variants.map((x) => x.schema)),
      () => pick(variants).data(),
      (data) => variants[+(data?.kind === "y")].revive(data),
    );
  }

  /** `next` makes a child, and `plain` one whose input is plain data. */
  const BRANCHES = [
    (next) => object(next),
    (next) => object(next),
    (next) => withValue(object(next), "default"),
    (next) => withValue(next(), "default"),
    (next) => withValue(next(), "default"),
    (next) => withValue(next(), "prefault"),
    (_, plain) => withValue(plain(), "catch"),
    (next, _, x = next()) => wrapped(x, ".optional()", x.schema.optional()),
    (next, _, x = next()) => wrapped(x, ".readonly()", x.schema.readonly()),
    (next, _, x = next()) =>
      wrapped(x, ".nullable()", x.schema.nullable(), () => oneIn(3) ? null : x.data()),
    (next) => refined(next()),
    (next) => transformed(next()),
    (next, _, x = next()) => holder(x, "z.lazy(() => #)", z.lazy(() => x.schema), x.data, x.revive),
    (next, _, x = next()) =>
      holder(
        x,
        "z.array(#)",
        z.array(x.schema),
        () => times(2, () => dataOf(x)),
        eachItem(x.revive),
      ),
    (next, _, x = next()) => {
      const [key, keys] = pick(KEYS);
      const code = `z.record(${String(key).slice(6)}, #)`;
      return holder(
        x,
        code,
        z.record(key(), x.schema),
        () => entries(keys, x),
        eachValue(x.revive),
      );
    },
    (next, _, x = next(), y = next()) =>
      node(
        `z.tuple([${x.code}, ${y.code}])`,
        z.tuple([x.schema, y.schema]),
        () => oneIn(5) ? [dataOf(x)] : [dataOf(x), dataOf(y)],
        eachItem((item, index) => (index ? y : x).revive(item)),
      ),
    (next, _, x = next(), y = next()) =>
      node(
        `z.tuple([${x.code}], ${y.code})`,
        z.tuple([x.schema], y.schema),
        () => [dataOf(x), ...times(2, () => dataOf(y))],
        eachItem((item, index) => (index ? y : x).revive(item)),
      ),
    (_, plain, x = plain(), y = plain()) =>
      node(
        `z.union([${x.code}, ${y.code}])`,
        z.union([x.schema, y.schema]),
        () => pick([x, y]).data(),
      ),
    tagged,
    (next) => {
      const x = object(next, ["c", "d"], "object");
      const y = oneIn(3) ? tagged(next) : object(next, ["a", "b"], "object");
      const data = () => ({ ...x.data(), ...y.data() });
      return node(
        `${x.code}.and(${y.code})`,
        x.schema.and(y.schema),
        data,
        (both) => y.revive(x.revive(both)),
      );
    },
  ];

  const COLLECTIONS = [
    (_, __, x = leaf(false)) =>
      holder(
        x,
        "z.set(#)",
        z.set(x.schema),
        () => times(1, x.data),
        (items) => Array.isArray(items) ? new Set(items.map(x.revive)) : items,
      ),
    (next, _, x = next()) =>
      holder(x, "z.map(z.string(), #)", z.map(z.string(), x.schema), () => entries(["k", "l"], x), (
        data,
      ) => isObject(data) ? new Map(Object.entries(mapValues(data, x.revive))) : data),
  ];

  function any(depth, isPlain) {
    if (!depth || oneIn(4)) return leaf(isPlain);
    const branch = pick(isPlain ? BRANCHES : [...BRANCHES, ...COLLECTIONS]);
    return branch(() => any(depth - 1, isPlain), () => any(depth - 1, true));
  }

  /** An object, which may be refined, transformed or given a default as a whole. */
  return function root() {
    const x = object(() => any(pick([1, 2, 3]), false));
    return pick([x, x, x, refined(x), transformed(x), withValue(x, "default")]);
  };
}

const OBJECTS = ["object", "object", "looseObject", "strictObject"];
const KEYS = [
  [() => z.string(), ["k", "l"]],
  [() => z.string().toLowerCase(), ["k", "L"]],
  [() => z.enum(["k"]), ["k"]],
  [() => z.number(), ["1", "2"]],
];

/** What zod makes of the written `data`, if it takes it. */
export function parsedBy({ schema, revive }, data) {
  const result = schema.safeParse(revive(structuredClone(data)));
  return result.success ? { value: result.data } : undefined;
}

/** An object schema, with some `samples` of data, and others that are `spoilt` in places. */
export const zodCases = fc.noBias(fc.infiniteStream(fc.nat(9999))).map((numbers) => {
  let hasJunk = false;
  const root = builder(
    (choices) => choices[numbers.next().value % choices.length],
    () => hasJunk,
  )();
  const samples = Array.from({ length: 3 }, root.data);
  hasJunk = true;
  const spoilt = Array.from({ length: 2 }, root.data);
  const show = () => `${root.code}\n${JSON.stringify([...samples, ...spoilt])}`;
  return { ...root, samples, spoilt, [fc.toStringMethod]: show };
});
