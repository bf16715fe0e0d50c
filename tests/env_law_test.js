import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  applyOverrides,
  compile,
  defineEnum,
  defineStruct,
  field,
  overridesOf,
  toJson,
} from "@defaulted/defaulted";
import { fromAssignments, fromEnv, toEnv } from "@defaulted/defaulted/serde-env";
import { envLayer } from "@defaulted/defaulted/settings";
import { ENVIRONMENT, inSection, PREFIX } from "./support/env.js";
import { refusal } from "./support/mod.js";
import { asyncProperty, property } from "./support/property.js";
import { isWritable, samples } from "./support/random_types.js";
import { copy, objectsIn } from "./support/random_values.js";
import { assertEqual, assertSame, comparable } from "./support/same.js";
import { opened } from "./support/storage.js";
import { openSettings } from "./support/stores.js";

const { write, read } = ENVIRONMENT;

/** A random type in a section, with a value and its variables. No value may be refused there. */
function written(allows) {
  return samples(allows).map(({ model, value }) => {
    const [type, wrap] = inSection(model.type);
    const essence = (whole) => model.essence(whole.section.value);
    try {
      const variables = write(type, wrap(value));
      const all = write(type, wrap(value), { keepDefaults: true });
      const shown = { [fc.toStringMethod]: () => `${fc.stringify(value)} of ${model.source}` };
      const inner = model.type;
      return { model: { essence }, inner, type, value: wrap(value), variables, all, ...shown };
    } catch (error) {
      if (!/would both be APP_/.test(error.message)) throw error;
    }
  }).filter(Boolean);
}

function without(variables, name) {
  return Object.fromEntries(Object.entries(variables).filter(([other]) => other !== name));
}

property("law 2: in a section, variables hold every value", written(), (sample) => {
  const { model, type, value, variables, all } = sample;
  assertSame(model, read(type, variables), value);
  assertSame(model, read(type, all), value);
  for (const text of Object.values(variables)) assert.doesNotMatch(text, /\0/);
}, { runs: 600 });

property("law 2: variables read the same in any letter case and order", written(), (sample) => {
  const { model, type, value, variables } = sample;
  const lower = Object.entries(variables).map(([name, text]) => [name.toLowerCase(), text]);
  assertSame(model, read(type, Object.fromEntries(lower.reverse())), value);
});

property("law 4: there are no variables exactly for a default", written(), (sample) => {
  const { type, value, variables } = sample;
  assert.equal(Object.keys(variables).length === 0, type.isDefaulted(value));
});

property("law 5: reads of variables share nothing and change nothing", written(), (sample) => {
  const { type, value, variables } = sample;
  const before = copy(value);
  write(type, value);
  assertEqual(copy(value), before);
  const objects = objectsIn([0, 1].map(() => read(type, Object.freeze(variables))));
  assert.equal(new Set(objects).size, objects.length);
});

/** Variables of which one has been given a text that may be bad. */
function spoilt(allows) {
  const text = fc.constantFrom("bad", "{", "[1,", "", "null", "1.10", "{}", "[]");
  return fc.tuple(written(allows), fc.nat(), text).map(([sample, index, text]) => {
    const names = Object.keys(sample.variables);
    const name = names[index % names.length] ?? "APP_SECTION_VALUE";
    const shown = { [fc.toStringMethod]: () => `${name}=${text} in ${fc.stringify(sample)}` };
    return { ...sample, name, variables: { ...sample.variables, [name]: text }, ...shown };
  });
}

function outcomeOf(call) {
  let value;
  return refusal(() => value = call())?.message ?? comparable(value);
}

property("law 7: a compiled type has the same variables and errors", spoilt(), (sample) => {
  const { type, value, variables } = sample;
  const compiled = compile(type);
  assert.deepEqual(write(compiled, value), write(type, value));
  assert.deepEqual(
    outcomeOf(() => read(compiled, variables)),
    outcomeOf(() => read(type, variables)),
  );
});

property("law 8: variables read as the overrides that they set", spoilt(), (sample) => {
  const { model, type, variables } = sample;
  let value;
  if (refusal(() => value = read(type, variables))) return;
  const overrides = read(overridesOf(type), variables);
  assertSame(model, applyOverrides(type, overrides), value);
  // A union of a string and bytes reads `[]` as bytes, which it refuses to write in any format.
  if (/would read back as/.test(refusal(() => toJson(type, value))?.message)) return;
  assertEqual(read(overridesOf(type), write(overridesOf(type), overrides)), overrides);
}, { runs: 600 });

property("law 9: a bad variable counts as missing, and is named once", spoilt(), (sample) => {
  const { model, type, variables, name } = sample;
  const error = refusal(() => read(type, variables));
  if (!error || !["bad", "{", "[1,"].includes(variables[name])) return;
  assert(error.issues.some(({ source }) => source === name));
  const issues = [];
  const value = read(type, variables, { onIssue: (issue) => issues.push(issue) });
  // An item of `a,b` is an entry of its own.
  if (typeof issues[0].path.at(-1) === "number" && variables[name].includes(",")) return;
  const others = [];
  const onIssue = (issue) => others.push(issue);
  assertSame(model, value, read(type, without(variables, name), { onIssue }));
  // It may have been all that a required section had, which is then missing as it is without it.
  assert.equal(issues[0].source, name);
  assert.deepEqual(issues.slice(1), issues.length > 1 ? others : []);
}, { runs: 900 });

property("an assignment has the text of the variable for its key", written(), (sample) => {
  const { model, type, value, variables } = sample;
  const text = variables.APP_SECTION_VALUE;
  if (text === undefined) return;
  const options = { unknownKeys: "ignore" };
  assertSame(model, fromAssignments(type, [`section.value=${text}`], options), value);
});

asyncProperty(
  "law 8: a store reads variables alone as fromEnv() does",
  written(),
  async (sample) => {
    const { model, type, value, variables } = sample;
    const settings = await openSettings(type, { layers: { env: envLayer(variables, PREFIX) } });
    assertSame(model, copy(settings.value), value);
  },
);

asyncProperty(
  "law 8: a variable sets one key of a file's variant, and leaves any other as it is",
  fc.tuple(
    samples().filter(({ model, value }) => isWritable(model, value)),
    fc.constantFrom([{}, "APP_ST_KEY"], [{ content: "c" }, "APP_ST_C_KEY"], [
      { external: true },
      "APP_ST_B_KEY",
    ]),
  ),
  async ([{ model, value }, [tagging, name]]) => {
    const [other, wrap] = inSection(model.type);
    const st = defineEnum({ A: {}, B: { key: "", other } }, { default: "A", ...tagging });
    const type = defineStruct({ st });
    fc.pre(ENVIRONMENT.holds(other, wrap(value)));
    const text = toJson(type, { st: { type: "B", key: "old", other: wrap(value) } });
    const { settings } = await opened(type, text, {
      above: { env: envLayer({ [name]: "k" }, PREFIX) },
    });
    assert.equal(settings.value.st.key, "k");
    assertSame(model, copy(settings.value.st.other.section.value), value);
  },
);

/** The same sample, with `env` on the field of the random type. `rename` gives its new names. */
function withEnv(sample) {
  const inner = field(sample.inner, { env: ["GIVEN", "OTHER"] });
  const rename = (text, name = "GIVEN") => text.replaceAll("APP_SECTION_VALUE", name);
  const renamed = (variables, name) =>
    Object.fromEntries(Object.entries(variables).map(([key, text]) => [rename(key, name), text]));
  return { named: inSection(inner)[0], rename, renamed };
}

const hasOwnVariables = ({ variables, all }) => !("APP_SECTION" in { ...variables, ...all });

property("env changes the names of a field's variables, and nothing else", spoilt(), (sample) => {
  fc.pre(hasOwnVariables(sample));
  const { type, value, variables } = sample;
  const { named, rename, renamed } = withEnv(sample);
  for (const deriveNames of [true, false]) {
    assert.deepEqual(write(named, value, { deriveNames }), renamed(write(type, value)));
    const expected = outcomeOf(() => read(type, variables));
    const isError = !!refusal(() => read(type, variables));
    assert.deepEqual(
      outcomeOf(() => read(named, renamed(variables), { deriveNames })),
      isError ? rename(expected) : expected,
    );
  }
}, { runs: 600 });

asyncProperty("law 8: a store reads a field by its second name", written(), async (sample) => {
  const { named, renamed } = withEnv(sample);
  const env = envLayer(renamed(sample.variables, "OTHER"), PREFIX);
  const settings = await openSettings(named, { layers: { env } });
  assertSame(sample.model, copy(settings.value), sample.value);
});

/** Structs and enums of numbers, whose few names are often shared, or are another's derived one. */
const { tree: trees } = fc.letrec((tie) => {
  const names = fc.uniqueArray(fc.constantFrom("X", "Y", "A", "X_A", "A_B", "Z"), {
    minLength: 1,
    maxLength: 2,
  });
  const env = fc.option(names, { nil: undefined, freq: 2 });
  const keys = fc.dictionary(fc.constantFrom("a", "b"), tie("node"), { minKeys: 1 });
  const tree = fc.record({ env, keys });
  const tagged = fc.record({ env, variants: fc.record({ P: keys, Q: keys }) });
  return { tree, node: fc.oneof({ maxDepth: 3 }, fc.record({ env }), tree, tagged) };
});

const mapValues = (object, map) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]));

function typeOfTree({ env, keys, variants }) {
  const fieldsOf = (keys) => mapValues(keys, typeOfTree);
  if (variants) return field(defineEnum(mapValues(variants, fieldsOf), { default: "P" }), { env });
  return field(keys ? defineStruct(fieldsOf(keys)) : 0, { env });
}

/** What the manual says that `node` reads. `textOf` gives the first of some names that is set. */
function valueOfTree(node, derived, textOf) {
  const names = node.env ?? derived;
  const under = (key) => names.map((name) => (name && name + "_") + key.toUpperCase());
  const inside = (keys) => mapValues(keys, (child, key) => valueOfTree(child, under(key), textOf));
  if (!node.keys && !node.variants) return Number(textOf(names) ?? 0);
  if (node.keys) return inside(node.keys);
  const type = textOf(under("type")) ?? "P";
  return { type, ...inside(node.variants[type]) };
}

/** Every name that `node` has in any variant, with what it is for. */
function namesInTree(node, derived) {
  const names = node.env ?? derived;
  const under = (key) => names.map((name) => (name && name + "_") + key.toUpperCase());
  const sections = node.keys ? [node.keys] : Object.values(node.variants ?? {});
  return [
    ...names.map((name) => [name, sections.length ? "section" : "number"]),
    ...node.variants ? under("type").map((name) => [name, "tag"]) : [],
    ...sections.flatMap(Object.entries).flatMap(([key, child]) => namesInTree(child, under(key))),
  ];
}

asyncProperty(
  "each field reads the first of its names that is set, in the chosen variants",
  fc.tuple(trees, fc.boolean(), fc.infiniteStream(fc.nat(3))),
  async ([tree, deriveNames, random]) => {
    const derived = deriveNames ? [""] : [];
    const names = namesInTree(tree, derived);
    const sections = new Set(names.filter(([, use]) => use === "section").map(([name]) => name));
    const variables = {};
    for (const [name, use] of names.filter(([name]) => !sections.has(name))) {
      const number = random.next().value;
      if (number) variables[name] = use === "tag" ? "PQQ"[number - 1] : String(number);
    }
    const textOf = (names) => names.map((name) => variables[name]).find(Boolean);
    const value = valueOfTree(tree, derived, textOf);
    const type = typeOfTree(tree);
    const options = { deriveNames };

    // Only a store can take a variant from the default, and not in an enum that a tag replaces.
    const lacksTags = ({ issues }) => issues.every(({ path }) => path.at(-1) === "type");
    const unread = refusal(() => assert.deepEqual(fromEnv(type, variables, options), value));
    assert(!unread || lacksTags(unread), unread);
    await openSettings(type, { layers: { env: envLayer(variables, options) } }).then(
      (settings) => assert.deepEqual(settings.value, value),
      (error) => assert(unread && lacksTags(error), error),
    );
    const unwritten = refusal(() =>
      assert.deepEqual(fromEnv(type, toEnv(type, value, options), options), value)
    );
    for (const { message } of unwritten?.issues ?? []) {
      assert.match(
        message,
        /has the same variable|has no variable|would read back|shared variable/,
      );
    }
  },
  { runs: 600 },
);
