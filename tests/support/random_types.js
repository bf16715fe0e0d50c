// A model is a random type and what a test needs to know of it, worked out without the library:
//   type, source   the type, and the code that makes it
//   values         an arbitrary of its values
//   essence        a copy of a value without what the type declares that it loses
//   traits         those of it and of all types inside: "union", "lossy", "generate", "document"
//   none           which of null and undefined is one of its values, if any
//   base           the model that it gives options to, or stands for
//   byKey          where layers set it key by key: its `fields`, `entry`, `inner` or `document`
import * as fc from "fast-check";
import * as d from "@defaulted/defaulted";
import { yamlMapping, yamlValue } from "@defaulted/defaulted/serde-yaml";
import { CASES } from "./mod.js";
import {
  copy,
  finite,
  isPlain,
  json,
  key,
  listOf,
  mapValues,
  objectOf,
  scribble,
  text,
} from "./random_values.js";

const show = fc.stringify;

export function model(type, source, values, children = [], more = {}) {
  const traits = [...children.flatMap((child) => child.traits), ...more.traits ?? []];
  return {
    type,
    source,
    values,
    essence: copy,
    ...more,
    traits,
    [fc.toStringMethod]: () => source,
  };
}

function sometimes(arbitrary) {
  return fc.oneof(fc.constant(undefined), fc.constant(undefined), arbitrary);
}

export function defined(object) {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined));
}

/** What a struct and `field` take in place of a type. */
function bareValues() {
  return [[text, "x"], [fc.nat(2), 1], [fc.boolean(), true], [fc.bigInt(0n, 2n), 2n]]
    .map(([values, preset]) => model(preset, show(preset), values));
}

function choiceOf(list, more) {
  const options = { default: list[1], ...more };
  const source = `defineEnum(${show(list)}, ${show(options)})`;
  return model(d.defineEnum(list, options), source, fc.constantFrom(...list));
}

/** A function that a counterexample shows by `name`. */
function named(name, call) {
  return Object.assign(call, { [fc.toStringMethod]: () => name });
}

function leaves() {
  const url = d.custom({
    default: () => new URL("a:"),
    encode: (x) => x.href,
    decode: (x) => new URL(x),
  });
  const notNegative = named("notNegative", (x) => x < 0 ? "must not be negative" : undefined);
  const nothing = { none: "null" };
  return [
    model(d.string(), "string()", text),
    model(d.boolean(), "boolean()", fc.boolean()),
    model(d.integer(), "integer()", fc.oneof(fc.nat(2), fc.maxSafeInteger())),
    model(d.number(), "number()", fc.oneof(finite, fc.constantFrom(0, NaN, Infinity, -Infinity))),
    model(d.bigint(), "bigint()", fc.oneof(fc.bigInt(0n, 1n), fc.bigInt())),
    model(d.date(), "date()", fc.oneof(fc.constant(new Date(0)), fc.date({ noInvalidDate: true }))),
    model(d.bytes(), "bytes()", fc.uint8Array({ maxLength: 4 })),
    model(
      url,
      "url",
      fc.constantFrom("a:", "https://example.com/?a=1#b").map((x) => new URL(x)),
      [],
      {
        // In a browser, a URL has no keys for an assertion to compare.
        essence: (x) => ({ href: x.href }),
      },
    ),
    model(d.jsonValue(), "jsonValue()", json, [], nothing),
    model(yamlValue(), "yamlValue()", json, [], nothing),
    model(d.jsonObject(), "jsonObject()", objectOf(json)),
    model(yamlMapping(), "yamlMapping()", objectOf(json)),
    ...[["light", "no", "1.0"], [1, 2, -3], ["1", 1, "auto"]].map((list) => choiceOf(list)),
    choiceOf(["On", "Off", 3], { rename: { On: "Off", Off: "no" }, alias: { On: ["oldOn"] } }),
    withOptions(model(d.integer(), "integer()", fc.nat(2)), { check: notNegative }),
    ...bareValues().slice(0, 2).map((m) => withOptions(m, { description: "Prose about it." })),
  ];
}

function wrapped(name, inner, values, essence, more) {
  return model(d[name](inner.type), `${name}(${inner.source})`, values, [inner], {
    essence,
    ...more,
  });
}

function maybe(inner, name, none) {
  if (inner.none) return inner;
  const values = fc.oneof(fc.constant(none), inner.values);
  return wrapped(name, inner, values, (x) => x === none ? x : inner.essence(x), {
    none: String(none),
    byKey: { inner },
  });
}

function mergingRecordOf(entry) {
  if (entry.none) return entry;
  const type = d.record(entry.type, { merge: true });
  return model(type, `record(${entry.source}, {merge: true})`, objectOf(entry.values), [entry], {
    essence: (x) => mapValues(x, entry.essence),
    byKey: { entry },
  });
}

/** The check refuses a struct that lacks a key, as a layer does. */
function withCheck(inner) {
  const fields = Object.entries(unwrapped(inner).byKey?.fields ?? {});
  const lacks = (x) => fields.some(([key, m]) => m.none !== "undefined" && !Object.hasOwn(x, key));
  const check = named("hasEachKey", (x) => lacks(x) ? "lacks a key" : undefined);
  return withOptions(inner, { check });
}

export function unwrapped(m) {
  return m.base ? unwrapped(m.base) : m;
}

const WRAPPERS = [
  (m) => maybe(m, "optional", undefined),
  (m) => maybe(m, "nullable", null),
  (m) => wrapped("array", m, listOf(m.values), (x) => x.map(m.essence)),
  (m) =>
    wrapped(
      "set",
      m,
      listOf(m.values).map((x) => new Set(x)),
      (x) => new Set([...x].map(m.essence)),
    ),
  (m) =>
    wrapped("record", m, objectOf(m.values), (x) => mapValues(x, m.essence), {
      flattens: !m.none && "record",
    }),
  (m) =>
    model(d.lazy(() => m.type), `lazy(() => ${m.source})`, m.values, [m], {
      essence: m.essence,
      none: m.none,
      base: m,
    }),
  mergingRecordOf,
  mergingRecordOf,
  withCheck,
];

function mapOf([k, v]) {
  const values = listOf(fc.tuple(k.values, v.values)).map((pairs) => new Map(pairs));
  const essence = (x) => new Map([...x].map(([a, b]) => [k.essence(a), v.essence(b)]));
  return model(d.map(k.type, v.type), `map(${k.source}, ${v.source})`, values, [k, v], { essence });
}

function listed(name, items, values, more) {
  const source = `${name}([${items.map((m) => m.source).join(", ")}])`;
  return model(d[name](items.map((m) => m.type)), source, values, items, more);
}

function tupleOf(items) {
  const essence = (x) => items.map((m, i) => m.essence(x[i]));
  return listed("tuple", items, fc.tuple(...items.map((m) => m.values)), { essence });
}

/** Which member a value is of must not change its essence, so members declare no losses. */
function unionOf(all) {
  // A record's `{ a: undefined }` is also a value of a struct, to which it is the same as `{}`.
  const passesForStruct = (m) =>
    /^(field\()*record\((field\()*optional/.test(m.source) &&
    all.some((other) => other !== m && other.source.includes("defineStruct"));
  const members = all.filter((m) =>
    !m.traits.includes("lossy") && !m.traits.includes("document") && !passesForStruct(m)
  );
  if (!members.length) return all[0];
  const none = ["undefined", "null"].find((none) => members.some((m) => m.none === none));
  return listed("union", members, fc.oneof(...members.map((m) => m.values)), {
    none,
    traits: ["union"],
  });
}

/** `inner` as a field. Its default is scribbled on once it has been passed, which must not matter. */
function withOptions(inner, options, more) {
  const passed = copy(options);
  const type = d.field(inner.type, passed);
  scribble(passed.default);
  const { essence, none, flattens } = inner;
  const values = "default" in options
    ? fc.oneof(fc.constant(options.default), inner.values)
    : inner.values;
  return model(type, `field(${inner.source}, ${show(options)})`, values, [inner], {
    essence,
    none,
    flattens,
    base: inner,
    ...more,
  });
}

export function isWritable(m, value) {
  return unlessAmbiguous(m, () => d.omitDefaults(m.type, value, { keepDefaults: true }));
}

/** Returns `false` where a union refuses a value in `call`. Any other error fails the test. */
function unlessAmbiguous(m, call) {
  try {
    call();
    return true;
  } catch (error) {
    if (m.traits.includes("union") && /would read back as/.test(error.message)) return false;
    throw new Error(`${m.source} refuses one of its values`, { cause: error });
  }
}

function withDefault(inner) {
  // A new default would add keys to a document, which its values then lack.
  if (inner.traits.includes("document")) return fc.constant(inner);
  return fc.tuple(inner.values, sometimes(fc.constant(false))).map(([value, cascade]) => {
    const options = { default: value, ...defined({ cascade }) };
    const result = withOptions(inner, options, cascade === false && { flattens: false });
    return unlessAmbiguous(inner, () => result.type.default()) ? result : inner;
  });
}

/** The written names of fields that are always written start with "pin". */
function asField(inner, index, attribute, allows) {
  const pin = { rename: "pin" + index };
  const lossy = { traits: ["lossy"], flattens: false };
  switch (attribute) {
    case "rename":
      return withOptions(inner, { rename: `re"named.${index}`, alias: [`old${index}`] }, {
        flattens: false,
      });
    case "required":
    case "always":
      return withOptions(inner, { [attribute]: true, ...pin });
    case "ignore":
    case "skip": {
      const unwritten = { ...lossy, essence: () => undefined, unwritten: true };
      return allows.lossy ? withOptions(inner, { [attribute]: true }, unwritten) : inner;
    }
    case "description":
      return withOptions(inner, { description: "Prose about it." });
    case "check":
      return withCheck(inner);
    case "with": {
      const blank = (s) => !s.trim();
      return allows.lossy
        ? withOptions(leaves()[0], { with: blank }, { ...lossy, essence: (s) => blank(s) ? "" : s })
        : inner;
    }
    case "generate":
      return withOptions(leaves()[0], { generate: () => "id", ...pin }, { traits: ["generate"] });
    case "flatten":
      return inner.flattens ? withOptions(inner, { flatten: true }, { flattened: true }) : inner;
  }
  return inner;
}

const ATTRIBUTES = [
  ...["rename", "rename", "required", "always", "ignore", "skip", "with", "generate"],
  ...["description", "check"],
];
export const extraKey = fc.constantFrom("x-extra", "x-other");

function fieldsOf(child, allows) {
  const entry = fc.tuple(
    key,
    child,
    sometimes(fc.constantFrom(...ATTRIBUTES)),
    fc.boolean(),
    sometimes(fc.constantFrom(...bareValues())),
  );
  return fc.uniqueArray(entry, { maxLength: 4, selector: ([name]) => name }).map((entries) =>
    Object.fromEntries(entries.map(([name, inner, attribute, flatten, bare], index) => [
      name,
      flatten && inner.flattens
        ? asField(inner, index, "flatten")
        : bare ?? asField(inner, index, attribute, allows),
    ]))
  );
}

/** The values of a field. Those of a flattened record have keys that no other field has. */
export function fieldValues(m) {
  return m.flattened && m.flattens === "record"
    ? m.values.map((x) => Object.fromEntries(Object.values(x).map((v, i) => ["x-" + i, v])))
    : m.values;
}

/** What structs and the variants of enums have in common. */
function shapeOf(fields) {
  const entries = Object.entries(fields);
  return {
    definition: mapValues(fields, (m) => m.type),
    source: `{${entries.map(([name, m]) => `[${show(name)}]: ${m.source}`).join(", ")}}`,
    values: fc.tuple(...entries.map(([, m]) => fieldValues(m)))
      .map((values) => defined(Object.fromEntries(entries.map(([name], i) => [name, values[i]])))),
    essence: (x) =>
      defined(
        mapValues(x, (v, name) => Object.hasOwn(fields, name) ? fields[name].essence(v) : copy(v)),
      ),
    children: Object.values(fields),
  };
}

/** Random names collide, and the library is right to refuse those definitions. */
function unlessClashing(build) {
  return (input) => {
    try {
      return build(input);
    } catch (error) {
      if (!/is taken|only one flattened record/.test(error.message)) throw error;
      return leaves()[0];
    }
  };
}

export function structOf([fields, unknownKeys, renameAll]) {
  const shape = shapeOf(fields);
  const options = defined({ unknownKeys, renameAll });
  const sinks = shape.children.filter((m) => m.flattened && m.flattens === "record");
  // Only one part can take the keys that no field declares.
  if (sinks.length + (unknownKeys === "keep") > 1) return leaves()[0];
  const values = unknownKeys === "keep"
    ? fc.tuple(shape.values, objectOf(json, extraKey)).map(([a, b]) => ({ ...a, ...b }))
    : shape.values;
  const flattens = unknownKeys === "keep" || sinks.length ? false : "struct";
  const type = d.defineStruct(shape.definition, options);
  return model(type, `defineStruct(${shape.source}, ${show(options)})`, values, shape.children, {
    essence: shape.essence,
    flattens,
    byKey: { fields, keeps: unknownKeys === "keep" },
  });
}

function enumOf([fields, newtype, initial, form, renameAll, other, spelling]) {
  const shapes = {
    Unit: shapeOf({}),
    WithFields: shapeOf(fields),
    Newtype: shapeOf({ value: newtype }),
  };
  const options = defined({ default: initial, ...form, renameAll, other, ...spelling });
  const tag = form.tag ?? "type";
  const type = d.defineEnum({
    Unit: {},
    WithFields: shapes.WithFields.definition,
    Newtype: newtype.type,
  }, options);
  const values = fc.oneof(
    ...Object.entries(shapes).map(([name, shape]) =>
      shape.values.map((x) => ({ [tag]: name, ...x }))
    ),
  );
  const source =
    `defineEnum({Unit: {}, WithFields: ${shapes.WithFields.source}, Newtype: ${newtype.source}}, ${
      show(options)
    })`;
  return model(type, source, values, [...Object.values(fields), newtype], {
    essence: (x) => shapes[x[tag]].essence(x),
  });
}

function documentOf(document) {
  const overrides = (base) =>
    isPlain(base) && Object.keys(base).length
      ? fc.tuple(
        fc.tuple(
          ...Object.values(base).map((x) =>
            fc.oneof(
              overrides(x),
              fc.constant(x),
              json.filter((x) => !isPlain(x)),
            )
          ),
        ),
        objectOf(json, extraKey),
      )
        .map(([values, extras]) => ({
          ...Object.fromEntries(Object.keys(base).map((k, i) => [k, values[i]])),
          ...extras,
        }))
      : json;
  const root = { a: 1, ...document };
  return model(d.fromDefaults(root), `fromDefaults(${show(root)})`, overrides(root), [], {
    none: "null",
    traits: ["document"],
    byKey: { document: root },
  });
}

/** Random, nested types. `allows` can leave out those with a `union` or with `lossy` fields. */
export function models(allows = {}, depth = 3) {
  allows = { union: true, lossy: true, ...allows };
  const leaf = fc.constantFrom(...leaves());
  if (!depth) return leaf;
  const child = models(allows, depth - 1);
  const fields = fieldsOf(child, allows);
  const renameAll = sometimes(fc.constantFrom(...CASES));
  const struct = fc.tuple(fields, sometimes(fc.constantFrom("keep", "ignore")), renameAll).map(
    unlessClashing(structOf),
  );
  const forms = fc.constantFrom({}, { tag: "kind" }, { content: "pinnedContent" }, {
    external: true,
  });
  const initial = fc.constantFrom("Unit", "WithFields", "Newtype");
  const other = sometimes(fc.constant("Unit"));
  const spelling = fc.record({
    rename: sometimes(fc.constant({ Unit: "nothing", WithFields: "with_Fields" })),
    alias: sometimes(fc.constant({ Unit: ["idle"], Newtype: ["wrapped"] })),
    renameAllFields: renameAll,
  });
  const bare = fc.oneof(
    { weight: depth === 3 ? 1 : 4, arbitrary: leaf },
    { weight: 6, arbitrary: struct },
    {
      weight: 7,
      arbitrary: fc.tuple(fc.constantFrom(...WRAPPERS), child).map(([wrap, m]) => wrap(m)),
    },
    {
      weight: 2,
      arbitrary: fc.tuple(fields, child, initial, forms, renameAll, other, spelling)
        .map(unlessClashing(enumOf)),
    },
    fc.tuple(fc.oneof(leaf, child), child).map(mapOf),
    listOf(child).map(tupleOf),
    objectOf(json).map(documentOf),
    {
      weight: +allows.union,
      arbitrary: fc.array(child, { minLength: 1, maxLength: 3 }).map(unionOf),
    },
  );
  return fc.oneof({ weight: 2, arbitrary: bare }, bare.chain(withDefault));
}

/** Random types whose values have declared keys. One that has none is put under a key. */
export function keyedModels(allows) {
  return models(allows).map((m) => {
    const { fields, document } = unwrapped(m).byKey ?? {};
    return fields || document ? m : structOf([{ key: m }]);
  });
}

/** One of `models` with two of its values. Only a union may refuse to write one, which is then dropped. */
export function samplesOf(models) {
  return models.chain((m) => {
    const values = fc.oneof({ weight: 5, arbitrary: m.values }, fc.constant(m.type.default()));
    return fc.record({ model: fc.constant(m), value: values, other: values }, {
      noNullPrototype: true,
    });
  }).filter(({ model, value, other }) => isWritable(model, value) && isWritable(model, other));
}

/** A random type with two of its values. */
export function samples(allows) {
  return samplesOf(models(allows));
}
