// Law 13: a write stores nothing from a higher layer, another document or another entry. Every
// input has a marker of its own, and each written text is searched for those of the others.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { compile, omitDefaults, overridesOf, restoreDefaults } from "@defaulted/defaulted";
import { toJsonSchema } from "@defaulted/defaulted/schema";
import { jsoncTemplate } from "@defaulted/defaulted/serde-jsonc";
import { tomlTemplate } from "@defaulted/defaulted/serde-toml";
import { updateSearchParams } from "@defaulted/defaulted/serde-url";
import { yamlTemplate } from "@defaulted/defaulted/serde-yaml";
import { envLayer } from "@defaulted/defaulted/settings";
import { EDITABLE, FORMATS } from "./support/formats.js";
import { refusal } from "./support/mod.js";
import { asyncProperty, property } from "./support/property.js";
import { hostSubjects, markersIn } from "./support/random_hosts.js";
import { opened, stored } from "./support/storage.js";

const UPDATERS = {
  ...EDITABLE,
  "a URL": { ...FORMATS["a URL"], update: (...args) => String(updateSearchParams(...args)) },
};
const NO_INPUT = /one way|cannot tell which/;
const runs = 40;

/** The text of `data` in `format`. */
function textOf(format, type, data) {
  return format.write(type, restoreDefaults(type, data));
}

/** Which entry has which marker, whatever order a format writes them in. */
function assertHolds(format, type, text, data) {
  assert.deepEqual(omitDefaults(type, format.read(type, text)), data);
}

function assertOnly(letters, written) {
  const markers = markersIn(written);
  assert.deepEqual(markers.filter((marker) => !letters.includes(marker[2])), []);
  assert.equal(new Set(markers).size, markers.length, `an input is in two entries: ${markers}`);
}

/** Runs a write that may lack an input, which is the only reason for which it may fail. */
function unlessNoInput(write) {
  const error = refusal(write);
  if (error) assert.match(error.message, NO_INPUT);
}

for (const [name, format] of Object.entries(FORMATS)) {
  const subjects = fc.tuple(hostSubjects, fc.boolean());
  property(
    `law 13: what was read is written with its own inputs, in ${name}`,
    subjects,
    (input) => {
      const [subject, isCompiled] = input;
      const type = isCompiled ? compile(subject.type) : subject.type;
      const [ours, theirs] = ["A", "B"].map(subject.document);
      const texts = [ours, theirs].map((data) => textOf(format, type, data));
      const [value] = texts.map((text) => format.read(type, text));
      value.port = 1;
      assertHolds(format, type, format.write(type, value), { ...ours, port: 1 });
    },
    { runs },
  );
}

for (const [name, format] of Object.entries(UPDATERS)) {
  const { read, update } = format;

  property(
    `law 13: an edit of a copy keeps the text's inputs, in ${name}`,
    hostSubjects,
    (subject) => {
      const { type, document } = subject;
      const ours = document("A");
      const text = textOf(format, type, ours);
      const copy = { ...structuredClone(read(type, text)), port: 1 };
      restoreDefaults(type, document("B"));
      assertHolds(format, type, update(type, text, copy), { ...ours, port: 1 });
    },
    { runs },
  );

  property(
    `law 13: an edit takes no input of another document, in ${name}`,
    hostSubjects,
    (subject) => {
      const { type, document } = subject;
      const text = textOf(format, type, document("A"));
      const given = document("B");
      const [value, copy] = [
        restoreDefaults(type, given),
        structuredClone(restoreDefaults(type, document("C"))),
      ];
      for (const before of [text, textOf(format, type, { port: 1 })]) {
        unlessNoInput(() => assertOnly("A", update(type, before, copy)));
        unlessNoInput(() => assertOnly("AB", update(type, before, value)));
      }
      // The objects of a read bring their inputs along.
      assertHolds(format, type, update(type, textOf(format, type, { port: 1 }), value), given);
    },
    { runs },
  );
}

property(
  "law 13: no template and no JSON Schema has a document's input",
  hostSubjects,
  (subject) => {
    restoreDefaults(subject.type, subject.document("A"));
    for (const describe of [yamlTemplate, jsoncTemplate, tomlTemplate, toJsonSchema]) {
      assertOnly("", describe(subject.type));
    }
  },
  { runs },
);

/** Each is given the store, and the value of a document that is no layer of it. */
const WRITES = [
  (settings) => settings.set({ a: settings.value.a }, "user"),
  (settings) => settings.set({ b: structuredClone(settings.value.a) }, "user"),
  (settings) => settings.set(settings.inspect("").layers.high, "user"),
  (settings) => settings.set({ a: settings.inspect("a").layers.low }, "user"),
  (settings, other) => settings.set({ a: structuredClone(other.a) }, "user"),
  (settings) => settings.update((value) => void (value.a = settings.value.a), "user"),
  (settings) =>
    settings.update((value) => void (value.b = structuredClone(settings.value.a)), "user"),
  (settings, other) =>
    settings.update((value) => void (value.a = structuredClone(other.a)), "user"),
];

const stores = fc.record({
  subject: hostSubjects,
  write: fc.nat(WRITES.length - 1),
  own: fc.subarray(["a", "b"]),
  isEnv: fc.boolean(),
});

asyncProperty(
  "law 13: a store writes no input of a higher layer or another document",
  stores,
  async (input) => {
    const { subject: { type, document }, write, own, isEnv } = input;
    const ours = Object.fromEntries(
      Object.entries(document("A")).filter(([key]) => own.includes(key)),
    );
    const { a } = document("H");
    const high = isEnv
      ? envLayer(FORMATS["the environment"].write(type, restoreDefaults(type, { a })), {
        prefix: "APP_",
      })
      : stored(JSON.stringify({ a })).layer;
    const low = stored(JSON.stringify(document("L"))).layer;
    const { user, settings } = await opened(type, JSON.stringify(ours), {
      below: { low },
      above: { high },
    });
    const other = restoreDefaults(type, document("B"));

    await settings.update((value) => void (value.port = 1), "user");
    assert.deepEqual(JSON.parse(user.text), { ...ours, port: 1 });

    await WRITES[write](settings, other).catch((error) => {
      // Valibot's overrides hold inputs, so `set` of a value is a mistake there.
      assert.match(error.message, new RegExp(`${NO_INPUT.source}|expected a string`));
    });
    const isValibotsInput = /layers/.test(WRITES[write]) &&
      markersIn(settings.inspect("a").layers).length;
    // `update` sets a list whole, with what it had from below.
    if (!isValibotsInput) assertOnly(/update/.test(WRITES[write]) ? "AL" : "A", user.text);
  },
  { runs: 200 },
);

asyncProperty(
  "law 13: a store writes the inputs of the objects that it is given",
  hostSubjects,
  async (subject) => {
    const { type, document } = subject;
    const [given, other] = ["A", "B"].map(document);
    const overrides = restoreDefaults(overridesOf(type), given);
    const { user, settings } = await opened(type, "", {
      above: { high: stored(JSON.stringify(other)).layer },
    });
    await settings.set(overrides, "user");
    assert.deepEqual(JSON.parse(user.text), given);

    const alone = await opened(type, user.text);
    restoreDefaults(type, other);
    assert.deepEqual(omitDefaults(type, alone.settings.value), given);
  },
  { runs: 100 },
);
