// Law 13 for `secret`: no marker of a secret is in a log, a template, a JSON Schema or the text of
// another layer.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { compile, fromJson, omitDefaults, overridesOf, redact, toJson } from "@defaulted/defaulted";
import { toJsonSchema } from "@defaulted/defaulted/schema";
import { jsoncTemplate } from "@defaulted/defaulted/serde-jsonc";
import { tomlTemplate } from "@defaulted/defaulted/serde-toml";
import { yamlTemplate } from "@defaulted/defaulted/serde-yaml";
import { dataIn, LIBRARIES, wrapped } from "./support/marked_schemas.js";
import { refusal } from "./support/mod.js";
import { asyncProperty, property } from "./support/property.js";
import { markersIn, secretSubjects } from "./support/random_secrets.js";
import { opened, stored } from "./support/storage.js";

const SECRET = "secret-\\w+";

property("redact() masks every secret, and nothing else", secretSubjects, ({ type, make }) => {
  const given = make("user");
  const layer = fromJson(overridesOf(type), toJson(type, given));
  const cases = [
    [type, given],
    [type, type.default()],
    [compile(type), given],
    [overridesOf(type), layer],
  ];
  for (const [type, value] of cases) {
    const [log, written] = [redact(type, value), omitDefaults(type, value, { keepDefaults: true })];
    assert.deepEqual(markersIn(log, SECRET), []);
    assert.deepEqual(markersIn(log, "open-\\w+"), markersIn(written, "open-\\w+"));
  }
  assert.match(JSON.stringify(redact(type, given)), /"\[secret\]"/);
});

property("no template and no JSON Schema has a secret's default", secretSubjects, ({ type }) => {
  for (const describe of [yamlTemplate, jsoncTemplate, toJsonSchema]) {
    assert.deepEqual(markersIn(describe(type), SECRET), []);
  }
  const error = refusal(() => assert.deepEqual(markersIn(tomlTemplate(type), SECRET), []));
  if (error) assert.match(error.message, /null/);
});

/** Changes the `nth` string in `value` that is no secret, or adds to the `nth` collection. */
function editIn(value, nth) {
  const edits = [];
  (function visit(holder) {
    if (Object(holder) !== holder) return;
    if (holder instanceof Map || holder instanceof Set) return holder.forEach(visit);
    if (Array.isArray(holder) && typeof holder[0] !== "string") edits.push(() => holder.reverse());
    for (const [key, part] of Object.entries(holder)) {
      if (/^(open|secret)-/.test(part)) edits.push(() => holder[key] = "edited");
      visit(part);
    }
  })(value);
  edits[nth % edits.length]?.();
}

const WRITES = [
  (settings, nth) => settings.update((value) => editIn(value, nth), "user"),
  (settings, nth) => settings.update((value) => editIn(value, nth), "user"),
  (settings) => settings.update((value) => void Object.assign(value, settings.value), "user"),
  (settings) => settings.set("setting.name", "edited", "user"),
  (settings) => settings.set("setting.beside", "edited", "user"),
  (settings) => settings.set("port", 1, "user"),
  (settings) => settings.reset("user"),
];

const stores = fc.record({
  subject: secretSubjects,
  write: fc.constantFrom(...WRITES.keys()),
  nth: fc.nat(20),
  present: fc.subarray(["low", "user", "high"], { minLength: 1 }),
});

asyncProperty("no write copies a secret from another layer", stores, async (input) => {
  const { subject: { type, make }, write, nth, present } = input;
  const textOf = (name) => present.includes(name) ? toJson(type, make(name)) : undefined;
  const { user, settings } = await opened(type, textOf("user"), {
    below: { low: stored(textOf("low")).layer },
    above: { high: stored(textOf("high")).layer },
    onIssue() {},
  });
  const before = user.text;
  const error = await WRITES[write](settings, nth).catch((error) => error);
  assert.deepEqual(markersIn(user.text ?? "", "secret-(?:low|high)"), []);
  if (!error) return;
  assert.equal(error.name, "DefaultedError", error.stack);
  assert.equal(user.text, before);
  assert.deepEqual(markersIn(error.message, SECRET), []);
  if (present.join() === "user") assert.doesNotMatch(error.message, /is a secret/);
});

const imported = fc.constantFrom(...Object.keys(LIBRARIES)).chain((name) =>
  fc.record({
    name: fc.constant(name),
    wrappers: fc.array(fc.constantFrom(...Object.keys(LIBRARIES[name].wrappers)), { maxLength: 3 }),
    depth: fc.nat(3),
    hasDefault: fc.boolean(),
  })
);

asyncProperty("an imported secret holds inside any wrappers", imported, async (input) => {
  const { name, wrappers, depth, hasDefault } = input;
  const library = LIBRARIES[name];
  function load(keywords) {
    const schema = wrapped(library, wrappers, depth % (wrappers.length + 1), keywords);
    const key = hasDefault ? library.withDefault(schema, dataIn(wrappers, "secret-d")) : schema;
    return library.load(library.object({ key, name: library.string() }));
  }
  const text = JSON.stringify({ key: dataIn(wrappers, "secret-low"), name: "open-name" });
  // Some combinations are refused by the library, or cannot be written, even without a secret.
  try {
    const open = load({ title: "Open" });
    toJson(open, fromJson(open, text));
  } catch {
    fc.pre(false);
  }

  const type = load({ defaulted: { secret: true } });
  for (const own of [type, compile(type), overridesOf(type)]) {
    assert.deepEqual(markersIn(redact(own, fromJson(own, text)), SECRET), []);
  }
  assert.equal(redact(type, fromJson(type, text)).name, "open-name");
  for (const describe of [yamlTemplate, jsoncTemplate, toJsonSchema]) {
    assert.deepEqual(markersIn(describe(type), SECRET), []);
  }

  const { user, settings } = await opened(type, undefined, { below: { low: stored(text).layer } });
  const error = await settings.update((value) => editIn(value, 0), "user").catch((error) => error);
  if (error) assert.equal(error.name, "DefaultedError", error.stack);
  assert.deepEqual(markersIn(user.text ?? "", "secret-low"), []);
}, { runs: 150 });
